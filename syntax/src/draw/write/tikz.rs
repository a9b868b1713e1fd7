use super::IsLit;
use crate::draw::drawing::{Drawing, DrawnArc, DrawnNode, Fate, Head, Shape};
use crate::draw::geometry::Point;
use crate::draw::graph::{PLACE_RADIUS, TRANSITION_HALF};
use crate::draw::text::{Anchor, FONT_SIZE, LINE_HEIGHT, Label};

/// Text is set in 8 pt, and the rest is a little larger than that asks for, since TeX's letters are a little wider.
const POINTS_PER_PIXEL: f64 = 8.4 / FONT_SIZE;
/// TeX cannot count past 16,383 pt, so a larger picture is scaled down.
const LARGEST_POINTS: f64 = 14_000.0;

const OPENING: &str = r"% Compile this file alone, or \input it after \usepackage{tikz} and \usetikzlibrary{petri}.
\ifdefined\tikzpicture\let\petrelend\relax\else
  \documentclass{article}\usepackage[papersize={PAPER}, margin=4pt]{geometry}
  \usepackage{tikz}\usetikzlibrary{petri}\pagestyle{empty}\def\petrelend{\end{document}}\begin{document}\centering
\fi
\begin{tikzpicture}[x=1pt, y=1pt, >=stealth, semithick, font=\sffamily\fontsize{8}{LEADING}\selectfont,
  words/.style={inner sep=0pt, fill=white, fill opacity=0.85, text opacity=1},
  guard/.style={circle, draw, inner sep=1.6pt, pos=1},
  lit/.style={draw=orange!80!black, fill=orange!30, very thick},
  marking/.style={draw, semithick, rounded corners=5pt, inner sep=0pt, align=center},
  part/.style={draw=cyan!40!blue!60!black, fill=cyan!60!blue!12, inner sep=0pt, align=center},
  terminal/.style={fill=cyan!60!blue!16}, dead/.style={lit, sharp corners}, start/.style={double, double distance=1pt},
";

/// Pdflatex reads these letters with its default fonts.
const LATIN: &str = "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿŒœČčĆćĚěŁłŃńŘřŚśŠšŻżŹźŽžŐőŰűĞğŞş";
const GREEK: [&str; 25] = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "mathit{o}",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
];

/// Turns the drawing's pixels into TikZ's points, whose y goes up.
struct Paper {
    middle: Point,
    scale: f64,
}

impl Paper {
    fn at(&self, point: Point) -> String {
        format!("({:.1}, {:.1})", (point.x - self.middle.x) * self.scale, (self.middle.y - point.y) * self.scale)
    }

    fn node(&self, node: &DrawnNode, is_lit: bool) -> String {
        let (style, inside) = match node.shape {
            Shape::Place { tokens, .. } if (1..=Shape::DOTS).contains(&tokens) => {
                (format!("place, tokens={tokens}"), String::new())
            }
            Shape::Place { .. } => ("place".to_owned(), node.shape.count().unwrap_or_default()),
            Shape::Part { .. } => {
                let size = node.frame.half * (2.0 * POINTS_PER_PIXEL);
                (format!("part, minimum width={:.1}pt, minimum height={:.1}pt", size.x, size.y), lines(&node.label))
            }
            Shape::Transition { .. } => ("transition".to_owned(), String::new()),
            Shape::State { is_start, fate, .. } => {
                let size = node.frame.half * (2.0 * POINTS_PER_PIXEL);
                let fate = match fate {
                    Fate::Open => "",
                    Fate::Terminal => ", terminal",
                    Fate::Dead => ", dead",
                };
                let start = if is_start { ", start" } else { "" };
                (
                    format!("marking{fate}{start}, minimum width={:.1}pt, minimum height={:.1}pt", size.x, size.y),
                    lines(&node.label),
                )
            }
        };
        let lit = if is_lit { ", lit" } else { "" };
        let silent = if node.is_silent { ", fill=black" } else { "" };
        let outside = if node.is_outside { ", densely dashed" } else { "" };
        format!(
            "  \\node[{style}{lit}{silent}{outside}] ({}) at {} {{{inside}}};\n",
            node.shape.id(),
            self.at(node.frame.centre)
        )
    }

    fn arc(&self, arc: &DrawnArc, [from, to]: [String; 2]) -> String {
        let heading = arc.heading();
        let guard = |fill| {
            ("", format!(" node[guard, fill={fill}, anchor={:.0}] {{}}", (-heading.y).atan2(heading.x).to_degrees()))
        };
        let (arrow, head) = match arc.head {
            Head::Dot => guard("black"),
            Head::Ring => guard("white"),
            Head::Arrow => ("[->]", String::new()),
        };
        if arc.is_straight() {
            return format!("  \\draw{arrow} ({from}) -- ({to}){head};\n");
        }
        let piece = |three: &[Point]| {
            format!(" .. controls {} and {} .. {}", self.at(three[0]), self.at(three[1]), self.at(three[2]))
        };
        let pieces: String = arc.curve[1..].chunks(3).map(piece).collect();
        format!("  \\draw{arrow} {}{pieces}{head}; % {from} to {to}\n", self.at(arc.curve[0]))
    }

    fn label(&self, label: &Label) -> String {
        let (anchor, align) = match label.anchor {
            Anchor::Start => (", anchor=west", "left"),
            Anchor::Middle => ("", "center"),
            Anchor::End => (", anchor=east", "right"),
        };
        let align = if label.lines.len() > 1 { format!(", align={align}") } else { String::new() };
        let leader = label
            .leader
            .map(|foot| format!("  \\draw[dotted] {} -- {};\n", self.at(foot), self.at(label.frame.centre)));
        format!(
            "{}  \\node[words{anchor}{align}] at {} {{{}}};\n",
            leader.unwrap_or_default(),
            self.at(label.hook()),
            lines(label)
        )
    }
}

pub(super) fn write(drawing: &Drawing, is_lit: IsLit) -> String {
    let size = drawing.bounds.half * 2.0;
    let paper =
        Paper { middle: drawing.bounds.centre, scale: POINTS_PER_PIXEL.min(LARGEST_POINTS / size.x.max(size.y)) };
    // The margin allows for fonts wider than the layout measures.
    let sheet = size * paper.scale + Point::new(24.0, 12.0);
    let mut text = OPENING
        .replace("PAPER", &format!("{:.0}pt, {:.0}pt", sheet.x, sheet.y))
        .replace("LEADING", &format!("{:.1}", LINE_HEIGHT * POINTS_PER_PIXEL));
    let [place, transition] = [PLACE_RADIUS, TRANSITION_HALF].map(|half| 2.0 * half * POINTS_PER_PIXEL);
    text += &format!("  every place/.style={{minimum size={place:.1}pt, inner sep=0pt, semithick}},\n");
    if paper.scale < POINTS_PER_PIXEL {
        // The nodes and their names shrink with the distances, or they would cover each other.
        let factor = paper.scale / POINTS_PER_PIXEL;
        text += &format!("  nodes={{scale={factor:.3}}}, token distance={:.2}ex,\n", 1.5 * factor);
    }
    text += &format!("  every transition/.style={{minimum size={transition:.1}pt, semithick, fill=black!15}}]\n");
    for [low, high] in drawing.nodes.iter().filter_map(|node| Some(node.extent?.corners())) {
        text += &format!("  \\path[part, fill opacity=0.3] {} rectangle {};\n", paper.at(low), paper.at(high));
    }
    text.extend(drawing.nodes.iter().map(|node| paper.node(node, is_lit(node))));
    text.extend(
        drawing.arcs.iter().map(|arc| paper.arc(arc, [arc.from, arc.to].map(|end| drawing.nodes[end].shape.id()))),
    );
    let names =
        drawing.nodes.iter().filter(|node| node.shape.node().is_some() && !node.is_silent).map(|node| &node.label);
    text.extend(names.chain(drawing.arcs.iter().filter_map(|arc| arc.label.as_ref())).map(|label| paper.label(label)));
    text + "\\end{tikzpicture}%\n\\petrelend\n"
}

/// The strut gives all lines one height, and keeps a bracket after `\\` from being read as its argument.
fn lines(label: &Label) -> String {
    label.lines.iter().map(|line| format!("\\strut{{}}{}", escape(line))).collect::<Vec<_>>().join("\\\\")
}

fn escape(name: &str) -> String {
    let escape = |character: char| match character {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{character}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' | '>' | '|' => format!("${character}$"),
        '"' => "\\texttt{\\char34}".into(),
        // These form ligatures, such as `--` and "?`".
        '-' | '`' => format!("{{}}{character}{{}}"),
        '…' => "\\dots{}".into(),
        '×' => "$\\times$".into(),
        '·' => "$\\cdot$".into(),
        '∅' => "$\\emptyset$".into(),
        'α'..='ω' => format!("$\\{}$", GREEK[character as usize - 'α' as usize]),
        _ if character.is_ascii() || LATIN.contains(character) => character.into(),
        _ => format!("{{\\ifdefined\\Umathcode {character}\\else[U+{:04X}]\\fi}}", u32::from(character)),
    };
    name.chars().map(escape).collect()
}
