//! Clients send URIs with raw spaces, accents and brackets, which the protocol's types refuse. Such a URI goes by an
//! encoded alias inside the server, and the client gets its own spelling back.

use std::collections::HashMap;

use serde_json::Value;
use tower_lsp_server::ls_types::Uri;

/// Each alias and the URI that it stands for, both as JSON.
#[derive(Default)]
pub(crate) struct Aliases(HashMap<String, String>);

impl Aliases {
    pub fn encode(&mut self, json: &mut Value) {
        match json {
            Value::Array(items) => items.iter_mut().for_each(|item| self.encode(item)),
            Value::Object(fields) => {
                for (key, value) in fields {
                    match value.as_str().filter(|_| key == "uri" || key == "rootUri").and_then(alias) {
                        Some(alias) => {
                            let original = std::mem::replace(value, alias.into());
                            self.0.insert(value.to_string(), original.to_string());
                        }
                        None => self.encode(value),
                    }
                }
            }
            _ => {}
        }
    }

    pub fn restore(&self, message: String) -> String {
        let restore = |message: String, (alias, original): (&String, &String)| {
            if message.contains(alias) { message.replace(alias, original) } else { message }
        };
        self.0.iter().fold(message, restore)
    }
}

fn alias(uri: &str) -> Option<String> {
    let is_valid = |uri: &str| uri.parse::<Uri>().is_ok();
    if is_valid(uri) {
        return None;
    }
    let bytes = uri.as_bytes();
    let is_escape = |at: usize| bytes.get(at + 1..at + 3).is_some_and(|hex| hex.iter().all(u8::is_ascii_hexdigit));
    let encode = |(at, &byte): (usize, &u8)| {
        let kept = byte.is_ascii_alphanumeric() || b"-._~/:".contains(&byte) || (byte == b'%' && is_escape(at));
        if kept { char::from(byte).to_string() } else { format!("%{byte:02X}") }
    };
    let encoded: String = bytes.iter().enumerate().map(encode).collect();
    Some(if is_valid(&encoded) { encoded } else { format!("unnamed:_{encoded}") })
}
