//! Between the client's URIs and the paths that imports are joined to, which have `/` between their folders.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use tower_lsp_server::ls_types::Uri;

use crate::platform;

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// Starts the path of a file that only the client can reach. Its scheme and authority follow, as one folder.
const REMOTE: &str = "///";

/// A path of the system as the reader joins imports to it.
pub fn slashed(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { text.trim_start_matches(r"\\?\").replace('\\', "/") } else { text.into_owned() }
}

/// `None` for a document that is no file.
pub(crate) fn path_of(uri: &Uri) -> Option<String> {
    match platform::current().disk() {
        Some(_) => uri.to_file_path().filter(|_| uri.scheme().as_str() == "file").map(|path| slashed(&path)),
        None => remote_path(uri),
    }
}

pub(crate) fn uri_of(path: &str) -> Option<Uri> {
    match platform::current().disk() {
        Some(_) => Uri::from_file_path(path),
        None => remote_uri(path),
    }
}

/// A URI with a query, such as that of an old version from git, has no neighbours that its path could name.
fn remote_path(uri: &Uri) -> Option<String> {
    let (scheme, path) = (uri.scheme().as_str(), uri.path().decode().to_string_lossy());
    let authority = uri.authority().map_or("", |authority| authority.as_str());
    let is_file = scheme != "untitled" && uri.query().is_none() && path.starts_with('/');
    is_file.then(|| match (scheme, authority) {
        ("file", "") => path.into_owned(),
        _ => format!("{REMOTE}{scheme}:{authority}{path}"),
    })
}

fn remote_uri(path: &str) -> Option<Uri> {
    let Some(rest) = path.strip_prefix(REMOTE) else {
        return format!("file://{}", utf8_percent_encode(path, ENCODED)).parse().ok().filter(|_| path.starts_with('/'));
    };
    let (origin, path) = rest.split_at(rest.find('/')?);
    let (scheme, authority) = origin.split_once(':')?;
    let slashes = if authority.is_empty() { "" } else { "//" };
    format!("{scheme}:{slashes}{authority}{}", utf8_percent_encode(path, ENCODED)).parse().ok()
}

/// The folder that holds a file or a folder.
pub(crate) fn folder_of(path: &str) -> Option<&str> {
    let end = path.trim_end_matches('/').rfind('/')?;
    Some(&path[..=end])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_remote_file_of_any_scheme_has_a_path_that_leads_back_to_it() {
        for (uri, path) in [
            ("file:///my%20nets/a.petri", "/my nets/a.petri"),
            ("file:///c%3A/a.petri", "/c:/a.petri"),
            ("file://server/share/a.petri", "///file:server/share/a.petri"),
            ("vscode-remote://localhost:8080/%C3%A9.petri", "///vscode-remote:localhost:8080/é.petri"),
            ("memfs:/a.petri", "///memfs:/a.petri"),
        ] {
            assert_eq!(remote_path(&uri.parse().unwrap()).as_deref(), Some(path));
            assert_eq!(remote_uri(path).unwrap().as_str(), uri);
        }
        for uri in ["untitled:/a.petri", "untitled:Untitled-1", "git:/a.petri?HEAD"] {
            assert_eq!(remote_path(&uri.parse().unwrap()), None, "{uri}");
        }
        for path in ["///", "///a.petri", "///nets/a.petri", "a.petri"] {
            assert_eq!(remote_uri(path), None, "{path}");
        }
    }

    #[test]
    fn the_folders_above_a_file_end_at_the_root() {
        let above = std::iter::successors(folder_of("/a/b/c.petri"), |folder| folder_of(folder));
        assert_eq!(Vec::from_iter(above), ["/a/b/", "/a/", "/"]);
    }
}
