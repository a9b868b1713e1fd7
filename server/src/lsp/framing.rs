//! Cuts the input into messages, and finds the next message after a broken one.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

const LENGTH_HEADER: &str = "content-length:";
const LARGEST_MESSAGE: u64 = 256 << 20;

/// The next message or what is wrong with it, and `None` at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let (mut length, mut any_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.take(LARGEST_MESSAGE).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if !line.trim().is_empty() {
            any_header = true;
            // What is left of a broken message comes on the same line as the next header.
            if let Some((_, digits)) = line.rsplit_once(LENGTH_HEADER) {
                length = digits.trim().parse().ok().filter(|&length| length <= LARGEST_MESSAGE);
            }
        } else if any_header {
            break;
        }
    }
    let Some(length) = length else { return Some(Err("a message has no valid Content-Length".to_owned())) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    Some(petrel_lsp::parse(&body))
}

pub(super) fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn messages(mut input: &[u8]) -> Vec<Option<Value>> {
        std::iter::from_fn(|| read(&mut input)).map(Result::ok).collect()
    }

    #[test]
    fn the_message_after_a_broken_one_is_read() {
        for broken in [
            "Content-Length: 2\r\n\r\n{]",
            "Content-Length: two\r\n\r\n{}",
            "Content-Length: 99999999999\r\n\r\n{}",
            "Content-Length: 1\r\n\r\n{}",
            "Content-Length: 0\r\n\r\n",
            "Colour: red\r\n\r\n{}",
        ] {
            let input = format!("{broken}Content-Length: 1\r\nContent-Type: any\r\n\r\n7");
            assert_eq!(messages(input.as_bytes()), [None, Some(json!(7))], "{broken}");
        }
    }

    #[test]
    fn half_a_surrogate_pair_is_replaced() {
        let mut input = Vec::new();
        write(&mut input, r#""\ud83d \ude00 \ud83d\ude00 \\ud83d""#).unwrap();
        assert_eq!(messages(&input), [Some(json!("\u{FFFD} \u{FFFD} 😀 \\ud83d"))]);
    }
}
