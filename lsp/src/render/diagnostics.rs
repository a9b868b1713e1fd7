use petrel_analysis::Property;
use petrel_ide::diagnostics::{Code, Diagnostic, Severity};
use petrel_ide::summary::{Claims, Summary};
use petrel_ide::workspace::Findings;
use petrel_syntax::Problem;
use serde_json::{Map, Value, json};
use tower_lsp_server::ls_types::{self as lsp, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};

use super::{anywhere, location};
use crate::imports::Errors;
use crate::positions::Positions;
use crate::snapshot::Snapshot;

const FAULT: &str =
    "Petrel failed on this text, so it has no verdicts. This is a bug; the server's log has the details.";

pub(crate) fn diagnostics(snapshot: &Snapshot, findings: &Findings) -> Vec<lsp::Diagnostic> {
    let render = |found: &Diagnostic| match found.code {
        Code::Summary if findings.done && findings.report.is_none() => lsp::Diagnostic {
            data: Some(summary_data(snapshot, findings)),
            message: FAULT.into(),
            ..diagnostic(snapshot, found)
        },
        Code::Summary => {
            lsp::Diagnostic { data: Some(summary_data(snapshot, findings)), ..diagnostic(snapshot, found) }
        }
        _ => diagnostic(snapshot, found),
    };
    snapshot.diagnostics(findings.report.as_ref()).iter().map(render).collect()
}

fn summary_data(snapshot: &Snapshot, findings: &Findings) -> Value {
    let report = findings.report.as_deref();
    let applies = |property: &&Property| {
        report.map_or(!matches!(property, Property::Sound | Property::CanFinish), |report| {
            report.verdicts.contains_key(property)
        })
    };
    let entry =
        |&property: &Property| (property.name().into(), json!(report.and_then(|report| report.value(property))));
    let verdicts: Map<_, _> = Property::ALL.iter().filter(applies).map(entry).collect();
    let mut data = json!({"done": findings.done, "verdicts": verdicts});
    // After a fault there is no report, and the message says so.
    if let Some(net) = snapshot.model.net().filter(|_| report.is_some() || !findings.done) {
        let summary = Summary::of(&snapshot.model, net, report);
        let Claims { held, failed, undecided } = summary.claims;
        data["headline"] = summary.headline().into();
        data["isSketch"] = net.transitions().is_empty().into();
        data["claims"] = json!({"held": held, "failed": failed, "undecided": undecided});
    }
    data
}

pub(crate) fn early_errors(positions: &Positions, problems: &[Problem]) -> Vec<lsp::Diagnostic> {
    problems.iter().map(|problem| on_its_own(positions, &problem.into())).collect()
}

pub(super) fn diagnostic(snapshot: &Snapshot, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let related = diagnostic.related.iter().map(|(span, message)| DiagnosticRelatedInformation {
        location: location(snapshot, *span),
        message: message.clone(),
    });
    let related_information =
        Some(context(snapshot, diagnostic).chain(related).collect::<Vec<_>>()).filter(|all| !all.is_empty());
    lsp::Diagnostic { related_information, ..on_its_own(&snapshot.positions, diagnostic) }
}

fn context(snapshot: &Snapshot, diagnostic: &Diagnostic) -> impl Iterator<Item = DiagnosticRelatedInformation> {
    diagnostic.context.iter().filter_map(|(location, message)| {
        Some(DiagnosticRelatedInformation { location: anywhere(snapshot, location)?, message: message.clone() })
    })
}

/// The errors of the files that a document imports.
pub(crate) fn imported_errors(snapshot: &Snapshot) -> Errors {
    let faulty = snapshot.model.map().imports.iter().filter(|import| !import.problems.is_empty());
    let errors = |import: &petrel_syntax::Import| {
        let positions = Positions::new(&import.file.text, snapshot.encoding);
        let render = |found: Diagnostic| {
            let related_information = Some(context(snapshot, &found).collect::<Vec<_>>()).filter(|all| !all.is_empty());
            lsp::Diagnostic { related_information, ..on_its_own(&positions, &found) }
        };
        (import.file.path.clone(), import.problems.iter().map(Diagnostic::from).map(render).collect())
    };
    faulty.map(errors).collect()
}

fn on_its_own(positions: &Positions, diagnostic: &Diagnostic) -> lsp::Diagnostic {
    let label = diagnostic.label.iter().map(|label| format!(": {label}"));
    let notes = diagnostic.notes.iter().map(|note| format!("\nnote: {note}"));
    let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}"));
    lsp::Diagnostic {
        range: positions.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Information => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(diagnostic.code.as_str().to_owned())),
        ..plain([diagnostic.message.clone()].into_iter().chain(label).chain(notes).chain(help).collect())
    }
}

/// Takes the place of all diagnostics after a panic, so that those of an older text do not stay.
pub(crate) fn internal_error() -> lsp::Diagnostic {
    let code = NumberOrString::String(Code::Internal.as_str().to_owned());
    lsp::Diagnostic { severity: Some(DiagnosticSeverity::ERROR), code: Some(code), ..plain(FAULT.to_owned()) }
}

fn plain(message: String) -> lsp::Diagnostic {
    lsp::Diagnostic { source: Some("petrel".to_owned()), message, ..Default::default() }
}
