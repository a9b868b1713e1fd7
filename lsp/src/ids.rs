//! The ids by which clients know nodes: "p:" or "t:", and then the name, so that they outlast edits.

use petrel_net::Node;
use petrel_syntax::SourceMap;

pub(crate) fn node_id(map: &SourceMap, node: Node) -> String {
    format!("{}:{}", if matches!(node, Node::Place(_)) { 'p' } else { 't' }, map.node(node).name)
}

pub(crate) fn node_by_id(map: &SourceMap, id: &str) -> Option<Node> {
    match id.split_once(':')? {
        ("p", name) => map.places.iter().position(|place| place.name == name).map(Node::Place),
        ("t", name) => map.transitions.iter().position(|transition| transition.name == name).map(Node::Transition),
        _ => None,
    }
}
