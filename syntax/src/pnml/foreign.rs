//! What an XML file is if it is no PNML.

use crate::words::quote;
use crate::xml::Tree;
use crate::{Code, Problem};

/// `None` for PNML.
pub(super) fn refusal(tree: &Tree) -> Option<Problem> {
    const REDRAW: &str = "write its net in the .petri language";
    let (root, namespace) = (tree.root(), tree.namespace.to_ascii_lowercase());
    let (what, advice) = match root.tag() {
        _ if namespace.contains("timenet") => ("a TimeNET model", REDRAW),
        _ if root.is_any(&["pnml", "net"]) => return None,
        _ if namespace.contains("bpmn") || root.is("definitions") && root.child("process").is_some() => {
            ("a BPMN process", "pm4py and ProM convert it to a net")
        }
        "workspaceElements" => ("a coloured net of CPN Tools", "only PNML's symmetric nets and TAPAAL's are unfolded"),
        "project" if root.child("gspn").is_some() => ("a GreatSPN project", "export it as PNML from GreatSPN's editor"),
        "Snoopy" => ("a Snoopy net", "export it as PNML from Snoopy"),
        "document" if root.child("subnet").is_some() => ("a PNEditor net (.pflow)", "export it as PNML from PNEditor"),
        "document" if root.child("place").is_some() => ("a Petriflow net, as PNEditor and Netgrif save it", REDRAW),
        "model" if root.attribute("formalismUrl").is_some() => ("a GrML model of CosyVerif", REDRAW),
        "tpn-editor" => ("an ORIS net", REDRAW),
        "TPN" => ("a Roméo net", "ITS-Tools imports it, and exports Tina's format"),
        "specificationSet" => ("a YAWL specification", "ProM converts it to a net"),
        "epml" => ("an event-driven process chain", "ProM converts it to a net"),
        "ptml" => ("a process tree", "pm4py and ProM convert it to a net"),
        "log" => ("an XES event log", "pm4py and ProM discover a net from it"),
        "property-set" => ("a property file of the Model Checking Contest", "give it to `--claims`, beside its net"),
        tag => {
            let message = format!("this is XML with the root {}, not PNML", quote(tag));
            return Some(Problem::error(Code::Unsupported, root.span(), message));
        }
    };
    Some(Problem::error(Code::Unsupported, root.span(), format!("this is {what}, not PNML; {advice}")))
}
