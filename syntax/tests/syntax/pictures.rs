use petrel_net::Node;
use petrel_syntax::Format::{Petri, Tina};
use petrel_syntax::draw::{Fate, LayoutOptions, StateGraph, lay_out};
use petrel_syntax::{Picture, draw};

use crate::{LAUNDRY, net};

#[test]
fn the_svg_has_every_node_apart_and_on_the_page() {
    let svg = draw(&net(LAUNDRY, Petri), Picture::Svg, &[Node::Place(2)]).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let of_class = |class| document.descendants().filter(move |node| node.attribute("class") == Some(class));
    assert_eq!(["place", "transition", "arc"].map(|class| of_class(class).count()), [9, 7, 20]);
    let page: Vec<f64> =
        document.root_element().attribute("viewBox").unwrap().split(' ').map(|n| n.parse().unwrap()).collect();
    let circles: Vec<_> = of_class("place").map(|place| place.first_child().unwrap()).collect();
    let centres: Vec<[f64; 2]> =
        circles.iter().map(|c| ["cx", "cy"].map(|axis| c.attribute(axis).unwrap().parse().unwrap())).collect();
    for (position, &[x, y]) in centres.iter().enumerate() {
        assert!(
            (page[0] + 10.0..page[0] + page[2] - 10.0).contains(&x)
                && (page[1] + 10.0..page[1] + page[3] - 10.0).contains(&y)
        );
        assert!(centres[..position].iter().all(|[a, b]| (a - x).hypot(b - y) > 40.0));
        assert_eq!(circles[position].attribute("fill") != Some("white"), position == 2);
    }
}

#[test]
fn names_stay_text() {
    let net = net(r#"pl {<b>&lt;"\\N $x_1\}%τ名} (1K) -> t*2 t?1 t?-3"#, Tina);
    let svg = draw(&net, Picture::Svg, &[]).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some(r#"<b>&lt;"\N $x_1}%τ名 (1000)"#)));
    insta::assert_snapshot!(draw(&net, Picture::Dot, &[]).unwrap());
    let tikz = draw(&net, Picture::Tikz, &[]).unwrap();
    assert!(tikz.contains(r"{\strut{}$<$b$>$\&lt;\texttt{\char34}\textbackslash{}N \$x\_1\}\%$\tau${\ifdefined\Umathcode 名\else[U+540D]\fi} (1000)}"));
}

#[test]
fn a_net_too_large_to_lay_out_is_left_to_graphviz() {
    let large = net("for i in 0..501 { place p[i] }", Petri);
    assert!(draw(&large, Picture::Svg, &[]).unwrap_err().to_string().contains("DOT"));
    assert!(draw(&large, Picture::Dot, &[]).unwrap().contains("p[500]"));
}

#[test]
fn a_silent_transition_is_black_and_nameless_and_a_label_is_shown() {
    let text = r#"place a = 1; trans skip "": a -> a; trans pay_2 "pay": a -> a; trans t7 "ship": a -> a"#;
    let document = crate::read(text, Petri);
    let mut options = LayoutOptions::default();
    options.map = Some(&document.map);
    let drawing = lay_out(document.net.as_ref().unwrap(), &options).unwrap().drawing;
    assert_eq!(
        drawing.nodes.iter().map(|node| node.label.lines.concat()).collect::<Vec<_>>(),
        ["a", "", "pay", "t7: ship"]
    );
    let black = [
        (Picture::Svg, "id=\"t0\"", "fill=\"black\""),
        (Picture::Tikz, "(t0) at", "fill=black"),
        (Picture::Dot, "t0 [", "fillcolor=black"),
    ];
    for (picture, node, fill) in black {
        assert!(
            drawing.write(picture, &[]).lines().any(|line| line.contains(node) && line.contains(fill)),
            "{picture:?}"
        );
    }
    assert!(!drawing.write(Picture::Tikz, &[]).contains("skip"));
}

#[test]
fn a_very_wide_picture_shrinks_with_its_nodes_to_what_tex_can_measure() {
    let name = "a_long_name_of_a_node";
    let chain =
        format!("place {name}[0]; for i in 0..200 {{ place {name}[i + 1]; trans t[i]: {name}[i] -> {name}[i + 1] }}");
    let tikz = draw(&net(&chain, Petri), Picture::Tikz, &[]).unwrap();
    let number = |after: &str| after.split([',', '}']).next().unwrap().parse::<f64>().unwrap();
    let mut xs: Vec<f64> = tikz.split(") at (").skip(1).map(number).collect();
    xs.sort_by(f64::total_cmp);
    let place = 22.0 * number(tikz.split_once("nodes={scale=").unwrap().1);
    assert!(xs[400] - xs[0] < 16_000.0 && xs.windows(2).all(|pair| pair[1] - pair[0] > 2.0 * place));
}

#[test]
fn the_smallest_nets_can_be_drawn() {
    for text in ["", "place a", "place a, b"] {
        assert!(!draw(&net(text, Petri), Picture::Svg, &[]).unwrap().contains("NaN"));
    }
}

#[test]
fn all_three_formats_show_the_one_layout() {
    let net = net(LAUNDRY, Petri);
    let drawing = lay_out(&net, &LayoutOptions::default()).unwrap().drawing;
    let [svg, dot, tikz] = [Picture::Svg, Picture::Dot, Picture::Tikz].map(|picture| draw(&net, picture, &[]).unwrap());
    let in_tikz = |id: usize| -> Vec<f64> {
        let after = tikz.split_once(&format!("(p{id}) at (")).unwrap().1;
        after.split_once(')').unwrap().0.split(", ").map(|number| number.parse().unwrap()).collect()
    };
    for id in net.place_ids() {
        let (centre, offset) =
            (drawing.nodes[id].frame.centre, drawing.nodes[id].frame.centre - drawing.nodes[0].frame.centre);
        assert!(
            svg.contains(&format!(r#"<g id="p{id}" class="place"><circle cx="{:.1}" cy="{:.1}""#, centre.x, centre.y))
        );
        let line = dot.lines().find(|line| line.starts_with(&format!("  p{id} ["))).unwrap();
        assert!(line.contains(&format!(r#" pos="{:.1},{:.1}""#, centre.x, 0.0 - centre.y)), "{line}");
        let (x, y) = (in_tikz(id)[0] - in_tikz(0)[0], in_tikz(0)[1] - in_tikz(id)[1]);
        assert!((x - offset.x * 8.4 / 13.0).hypot(y - offset.y * 8.4 / 13.0) < 0.2);
    }
}

#[test]
fn the_start_and_the_ends_of_a_state_graph_stand_out() {
    let mut graph = StateGraph::new("g");
    let states = [("a", Fate::Open), ("<b>", Fate::Terminal), ("ω*c", Fate::Dead)];
    let [start, kept, dead] = states.map(|(part, fate)| graph.state(vec![part.to_owned()], fate));
    for (from, transition, to) in [(start, "t", kept), (start, "u", kept), (kept, "v", kept), (start, "w", dead)] {
        graph.step(from, transition, to);
    }
    let drawing = graph.lay_out().unwrap();
    let svg = drawing.write(Picture::Svg, &[]);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let classes: Vec<_> = document
        .descendants()
        .filter_map(|node| node.attribute("class"))
        .filter(|class| class.starts_with("state"))
        .collect();
    assert_eq!(classes, ["state start", "state terminal", "state dead"]);
    assert!(svg.contains(">t, u<") && svg.contains(">&lt;b&gt;<"));
    let (tikz, dot) = (drawing.write(Picture::Tikz, &[]), drawing.write(Picture::Dot, &[]));
    assert!(
        ["marking, start,", "marking, terminal,", "marking, dead,", r"$\omega$*c"]
            .iter()
            .all(|part| tikz.contains(part))
    );
    assert_eq!((dot.matches("peripheries=2").count(), dot.matches(" -> ").count()), (1, 3));
}
