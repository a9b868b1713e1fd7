use super::Graph;
use crate::draft::ArcKind;

/// Graphviz reads escapes such as `\N`, and entities such as `&lt;`, inside a label.
fn quoted(text: &str) -> String {
    format!(
        "\"{}\"",
        text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
    )
}

pub(super) fn write(graph: &Graph) -> String {
    let mut text = format!("digraph {} {{\n", quoted(graph.name));
    text += "  rankdir=LR;\n  node [fontname=Helvetica, fontsize=11];\n  edge [fontname=Helvetica, fontsize=11];\n";
    for vertex in &graph.vertices {
        let (shape, fill) = match vertex.tokens {
            Some(tokens) => {
                let inside = vertex.count().unwrap_or_else(|| "•".repeat(tokens as usize));
                let caption = quoted(&vertex.caption());
                (format!("shape=circle, fixedsize=true, width=0.45, label=\"{inside}\", xlabel={caption}"), "white")
            }
            None => (format!("shape=box, height=0.3, label={}", quoted(vertex.name)), "gray85"),
        };
        let fill = if vertex.is_lit { "\"#ffd9b3\", color=\"#d55e00\", penwidth=2" } else { fill };
        text += &format!("  {} [{shape}, style=filled, fillcolor={fill}];\n", vertex.id);
    }
    for edge in &graph.edges {
        let head = match edge.kind {
            ArcKind::Test => Some("arrowhead=dot".to_owned()),
            ArcKind::Inhibitor => Some("arrowhead=odot".to_owned()),
            ArcKind::Input | ArcKind::Output => None,
        };
        let style: Vec<String> =
            head.into_iter().chain((edge.weight != 1).then(|| format!("label={}", edge.weight))).collect();
        let style = if style.is_empty() { String::new() } else { format!(" [{}]", style.join(", ")) };
        text += &format!("  {} -> {}{style};\n", graph.vertices[edge.from].id, graph.vertices[edge.to].id);
    }
    text + "}\n"
}
