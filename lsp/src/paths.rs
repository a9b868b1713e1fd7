//! Between the client's URIs and the paths that imports are joined to, which have `/` between their folders.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use tower_lsp_server::ls_types::Uri;

use crate::platform;

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'/');

/// Starts the path of a file that only the client can reach. Its scheme and authority follow, as one folder.
const REMOTE: &str = "///";

/// How a system spells its paths. It is a value, so that the tests of each run everywhere.
#[derive(Clone, Copy, PartialEq, Eq)]
enum System {
    Unix,
    /// A path starts with a drive, as `C:/` in upper case, or with a share, as `//server/share/` with the server in
    /// lower case. Clients and the system differ in both, and a file must have one path.
    Windows,
}

const HERE: System = if cfg!(windows) { System::Windows } else { System::Unix };

/// A path of the system as the reader joins imports to it.
pub fn slashed(path: &Path) -> String {
    HERE.slashed(&path.to_string_lossy())
}

/// The `file` URI of a path of the system, unless the path is relative.
pub fn file_uri(path: &Path) -> Option<String> {
    HERE.uri(&slashed(path))
}

/// `None` for a document that is no file.
pub(crate) fn path_of(uri: &Uri) -> Option<String> {
    match platform::current().disk() {
        Some(_) => HERE.path(uri),
        None => remote_path(uri),
    }
}

pub(crate) fn uri_of(path: &str) -> Option<Uri> {
    match platform::current().disk() {
        Some(_) => HERE.uri(path)?.parse().ok(),
        None => remote_uri(path),
    }
}

impl System {
    fn slashed(self, path: &str) -> String {
        if self == Self::Unix {
            return path.to_owned();
        }
        let path = path.replace('\\', "/");
        // The real path that Windows gives for a file starts with `\\?\`, and for one on a share with `\\?\UNC\`.
        let path = path.strip_prefix("//?/").filter(|rest| has_drive(rest)).unwrap_or(&path);
        if has_drive(path) {
            return path[..1].to_ascii_uppercase() + &path[1..];
        }
        match path.strip_prefix("//?/UNC/").or(path.strip_prefix("//")).and_then(|rest| rest.split_once('/')) {
            Some((server, rest)) => format!("//{}/{rest}", server.to_lowercase()),
            None => path.to_owned(),
        }
    }

    fn path(self, uri: &Uri) -> Option<String> {
        let path = uri.path().decode().to_string_lossy();
        let server = percent_decode_str(uri.authority().map_or("", |it| it.as_str())).decode_utf8_lossy();
        if !uri.scheme().as_str().eq_ignore_ascii_case("file") || !path.starts_with('/') {
            return None;
        }
        let is_local = server.is_empty() || server.eq_ignore_ascii_case("localhost");
        let path = match self {
            // No path reaches another machine, and the same path on this one would be another file.
            Self::Unix => return is_local.then(|| path.into_owned()),
            Self::Windows if is_local && has_drive(&path[1..]) => path[1..].to_owned(),
            // Some clients write `file://C:/`, and some `file:////server/share`.
            Self::Windows if has_drive(&server) => format!("{server}{path}"),
            Self::Windows if server.is_empty() && path.starts_with("//") => {
                format!("//{}", path.trim_start_matches('/'))
            }
            Self::Windows if server.is_empty() => path.into_owned(),
            Self::Windows => format!("//{server}{path}"),
        };
        Some(self.slashed(&path))
    }

    fn uri(self, path: &str) -> Option<String> {
        let encoded = |text| utf8_percent_encode(text, ENCODED);
        match self {
            Self::Windows if has_drive(path) => Some(format!("file:///{}{}", &path[..2], encoded(&path[2..]))),
            Self::Windows if path.starts_with("//") => Some(format!("file:{}", encoded(path))),
            _ => path.starts_with('/').then(|| format!("file://{}", encoded(path))),
        }
    }
}

/// `C:a.petri` has none in this sense, as it starts from the drive's current folder.
fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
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
        return System::Unix.uri(path)?.parse().ok();
    };
    let (origin, path) = rest.split_at(rest.find('/')?);
    let (scheme, authority) = origin.split_once(':')?;
    let slashes = if authority.is_empty() { "" } else { "//" };
    format!("{scheme}:{slashes}{authority}{}", utf8_percent_encode(path, ENCODED)).parse().ok()
}

/// The folder that holds a file or a folder.
pub(crate) fn folder_of(path: &str) -> Option<&str> {
    let end = path.trim_end_matches('/').rfind('/')?;
    // A share is a root. Above it is only the server, where each name would be looked for over the network.
    let is_server = |folder: &str| folder.strip_prefix("//").is_some_and(|rest| rest.find('/') == rest.rfind('/'));
    Some(&path[..=end]).filter(|folder| folder.starts_with(REMOTE) || !is_server(folder))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path_on(system: System, uri: &str) -> Option<String> {
        system.path(&uri.parse().unwrap())
    }

    #[test]
    fn on_windows_every_spelling_of_a_file_gives_one_path_and_one_uri() {
        // Each has the path, the URIs of which the first is the server's own, and the system's spellings.
        let files: [(&str, &[&str], &[&str]); 4] = [
            (
                "C:/My nets/é#.petri",
                &[
                    "file:///C:/My%20nets/%C3%A9%23.petri",
                    "file:///c%3A/My%20nets/%C3%A9%23.petri",
                    "FILE:///C%3a/My%20nets/%c3%a9%23.petri",
                    "file:/c:/My%20nets%5C%C3%A9%23.petri",
                    "file://c:/My%20nets/%C3%A9%23.petri",
                    "file://localhost/c:/My%20nets/%C3%A9%23.petri",
                ],
                &[r"c:\My nets\é#.petri", r"\\?\C:\My nets\é#.petri", "C:/My nets/é#.petri"],
            ),
            (
                "//server/Share/a.petri",
                &[
                    "file://server/Share/a.petri",
                    "file://SERVER/Share/a.petri",
                    "file:////server/Share/a.petri",
                    "file://///server/Share/a.petri",
                ],
                &[r"\\Server\Share\a.petri", r"\\?\UNC\server\Share\a.petri"],
            ),
            ("//localhost/c$/a.petri", &["file://localhost/c%24/a.petri"], &[r"\\?\UNC\localhost\c$\a.petri"]),
            ("//wsl$/Debian/a.petri", &["file://wsl%24/Debian/a.petri", "file://wsl$/Debian/a.petri"], &[]),
        ];
        for (path, uris, spellings) in files {
            assert_eq!(System::Windows.uri(path).as_deref(), Some(uris[0]));
            for uri in uris {
                assert_eq!(path_on(System::Windows, uri).as_deref(), Some(path), "{uri}");
            }
            for spelling in spellings {
                assert_eq!(System::Windows.slashed(spelling), path);
            }
        }
    }

    #[test]
    fn on_unix_drives_and_backslashes_are_names_and_other_machines_are_out_of_reach() {
        for (uri, path) in [("file:///c%3A/a%5Cb.petri", r"/c:/a\b.petri"), ("file:///%C3%A9%20%25", "/é %")] {
            assert_eq!(path_on(System::Unix, uri).as_deref(), Some(path));
            assert_eq!(System::Unix.uri(&System::Unix.slashed(path)).as_deref(), Some(uri));
        }
        assert_eq!(path_on(System::Unix, "file://LocalHost/a.petri").as_deref(), Some("/a.petri"));
        assert_eq!(path_on(System::Unix, "file://server/share/a.petri"), None);
    }

    #[test]
    fn only_whole_paths_and_files_are_converted() {
        for system in [System::Unix, System::Windows] {
            for uri in ["untitled:/a.petri", "git:/c:/a.petri", "file:a.petri", "file://server", "file:"] {
                assert_eq!(path_on(system, uri), None, "{uri}");
            }
            for path in ["", "é", "nets/a.petri", "C:a.petri"] {
                assert_eq!(system.uri(path), None, "{path}");
            }
        }
    }

    #[test]
    fn an_import_stays_on_its_share_or_its_remote_machine() {
        let imported = |importer: &str| petrel_syntax::imported_paths(importer, r#"import "../lib/b.petri""#).remove(0);
        let importer = "file://server/share/nets/a.petri";
        let native = imported(&path_on(System::Windows, importer).unwrap());
        assert_eq!(System::Windows.uri(&native).unwrap(), "file://server/share/lib/b.petri");
        let remote = imported(&remote_path(&importer.parse().unwrap()).unwrap());
        assert_eq!(remote_uri(&remote).unwrap().as_str(), "file://server/share/lib/b.petri");
    }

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
        let above = |file| Vec::from_iter(std::iter::successors(folder_of(file), |folder| folder_of(folder)));
        assert_eq!(above("/a/b/c.petri"), ["/a/b/", "/a/", "/"]);
        assert_eq!(above("C:/a/b.petri"), ["C:/a/", "C:/"]);
        assert_eq!(above("//server/share/a/b.petri"), ["//server/share/a/", "//server/share/"]);
        assert_eq!(above("///memfs:/a.petri")[0], "///memfs:/");
    }
}
