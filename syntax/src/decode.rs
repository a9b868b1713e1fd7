use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Code, Problem, Span, limits};

/// A file's bytes as text, without a byte order mark.
///
/// The mark decides, then the zero bytes of UTF-16, then an XML declaration. What is left is UTF-8 if it can be, and
/// otherwise ISO-8859-1 as Windows extends it. A problem's span is empty and at 0.
pub fn decode(bytes: &[u8]) -> Result<String, Problem> {
    decode_owned(bytes.to_vec())
}

/// Like [`decode`], but UTF-8 stays where it is, which saves a copy of a large file.
pub fn decode_owned(bytes: Vec<u8>) -> Result<String, Problem> {
    let refuse = |code, message: String| Problem::error(code, Span::default(), message);
    if bytes.len() > limits::FILE_BYTES {
        return Err(refuse(Code::Limit, format!("the file is larger than {} MiB", limits::FILE_BYTES >> 20)));
    }
    if let Some(kind) = binary_kind(&bytes) {
        return Err(refuse(Code::Unsupported, format!("this is {kind}")));
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked_encoding(&bytes), 0));
    let text = if encoding == UTF_8 && mark == 0 {
        String::from_utf8(bytes)
            .unwrap_or_else(|other| WINDOWS_1252.decode_without_bom_handling(other.as_bytes()).0.into())
    } else if let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        text.into_owned()
    } else {
        let (lossy, _) = encoding.decode_without_bom_handling(&bytes[mark..]);
        let line = lossy.split('\u{fffd}').next().unwrap_or_default().matches('\n').count() + 1;
        return Err(refuse(
            Code::Syntax,
            format!("line {line} is not valid {}; save the file as UTF-8", encoding.name()),
        ));
    };
    match memchr::memchr(0, text.as_bytes()) {
        Some(_) => Err(refuse(Code::Unsupported, "this is a binary file, not text".into())),
        None => Ok(text),
    }
}

fn binary_kind(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1f, 0x8b, ..] => Some("a gzip archive; unpack it first"),
        [b'P', b'K', 3, 4, ..] => Some("a zip archive; unpack it first"),
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Some("UTF-32; save the file as UTF-8"),
        _ => None,
    }
}

/// UTF-8 stands for "UTF-8 if it can be".
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=255, 0, _, 0, ..] => return UTF_16LE,
        [0, 1..=255, 0, ..] => return UTF_16BE,
        _ => {}
    }
    // Editors rewrite a file as UTF-8 and leave its declaration, and text in Latin-1 is hardly ever valid UTF-8.
    let declared = declared_encoding(bytes);
    declared.filter(|&declared| ![UTF_16LE, UTF_16BE, WINDOWS_1252].contains(&declared)).unwrap_or(UTF_8)
}

fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let declaration = bytes.trim_ascii_start().strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = str::from_utf8(declaration).ok()?.split_once("encoding")?;
    Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())
}
