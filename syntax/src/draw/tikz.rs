use super::Graph;
use super::geometry::Point;
use super::scene::{PLACE_RADIUS, Scene, TRANSITION_HALF};
use crate::draft::ArcKind;

const OPENING: &str = r"% Compile this file alone, or \input it after \usepackage{tikz} and \usetikzlibrary{petri}.
\ifdefined\tikzpicture\let\petrelend\relax\else
  \documentclass{article}\usepackage[papersize={PAPER}, margin=4pt]{geometry}
  \usepackage{tikz}\usetikzlibrary{petri}\pagestyle{empty}\def\petrelend{\end{document}}\begin{document}\centering
\fi
\begin{tikzpicture}[x=1pt, y=1pt, >=stealth, font=\footnotesize,
  every label/.style={inner sep=1pt}, label distance=1pt,
  guard/.style={circle, draw, inner sep=1.5pt, pos=1},
  lit/.style={draw=orange!80!black, fill=orange!30, very thick},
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

pub(super) fn write(graph: &Graph, scene: &Scene) -> String {
    let (place, transition) = (2.0 * PLACE_RADIUS, 2.0 * TRANSITION_HALF);
    // The margin allows for fonts wider than the scene guesses.
    let paper = scene.bounds.half * 2.0 + Point::new(40.0, 20.0);
    let mut text = OPENING.replace("PAPER", &format!("{:.0}pt, {:.0}pt", paper.x, paper.y));
    text += &format!("  every place/.style={{minimum size={place}pt, semithick}},\n");
    text += &format!("  every transition/.style={{minimum size={transition}pt, semithick, fill=black!15}}]\n");
    for ((vertex, centre), (degrees, _)) in graph.vertices.iter().zip(&scene.centres).zip(&scene.captions) {
        let count = vertex.count();
        let style = match vertex.tokens {
            None => "transition".to_owned(),
            Some(tokens) if tokens > 0 && count.is_none() => format!("place, tokens={tokens}"),
            Some(_) => "place".to_owned(),
        };
        let (lit, caption) = (if vertex.is_lit { ", lit" } else { "" }, escape(&vertex.caption()));
        let (id, x, y, count) = (&vertex.id, centre.x, centre.y, count.unwrap_or_default());
        text += &format!(
            "  \\node[{style}{lit}, label={{{degrees}:{{{caption}}}}}] ({id}) at ({x:.1}, {y:.1}) {{{count}}};\n"
        );
    }
    for (edge, route) in graph.edges.iter().zip(&scene.routes) {
        let guard =
            |fill| ("", format!(" node[guard, fill={fill}, anchor={:.0}] {{}}", route.curve.heading().degrees()));
        let (arrow, head) = match edge.kind {
            ArcKind::Test => guard("black"),
            ArcKind::Inhibitor => guard("white"),
            ArcKind::Input | ArcKind::Output => ("[->]", String::new()),
        };
        let bend = if route.bend == 0 { String::new() } else { format!("[bend left={}]", route.bend) };
        let weight = route.weight.map(|room| {
            let side = (route.curve.at(0.5) - room.centre).degrees();
            format!(" node[anchor={side:.0}, inner sep=1.5pt] {{{}}}", edge.weight)
        });
        let (from, to, weight) =
            (&graph.vertices[edge.from].id, &graph.vertices[edge.to].id, weight.unwrap_or_default());
        text += &format!("  \\draw{arrow} ({from}) to{bend}{weight}{head} ({to});\n");
    }
    text + "\\end{tikzpicture}%\n\\petrelend\n"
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
        'α'..='ω' => format!("$\\{}$", GREEK[character as usize - 'α' as usize]),
        _ if character.is_ascii() || LATIN.contains(character) => character.into(),
        _ => format!("{{\\ifdefined\\Umathcode {character}\\else[U+{:04X}]\\fi}}", u32::from(character)),
    };
    name.chars().map(escape).collect()
}
