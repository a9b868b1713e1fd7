//! Real clients depart from the protocol in small ways, and its types would refuse a whole message for each.

use serde_json::{Value, json};

/// Brings the parameters of the messages that start and end a session into the form that the types take.
pub(super) fn tidy(message: &mut Value) {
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
        "processId": params["processId"].as_u64().and_then(|id| u32::try_from(id).ok()),
        "capabilities": {"experimental": params["capabilities"]},
        "initializationOptions": params["initializationOptions"],
    })
}
