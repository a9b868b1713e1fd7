//! Coloured nets: the symmetric nets of the PNML standard, and TAPAAL's.
//!
//! The reader first makes one node for each coloured one, as for any other file. Then [`unfold`] replaces each place
//! by one for each colour that can reach it, and each transition by one for each binding that those colours allow.
//!
//! | module | job |
//! |---|---|
//! | `sorts` | the declarations |
//! | `terms` | terms without their XML, and their values |
//! | `compile` | from XML to terms, with their sorts checked |
//! | `net` | the coloured net, in those terms |
//! | `plan`, `search` | the bindings of one transition that fit its guard and some colours |
//! | `reach` | the colours and bindings of the whole net |
//! | `unfolded` | their names, nodes and arcs |

mod compile;
mod net;
mod plan;
mod reach;
mod search;
mod sorts;
mod terms;
mod unfolded;

use petrel_net::{PlaceId, Tokens, TransitionId};

pub(super) use self::unfolded::Origins;
use crate::draft::{ArcKind, Draft};
use crate::xml::Element;
use crate::{Code, Problem, Span};

/// The elements that hold the colours of the nodes in the draft.
#[derive(Default)]
pub(super) struct Labels<'x> {
    pub places: Vec<Element<'x>>,
    /// A transition that TAPAAL's components share has an element in each.
    pub transitions: Vec<(TransitionId, Element<'x>)>,
    pub arcs: Vec<LabelledArc<'x>>,
}

pub(super) struct LabelledArc<'x> {
    pub place: PlaceId,
    pub transition: TransitionId,
    pub kind: ArcKind,
    pub inscription: Option<Element<'x>>,
    /// A plain number, which TAPAAL writes beside the inscription.
    pub weight: Option<Tokens>,
    pub span: Span,
}

/// The refusal of colours of some other kind.
pub(super) fn refusal(span: Span, sign: &str) -> Problem {
    let message = format!(
        "this is a coloured net ({sign}), but only PNML's symmetric nets and TAPAAL's are unfolded; \
         unfold it in its own tool"
    );
    Problem::error(Code::Unsupported, span, message)
}

/// Fails where the whole file is refused. An error in one label is left in the draft, which then stays folded.
pub(super) fn unfold<'x>(
    root: Element<'x>,
    labels: &Labels<'x>,
    draft: &mut Draft,
) -> Result<Option<Origins>, Problem> {
    let mut signature = sorts::Signature::of(root)?;
    let net = net::Net::compile(labels, &mut signature, draft)?;
    if draft.problems.has_errors() {
        return Ok(None);
    }
    let reach = reach::explore(&net).map_err(|stop| stop.problem(&draft.map))?;
    unfolded::write(&net, reach, &signature, draft).map(Some)
}
