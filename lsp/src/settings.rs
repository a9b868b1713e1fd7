use std::time::Duration;

use petrel_ide::workspace::Allowance;
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Settings {
    pub allowance: Allowance,
    pub bound_hints: bool,
    pub value_hints: bool,
    /// Whether the editor takes the first completion on Enter.
    pub enter_accepts: bool,
}

impl Default for Settings {
    fn default() -> Self {
        let allowance = Allowance::default();
        Self { allowance, bound_hints: true, value_hints: true, enter_accepts: true }
    }
}

impl Settings {
    /// Takes the settings that `json` has, and returns a complaint for each that it cannot use.
    pub fn update(&mut self, json: &Value) -> Vec<String> {
        let mut reader = Reader { json: json.get("petrel").unwrap_or(json), complaints: Vec::new() };
        let positive = |value: &Value| value.as_f64().filter(|&number| number > 0.0);
        let seconds = |value: &Value| Duration::try_from_secs_f64(positive(value)?).ok();
        let mebibytes = |value: &Value| Some((positive(value)? * f64::from(1 << 20)) as usize);
        reader.set(&mut self.allowance.time, "analysis.timeout", "a positive number of seconds", seconds);
        reader.set(&mut self.allowance.memory, "analysis.memoryLimit", "a positive number of MiB", mebibytes);
        reader.set(&mut self.bound_hints, "inlayHints.bounds", "true or false", Value::as_bool);
        reader.set(&mut self.value_hints, "inlayHints.values", "true or false", Value::as_bool);
        reader.set(&mut self.enter_accepts, "completion.enterAccepts", "true or false", Value::as_bool);
        reader.complaints
    }
}

struct Reader<'a> {
    json: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn set<T>(&mut self, setting: &mut T, name: &str, expected: &str, read: impl Fn(&Value) -> Option<T>) {
        let value = name.split('.').fold(self.json, |json, key| &json[key]);
        match read(value) {
            Some(read) => *setting = read,
            None if value.is_null() => {}
            None => self.complaints.push(format!("petrel.{name} must be {expected}, but is {value}")),
        }
    }
}
