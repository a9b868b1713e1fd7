//! `--format junit`: a test suite for each file, with one test for its diagnostics and one for each claim.

use std::collections::HashMap;

use petrel_ide::diagnostics::{Code, Severity};

use super::record::{Claim, Finding, Record};

struct Case {
    name: String,
    fault: Option<Fault>,
    /// What there is to say beside any fault.
    output: Vec<String>,
}

struct Fault {
    /// `failure` where the net is found wanting, and `error` where no answer could be had.
    element: &'static str,
    kind: &'static str,
    message: String,
    lines: Vec<String>,
}

pub(in crate::cli) fn write(records: &[Record], denies_warnings: bool) -> String {
    let suites: Vec<Vec<Case>> = records.iter().map(|record| cases(record, denies_warnings)).collect();
    let mut text = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    text += &format!("<testsuites name=\"petrel\" {}>\n", counts(suites.iter().flatten()));
    for (record, cases) in records.iter().zip(&suites) {
        let file = escape(&record.input.name);
        text += &format!("  <testsuite name=\"{file}\" {}>\n", counts(cases.iter()));
        text.extend(cases.iter().map(|case| element(case, &file)));
        text += "  </testsuite>\n";
    }
    text + "</testsuites>\n"
}

fn cases(record: &Record, denies_warnings: bool) -> Vec<Case> {
    let mut cases = vec![of_diagnostics(record, denies_warnings)];
    cases.extend(record.claims.iter().map(of_claim));
    // Build servers know a test by its name, and would show only one of two that share it.
    let mut seen = HashMap::new();
    for case in &mut cases {
        if let turn @ 2.. = *seen.entry(case.name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            case.name += &format!(" #{turn}");
        }
    }
    cases
}

fn of_diagnostics(record: &Record, denies_warnings: bool) -> Case {
    let fails = |finding: &&Finding| {
        finding.severity == Severity::Error || denies_warnings && finding.severity == Severity::Warning
    };
    let (failing, others): (Vec<&Finding>, Vec<&Finding>) =
        record.findings.iter().filter(|finding| finding.code != Code::Expectation).partition(fails);
    let told = |findings: &[&Finding]| -> Vec<String> {
        let tell =
            |one: &&Finding| format!("{}: {}: {}", one.at.name(), one.code.as_str(), one.lines(record).join("\n  "));
        findings.iter().map(tell).collect()
    };
    let fault = match (&record.trouble, failing.iter().min_by_key(|finding| finding.severity)) {
        (Some(why), _) => Some(Fault { element: "error", kind: "unreadable", message: why.clone(), lines: Vec::new() }),
        (None, worst) => worst.map(|worst| Fault {
            element: if record.size.is_some() { "failure" } else { "error" },
            kind: worst.code.as_str(),
            message: worst.message.clone(),
            lines: told(&failing),
        }),
    };
    Case {
        name: "diagnostics".to_owned(),
        fault,
        output: record.summary.iter().cloned().chain(told(&others)).collect(),
    }
}

fn of_claim(claim: &Claim) -> Case {
    let fault = |element, plainly: &str| Fault {
        element,
        kind: Code::Expectation.as_str(),
        message: claim.story.first().map_or(plainly, String::as_str).to_owned(),
        lines: claim.story.clone(),
    };
    let fault = match claim.value {
        Some(true) => None,
        Some(false) => Some(fault("failure", "the claim fails")),
        None => Some(fault("error", "the claim is undecided")),
    };
    let name = claim.name.as_ref().map_or_else(|| claim.text.clone(), |name| format!("{name}: {}", claim.text));
    Case { name, fault, output: Vec::new() }
}

fn counts<'a>(cases: impl Iterator<Item = &'a Case> + Clone) -> String {
    let with =
        |element| cases.clone().filter(move |case| case.fault.as_ref().is_some_and(|one| one.element == element));
    let (failures, errors) = (with("failure").count(), with("error").count());
    format!("tests=\"{}\" failures=\"{failures}\" errors=\"{errors}\"", cases.count())
}

fn element(case: &Case, file: &str) -> String {
    let mut inside = String::new();
    if let Some(Fault { element, kind, message, lines }) = &case.fault {
        let (message, lines) = (escape(message), escape(&lines.join("\n")));
        inside += &format!("      <{element} type=\"{kind}\" message=\"{message}\">{lines}</{element}>\n");
    }
    if !case.output.is_empty() {
        inside += &format!("      <system-out>{}</system-out>\n", escape(&case.output.join("\n")));
    }
    let opening = format!("    <testcase classname=\"{file}\" name=\"{}\"", escape(&case.name));
    if inside.is_empty() { format!("{opening}/>\n") } else { format!("{opening}>\n{inside}    </testcase>\n") }
}

/// XML cannot hold most control characters at all, not even as references.
fn escape(text: &str) -> String {
    let is_unfit = |letter| !matches!(letter, '\t' | '\n' | ' '..='\u{fffd}' | '\u{10000}'..);
    quick_xml::escape::escape(text.replace(is_unfit, "\u{fffd}")).into_owned()
}
