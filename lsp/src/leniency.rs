//! Real clients depart from the protocol in small ways, and its types would refuse a whole message for each.

use serde_json::{Value, json};

/// A message as JSON, or what is wrong with it.
pub fn parse(body: &[u8]) -> Result<Value, String> {
    let message = serde_json::from_slice(body).or_else(|_| serde_json::from_str(&well_formed(body)));
    message.map_err(|error| format!("a message is not JSON: {error}"))
}

/// Editors send the stray bytes and half surrogate pairs that their buffers hold. To drop such an edit would leave
/// the server with another text than the client's, so each becomes U+FFFD.
fn well_formed(body: &[u8]) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let body = String::from_utf8_lossy(body);
    let (mut mended, mut rest) = (String::new(), &*body);
    while let Some(at) = rest.find('\\') {
        let (before, escape) = rest.split_at(at);
        let (length, replacement) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => (12, None),
            (Some(0xD800..0xE000), _) => (6, Some("\u{FFFD}")),
            _ => (if escape.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.extend([before, replacement.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}

/// Brings the parameters of the messages that start and end a session into the form that the types take.
pub(crate) fn tidy(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    let params = match fields.get("method").and_then(Value::as_str) {
        Some("initialize") => Some(initialize(fields.get("params").unwrap_or(&Value::Null))),
        Some("initialized") => Some(json!({})),
        Some("shutdown" | "exit") => None,
        _ => return,
    };
    fields.remove("params");
    fields.extend(params.map(|params| ("params".to_owned(), params)));
}

/// Keeps only what the server reads. The capabilities travel as `experimental`, the one field that may hold any JSON.
fn initialize(params: &Value) -> Value {
    let folders = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
    let roots = folders.chain([&params["rootUri"]]).filter(|uri| uri.is_string());
    json!({
        "workspaceFolders": Vec::from_iter(roots.map(|uri| json!({"uri": uri, "name": ""}))),
        "capabilities": {"experimental": params["capabilities"]},
        "initializationOptions": params["initializationOptions"],
    })
}
