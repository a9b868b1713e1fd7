//! `--format github`: the workflow commands that GitHub Actions shows as annotations beside the lines of a file.

use std::path::{MAIN_SEPARATOR, Path};

use petrel_ide::diagnostics::Severity;

use super::record::{Finding, Record, tally, tidy};

pub(in crate::cli) fn annotations(record: &Record) -> String {
    let trouble = record.trouble.iter().map(|why| format!("::error title=petrel::{}\n", data(why)));
    trouble.chain(record.findings.iter().map(|finding| annotation(record, finding))).collect()
}

pub(in crate::cli) fn closing(records: &[Record]) -> String {
    tally(records) + "\n"
}

fn annotation(record: &Record, finding: &Finding) -> String {
    let command = match finding.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Information => "notice",
    };
    let ((line, column), (end_line, end_column)) = (finding.at.start, finding.at.end);
    // GitHub takes columns only within one line.
    let columns = if line == end_line { format!(",col={column},endColumn={end_column}") } else { String::new() };
    let (file, code) = (file(&finding.at.path), finding.code.as_str());
    // The job's log shows the message alone, so that names the place too.
    let message = data(&format!("{}: {}", finding.at.name(), finding.lines(record).join("\n")));
    format!("::{command} file={file},line={line},endLine={end_line}{columns},title=petrel ({code})::{message}\n")
}

fn file(path: &Path) -> String {
    data(&tidy(path).to_string_lossy().replace(MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C")
}

/// With its line ends escaped, no name can start a command of its own.
fn data(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
