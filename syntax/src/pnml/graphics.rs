//! Where the tool that saved the file had drawn each node.

use crate::index::SavedPosition;
use crate::xml::Element;

/// The standard's `graphics/position`, or TAPAAL's attributes. A position that cannot be read counts as none,
/// since it has no bearing on the net.
pub(super) fn position(node: Element) -> Option<SavedPosition> {
    let standard = node.child("graphics").and_then(|graphics| graphics.child("position"));
    let (holder, names) = standard.map_or((node, ["positionX", "positionY"]), |position| (position, ["x", "y"]));
    let coordinate = |name| {
        let number: f32 = holder.attribute(name)?.trimmed().replace(',', ".").parse().ok()?;
        number.is_finite().then_some(number)
    };
    Some(SavedPosition { x: coordinate(names[0])?, y: coordinate(names[1])?, page: node.parent_number() })
}
