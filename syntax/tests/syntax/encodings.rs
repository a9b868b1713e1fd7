use std::path::Path;

use petrel_syntax::{Format, decode};

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "<?xml version='1.0' encoding='ISO-8859-1'?><é/>";
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let files = [
        text.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        text.chars().map(|character| character as u8).collect(),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ];
    files.iter().for_each(|bytes| assert_eq!(decode(bytes).unwrap(), text));
    assert!(decode(b"<?xml version='1.0' encoding='windows-1251'?>\xe6").unwrap().ends_with('ж'));
}

#[test]
fn what_is_no_text_is_named() {
    let files: [(&[u8], &str); 4] =
        [(b"\x1f\x8b\x08", "gzip"), (b"PK\x03\x04", "zip"), (b"ab\0c", "binary"), (b"\xef\xbb\xbfa\n\xff", "line 2")];
    files.iter().for_each(|(bytes, word)| assert!(decode(bytes).unwrap_err().message.contains(word), "{word}"));
}

#[test]
fn the_format_comes_from_the_name_or_the_text() {
    let detect = |name: &str, text| Format::detect(Path::new(name), text);
    assert_eq!([detect("A.PETRI", "tr t"), detect("a", "net n\nplace p"), detect("-", "")], [Format::Petri; 3]);
    assert_eq!([detect("a.Net", ""), detect("a.txt", "# c\nnet n\ntr t")], [Format::Tina; 2]);
    assert_eq!([detect("a.XML", ""), detect("a.net", "\u{feff} <?xml ?>")], [Format::Pnml; 2]);
}
