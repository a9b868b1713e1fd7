use super::geometry::Point;
use super::scene::{FONT_SIZE, PLACE_RADIUS, Route, Scene, TRANSITION_HALF};
use super::{Graph, Vertex};
use crate::draft::ArcKind;
use crate::xml::escape;

const PIXELS_PER_POINT: f64 = 1.6;

/// SVG's y goes down.
fn pair(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, -point.y)
}

fn circle(centre: Point, radius: f64, style: &str) -> String {
    format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" {style}/>", centre.x, -centre.y)
}

fn label(centre: Point, text: &str) -> String {
    let (x, baseline) = (centre.x, 0.33 * FONT_SIZE - centre.y);
    format!("<text x=\"{x:.1}\" y=\"{baseline:.1}\" fill=\"black\" stroke=\"none\">{}</text>", escape(text))
}

pub(super) fn write(graph: &Graph, scene: &Scene) -> String {
    let (corner, size) =
        (scene.bounds.centre + Point::new(-scene.bounds.half.x, scene.bounds.half.y), scene.bounds.half * 2.0);
    let (left, top, pixels) = (corner.x, -corner.y, size * PIXELS_PER_POINT);
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" viewBox=\"{left:.1} {top:.1} {:.1} {:.1}\"",
            pixels.x, pixels.y, size.x, size.y
        ),
        format!("     font-family=\"Helvetica, Arial, sans-serif\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">"),
        format!("<title>{}</title>", escape(graph.name)),
        format!(
            "<rect x=\"{left:.1}\" y=\"{top:.1}\" width=\"{:.1}\" height=\"{:.1}\" fill=\"white\"/>",
            size.x, size.y
        ),
        "<g stroke=\"black\" stroke-width=\"0.7\">".to_owned(),
    ];
    for (edge, route) in graph.edges.iter().zip(&scene.routes) {
        let weight = route.weight.map(|room| label(room.centre, &edge.weight.to_string())).unwrap_or_default();
        lines.push(format!("<g class=\"arc\">{}{weight}</g>", arc(route, edge.kind)));
    }
    for ((vertex, &centre), (_, caption)) in graph.vertices.iter().zip(&scene.centres).zip(&scene.captions) {
        let class = if vertex.tokens.is_some() { "place" } else { "transition" };
        let (shape, caption) = (node(vertex, centre), label(caption.centre, &vertex.caption()));
        lines.push(format!("<g id=\"{}\" class=\"{class}\">{shape}{caption}</g>", vertex.id));
    }
    lines.join("\n") + "\n</g>\n</svg>\n"
}

fn arc(route: &Route, kind: ArcKind) -> String {
    let ([start, first, second, tip], heading) = (route.curve.0, route.curve.heading());
    let head = match kind {
        ArcKind::Test => circle(tip - heading * 2.2, 2.0, "fill=\"black\""),
        ArcKind::Inhibitor => circle(tip - heading * 2.6, 2.4, "fill=\"white\""),
        ArcKind::Input | ArcKind::Output => {
            let (base, wing) = (tip - heading * 6.0, heading.normal() * 2.2);
            let corners = [tip, base + wing, tip - heading * 4.5, base - wing].map(pair).join(" ");
            format!("<polygon points=\"{corners}\" stroke=\"none\"/>")
        }
    };
    let controls = [first, second, tip - heading * 3.0].map(pair).join(" ");
    format!("<path d=\"M{} C{controls}\" fill=\"none\"/>{head}", pair(start))
}

fn node(vertex: &Vertex, centre: Point) -> String {
    let style = |fill| match vertex.is_lit {
        true => "fill=\"#ffd9b3\" stroke=\"#d55e00\" stroke-width=\"1.6\"".to_owned(),
        false => format!("fill=\"{fill}\" stroke-width=\"0.9\""),
    };
    let Some(tokens) = vertex.tokens else {
        let (x, y, side) = (centre.x - TRANSITION_HALF, -centre.y - TRANSITION_HALF, 2.0 * TRANSITION_HALF);
        return format!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{side}\" height=\"{side}\" {}/>", style("#d9d9d9"));
    };
    let dot = |number: i64| {
        let spread = if tokens == 1 { 0.0 } else { 2.0 + 0.6 * tokens as f64 };
        let degrees = 90.0 + 360.0 * (number as f64 + if tokens % 2 == 0 { 0.5 } else { 0.0 }) / tokens as f64;
        circle(centre + Point::towards(degrees) * spread, 2.1, "stroke=\"none\"")
    };
    let inside = vertex.count().map_or_else(|| (0..tokens).map(dot).collect(), |count| label(centre, &count));
    circle(centre, PLACE_RADIUS, &style("white")) + &inside
}
