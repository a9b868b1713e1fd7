use super::{GUARD_RADIUS, IsLit};
use crate::draw::drawing::{Drawing, DrawnArc, DrawnNode, Fate, Head, Shape};
use crate::draw::geometry::{Point, Rectangle};
use crate::draw::text::{Anchor, FONT_SIZE, LINE_HEIGHT, Label, Text};
use crate::xml::escape;

const LIT: &str = "fill=\"#ffd9b3\" stroke=\"#d55e00\" stroke-width=\"2.4\"";
const LIT_SILENT: &str = "fill=\"black\" stroke=\"#d55e00\" stroke-width=\"3.4\"";
const BOX: &str = "fill=\"#e3ecf6\" stroke=\"#5b7fa6\"";
const FRAME: &str = "class=\"frame\" fill=\"#5b7fa6\" fill-opacity=\"0.06\" stroke=\"#5b7fa6\"";

pub(super) fn write(drawing: &Drawing, is_lit: IsLit) -> String {
    let (corner, size) = (drawing.bounds.corners()[0], drawing.bounds.half * 2.0);
    let mut lines = vec![
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" viewBox=\"{:.1} {:.1} {:.1} {:.1}\"",
            size.x, size.y, corner.x, corner.y, size.x, size.y
        ),
        format!(
            "     font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">"
        ),
        format!("<title>{}</title>", escape(&drawing.name)),
        rectangle(drawing.bounds, "fill=\"white\""),
        "<g stroke=\"black\" stroke-width=\"1.1\">".to_owned(),
    ];
    lines.extend(drawing.nodes.iter().filter_map(|node| Some(rectangle(node.extent?, FRAME))));
    lines.extend(drawing.arcs.iter().map(|arc| format!("<g class=\"arc\">{}</g>", line(arc))));
    // Labels come after all lines, so that a line which has to pass one goes behind it.
    for label in drawing.arcs.iter().filter_map(|arc| arc.label.as_ref()) {
        let leader = label.leader.map(|foot| {
            format!("<path d=\"M{} L{}\" stroke-dasharray=\"1 2\"/>", pair(foot), pair(label.frame.centre))
        });
        lines.push(format!("<g class=\"weight\">{}{}{}</g>", leader.unwrap_or_default(), backing(label), text(label)));
    }
    lines.extend(drawing.nodes.iter().map(|drawn| node(drawn, is_lit(drawn))));
    lines.join("\n") + "\n</g>\n</svg>\n"
}

fn pair(point: Point) -> String {
    format!("{:.1},{:.1}", point.x, point.y)
}

fn circle(centre: Point, radius: f64, style: &str) -> String {
    format!("<circle cx=\"{:.1}\" cy=\"{:.1}\" r=\"{radius}\" {style}/>", centre.x, centre.y)
}

fn rectangle(frame: Rectangle, style: &str) -> String {
    let (corner, size) = (frame.corners()[0], frame.half * 2.0);
    format!(
        "<rect x=\"{:.1}\" y=\"{:.1}\" width=\"{:.1}\" height=\"{:.1}\" {style}/>",
        corner.x, corner.y, size.x, size.y
    )
}

/// A patch of paper behind a label. An outline round the letters would do, but not in every program that reads SVG.
fn backing(label: &Label) -> String {
    let [low, high] = label.frame.grown(0.0, -1.5).corners();
    format!(
        "<path d=\"M{} H{:.1} V{:.1} H{:.1} Z\" fill=\"white\" fill-opacity=\"0.85\" stroke=\"none\"/>",
        pair(low),
        high.x,
        high.y,
        low.x
    )
}

fn text(label: &Label) -> String {
    let x = label.hook().x;
    let baseline = |line: usize| label.frame.corners()[0].y + (line as f64 + 0.5) * LINE_HEIGHT + 0.34 * FONT_SIZE;
    let span = |(index, line): (usize, &String)| {
        format!("<tspan x=\"{x:.1}\" y=\"{:.1}\">{}</tspan>", baseline(index), escape(line))
    };
    let content: String = match &label.lines[..] {
        [line] => escape(line),
        lines => lines.iter().enumerate().map(span).collect(),
    };
    let anchor = match label.anchor {
        Anchor::Start => " text-anchor=\"start\"",
        Anchor::Middle => "",
        Anchor::End => " text-anchor=\"end\"",
    };
    format!("<text x=\"{x:.1}\" y=\"{:.1}\"{anchor} fill=\"black\" stroke=\"none\">{content}</text>", baseline(0))
}

fn line(arc: &DrawnArc) -> String {
    let (tip, heading, shaft) = (arc.tip(), arc.heading(), arc.shaft());
    let head = match arc.head {
        Head::Dot => circle(tip - heading * GUARD_RADIUS, GUARD_RADIUS - 0.5, "fill=\"black\""),
        Head::Ring => circle(tip - heading * (GUARD_RADIUS + 0.5), GUARD_RADIUS, "fill=\"white\""),
        Head::Arrow => {
            let (base, wing) = (tip - heading * 10.0, heading.normal() * 3.6);
            let corners = [tip, base + wing, tip - heading * 7.5, base - wing].map(pair).join(" ");
            format!("<polygon points=\"{corners}\" stroke=\"none\"/>")
        }
    };
    let controls: Vec<String> = shaft[1..].iter().copied().map(pair).collect();
    format!("<path d=\"M{} C{}\" fill=\"none\"/>{head}", pair(shaft[0]), controls.join(" "))
}

fn node(node: &DrawnNode, is_lit: bool) -> String {
    let dashes = if node.is_outside { " stroke-dasharray=\"5 2.5\"" } else { "" };
    let style = |fill: &str| match (is_lit, node.is_silent) {
        (true, true) => format!("{LIT_SILENT}{dashes}"),
        (true, false) => format!("{LIT}{dashes}"),
        (false, _) => format!("fill=\"{fill}\" stroke-width=\"1.4\"{dashes}"),
    };
    let (class, shape) = match node.shape {
        Shape::Place { tokens, .. } => (
            "place".to_owned(),
            circle(node.frame.centre, node.frame.half.x, &style("white"))
                + &inside(node, tokens)
                + &backing(&node.label),
        ),
        Shape::Part { .. } => ("part".to_owned(), rectangle(node.frame, BOX)),
        Shape::Transition { .. } if node.is_silent => {
            ("transition silent".to_owned(), rectangle(node.frame, &style("black")))
        }
        Shape::Transition { .. } => {
            ("transition".to_owned(), rectangle(node.frame, &style("#d9d9d9")) + &backing(&node.label))
        }
        Shape::State { is_start, fate, .. } => state(node.frame, is_start, fate),
    };
    let words = if node.is_silent { String::new() } else { text(&node.label) };
    let is_whole = node.label.lines.len() == 1 && node.label.lines[0].starts_with(&node.name);
    let title = if is_whole { String::new() } else { format!("<title>{}</title>", escape(&node.name)) };
    format!("<g id=\"{}\" class=\"{class}\">{shape}{words}{title}</g>", node.shape.id())
}

/// The tokens of a place.
fn inside(node: &DrawnNode, tokens: i64) -> String {
    let dot = |number: i64| {
        let spread = if tokens == 1 { 0.0 } else { 3.6 + tokens as f64 };
        let degrees = -90.0 + 360.0 * (number as f64 + if tokens % 2 == 0 { 0.5 } else { 0.0 }) / tokens as f64;
        circle(node.frame.centre + Point::towards(degrees) * spread, 3.6, "stroke=\"none\"")
    };
    match node.shape.count() {
        Some(count) => text(&Text::new(vec![count]).label(node.frame.centre, Anchor::Middle)),
        None => (0..tokens).map(dot).collect(),
    }
}

/// The classes and the frame of a state. Each kind differs in more than colour, for the sake of a printed sheet.
fn state(frame: Rectangle, is_start: bool, fate: Fate) -> (String, String) {
    let (class, style) = match fate {
        Fate::Open => ("", "rx=\"9\" fill=\"white\""),
        Fate::Terminal => (" terminal", "rx=\"9\" fill=\"#d6e6f5\""),
        Fate::Dead => (" dead", LIT),
    };
    let inner = rectangle(
        frame.grown(-2.5, -2.5),
        if fate == Fate::Dead { "fill=\"none\"" } else { "rx=\"6.5\" fill=\"none\"" },
    );
    let (start, inner) = if is_start { (" start", inner.as_str()) } else { ("", "") };
    (format!("state{start}{class}"), rectangle(frame, style) + inner)
}
