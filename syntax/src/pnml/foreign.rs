//! What an XML file is if it is no PNML.

use crate::words::quote;
use crate::xml::Tree;
use crate::{Code, Problem};

pub(super) fn refusal(tree: &Tree) -> Problem {
    let (root, namespace) = (tree.root(), tree.namespace.to_ascii_lowercase());
    let what = match root.tag() {
        _ if namespace.contains("bpmn") || root.is("definitions") && root.child("process").is_some() => {
            "a BPMN process".into()
        }
        "workspaceElements" => "a coloured net of CPN Tools".into(),
        "project" if root.child("gspn").is_some() => "a GreatSPN project (export it as PNML)".into(),
        "Snoopy" => "a Snoopy net (export it as PNML)".into(),
        "TPN" => "a Roméo net".into(),
        "specificationSet" => "a YAWL specification".into(),
        "epml" => "an event-driven process chain".into(),
        "ptml" => "a process tree".into(),
        "log" => "an XES event log".into(),
        tag => format!("XML with the root {}", quote(tag)),
    };
    Problem::error(Code::Unsupported, root.span(), format!("this is {what}, not PNML"))
}
