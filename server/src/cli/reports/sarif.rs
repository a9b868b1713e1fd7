//! `--format sarif`: one log in the Static Analysis Results Interchange Format 2.1.0, which code scanning reads.

use std::collections::BTreeSet;
use std::path::{MAIN_SEPARATOR, Path};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use petrel_ide::diagnostics::Severity;
use serde_json::{Value, json};

use super::record::{Finding, Location, Record, tidy};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

pub(in crate::cli) fn write(records: &[Record]) -> String {
    let findings = || records.iter().flat_map(|record| record.findings.iter().map(move |finding| (record, finding)));
    let codes = Vec::from_iter(findings().map(|(_, finding)| finding.code.as_str()).collect::<BTreeSet<_>>());
    let rule = |code: &&str| json!({"id": code, "shortDescription": {"text": meaning(code)}});
    let trouble = |record: &Record| {
        let location = json!({"physicalLocation": {"artifactLocation": {"uri": uri(&record.input.path)}}});
        Some(json!({"level": "error", "message": message(record.trouble.as_ref()?), "locations": [location]}))
    };
    let troubles: Vec<Value> = records.iter().filter_map(trouble).collect();
    // The schema lets no file stand twice.
    let read: BTreeSet<String> =
        records.iter().filter(|record| record.trouble.is_none()).map(|record| uri(&record.input.path)).collect();
    let run = json!({
        "tool": {"driver": {
            "name": "Petrel",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": codes.iter().map(rule).collect::<Vec<_>>(),
        }},
        "invocations": [{"executionSuccessful": troubles.is_empty(), "toolExecutionNotifications": troubles}],
        "artifacts": read.iter().map(|uri| json!({"location": {"uri": uri}})).collect::<Vec<_>>(),
        "columnKind": "unicodeCodePoints",
        "results": findings().map(|(record, finding)| result(record, finding, &codes)).collect::<Vec<_>>(),
    });
    format!("{:#}\n", json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
}

fn result(record: &Record, finding: &Finding, codes: &[&str]) -> Value {
    let related = |(id, (at, what)): (usize, &(Location, String))| json!({"id": id, "physicalLocation": location(at), "message": message(what)});
    json!({
        "ruleId": finding.code.as_str(),
        "ruleIndex": codes.partition_point(|&code| code < finding.code.as_str()),
        "level": match finding.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Information => "note",
        },
        "message": message(&finding.lines(record).join("\n")),
        "analysisTarget": {"uri": uri(&record.input.path)},
        "locations": [{"physicalLocation": location(&finding.at)}],
        "relatedLocations": finding.related.iter().enumerate().map(related).collect::<Vec<_>>(),
    })
}

fn location(Location { path, start, end }: &Location) -> Value {
    let region = json!({"startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1});
    json!({"artifactLocation": {"uri": uri(path)}, "region": region})
}

/// Even in plain text, SARIF reads `{0}` as a placeholder and `[a](b)` as a link.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "] (")})
}

/// A relative path stays relative, which is how code scanning finds the file in its repository.
fn uri(path: &Path) -> String {
    // The server's URIs know Windows' drives and shares, but would spoil a name that is no Unicode.
    if let Some(uri) = petrel_lsp::file_uri(&tidy(path)).filter(|_| path.to_str().is_some()) {
        return uri;
    }
    let slashed = |&byte: &u8| if char::from(byte) == MAIN_SEPARATOR { b'/' } else { byte };
    let bytes: Vec<u8> = tidy(path).as_os_str().as_encoded_bytes().iter().map(slashed).collect();
    let encoded = percent_encode(&bytes, ESCAPED).to_string();
    if path.is_absolute() { format!("file:///{}", encoded.trim_start_matches('/')) } else { encoded }
}

fn meaning(code: &str) -> &'static str {
    match code {
        "syntax" => "The text breaks the grammar of its format.",
        "undeclared" => "A name is not declared.",
        "duplicate" => "Something is declared twice.",
        "out-of-range" => "A number is out of range.",
        "unsupported" => "The file uses a feature that Petrel does not analyse.",
        "limit" => "The file is past a limit of size or time.",
        "import" => "An import is missing, circular or has errors.",
        "expectation" => "A claim fails or is undecided.",
        "internal" => "Petrel has met a bug of its own.",
        "vacuous" => "The left side of a leads_to never holds.",
        "deadlock" => "The net can get stuck.",
        "cannot-finish" => "The net can come to where no declared end can be reached.",
        "not-live" => "A transition can stop for good.",
        "dead-transition" => "A transition never fires.",
        "unbounded" => "A place grows without limit.",
        "unsound" => "A workflow cannot finish, leaves tokens behind or has a dead transition.",
        "isolated" => "A node has no arc.",
        "not-reversible" => "After some steps there is no way back.",
        "not-structurally-bounded" => "Another initial marking would let a place grow.",
        _ => "Petrel finds fault with the net.",
    }
}
