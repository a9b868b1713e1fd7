//! Parts as boxes that open and close.

use std::collections::BTreeSet;

use petrel_net::Node;
use petrel_syntax::Format::Petri;
use petrel_syntax::draw::{Arrangement, Drawing, DrawnNode, Layout, LayoutOptions, Point, Rectangle, Shape, lay_out};
use petrel_syntax::{Document, Picture};

use crate::flaws::{Flaws, flaws};
use crate::read;

const PLANT: &str = "\
module Arm(place from, place to) {
    place rest = 1, holding
    trans grip: from + rest -> holding
    trans drop: holding -> to + rest
}
module Cell(place input, place output) {
    place table, done
    part loader = Arm(input, table)
    trans work: 2*table -> 2*done if output < 3
    part unloader = Arm(done, output)
}
place belt[0] = 4, belt[1], belt[2]
for i in 0..3 { part cell[i] = Cell(belt[i], belt[(i + 1) % 3]) }
trans inspect: -> if cell[0].done >= 1
";

fn number(document: &Document, name: &str) -> usize {
    document.map.parts.iter().position(|part| part.name == name).unwrap()
}

fn drawn(document: &Document, open: &[&str], earlier: &Arrangement, change: impl FnOnce(&mut LayoutOptions)) -> Layout {
    let mut options = LayoutOptions::default();
    (options.map, options.earlier) = (Some(&document.map), earlier.to_string().parse().unwrap());
    options.open_parts = Some(open.iter().map(|name| number(document, name)).collect());
    change(&mut options);
    lay_out(document.net.as_ref().unwrap(), &options).unwrap()
}

fn node<'a>(drawing: &'a Drawing, name: &str) -> &'a DrawnNode {
    drawing.nodes.iter().find(|node| node.name == name).unwrap()
}

fn arcs(drawing: &Drawing) -> Vec<String> {
    drawing
        .arcs
        .iter()
        .map(|arc| format!("{} {:?} {}", drawing.nodes[arc.from].name, arc.head, drawing.nodes[arc.to].name))
        .collect()
}

/// How far one box reaches into the other, and how far out of it.
fn overlap(own: Rectangle, other: Rectangle) -> [f64; 2] {
    let (x, y) = ((own.centre.x - other.centre.x).abs(), (own.centre.y - other.centre.y).abs());
    [
        (own.half.x + other.half.x - x).min(own.half.y + other.half.y - y),
        (x + own.half.x - other.half.x).max(y + own.half.y - other.half.y),
    ]
}

#[test]
fn a_closed_part_is_one_box_with_one_arc_for_each_way() {
    let drawing = drawn(&read(PLANT, Petri), &[], &Arrangement::default(), |_| {}).drawing;
    let labels: Vec<_> = drawing.nodes.iter().map(|node| node.label.lines.join("/")).collect();
    assert_eq!(labels, ["belt[0]", "belt[1]", "belt[2]", "inspect", "cell[0]/Cell", "cell[1]/Cell", "cell[2]/Cell"]);
    let of_first: Vec<_> = arcs(&drawing).into_iter().filter(|arc| arc.contains("cell[0]")).collect();
    assert_eq!(
        of_first,
        ["belt[0] Arrow cell[0]", "belt[1] Ring cell[0]", "cell[0] Arrow belt[1]", "cell[0] Dot inspect"]
    );
}

/// A plant of random shape, with three levels of parts.
fn random_plant(random: &mut fastrand::Rng) -> String {
    let mut text = String::new();
    for (level, inner) in
        [("module A(place x, place y) {", ""), ("module B(place x, place y) {", "A"), ("place x, y", "B")]
    {
        let places: Vec<String> =
            (0..random.usize(0..4)).map(|id| format!("p{}{id}", "q".repeat(random.usize(0..14)))).collect();
        text += &format!("{level}\n");
        text.extend(places.iter().map(|place| format!("place {place}\n")));
        let all: Vec<&str> = places.iter().map(String::as_str).chain(["x", "y"]).collect();
        let (transitions, parts) = (random.usize(0..4), if inner.is_empty() { 0 } else { random.usize(1..4) });
        let mut any = || all[random.usize(..all.len())];
        text.extend((0..transitions).map(|id| format!("trans t{id}: {} -> 2*{}\n", any(), any())));
        text.extend(
            (0..parts).map(|id| format!("part {}{id} = {inner}({}, {})\n", inner.to_lowercase(), any(), any())),
        );
        text += if level.ends_with('{') { "}\n" } else { "" };
    }
    text
}

#[test]
fn a_frame_holds_its_own_nodes_and_no_others_and_every_arc_is_there() {
    for seed in 0..40 {
        let mut random = fastrand::Rng::with_seed(seed);
        let text = random_plant(&mut random);
        let document = read(&text, Petri);
        let mut arrangement = Arrangement::default();
        for _ in 0..3 {
            let open: Vec<&str> =
                document.map.parts.iter().filter(|_| random.u8(..3) > 0).map(|part| &*part.name).collect();
            let layout = drawn(&document, &open, &arrangement, |_| {});
            let drawing = &layout.drawing;
            for (part, extent) in drawing.nodes.iter().filter_map(|node| Some((node, node.extent?))) {
                for other in drawing.nodes.iter().filter(|other| !part.name.starts_with(&format!("{}.", other.name))) {
                    let is_own = other.name == part.name || other.name.starts_with(&format!("{}.", part.name));
                    let [inside, outside] = overlap(other.extent.unwrap_or(other.frame), extent);
                    assert!(
                        if is_own { outside <= 0.0 } else { inside <= 0.0 },
                        "{} and {}\n{text}",
                        part.name,
                        other.name
                    );
                }
            }
            // Parts of one module have the same names inside.
            assert_eq!(Flaws { names_alike: 0, ..flaws(drawing) }, Flaws::default(), "{text}");

            let net = document.net.as_ref().unwrap();
            let stand_in = |node| {
                let name = net.name_of(node);
                let hides = |one: &&DrawnNode| one.extent.is_none() && name.starts_with(&format!("{}.", one.name));
                drawing.nodes.iter().find(hides).map_or(name, |one| &one.name)
            };
            let mut expected = BTreeSet::new();
            for id in net.transition_ids() {
                let own = stand_in(Node::Transition(id));
                expected.extend(net.pre(id).iter().map(|arc| [stand_in(Node::Place(arc.place)), own]));
                expected.extend(net.post(id).iter().map(|arc| [own, stand_in(Node::Place(arc.place))]));
            }
            let mut expected: Vec<_> =
                expected.iter().filter(|[a, b]| a != b).map(|[a, b]| format!("{a} Arrow {b}")).collect();
            let mut found = arcs(drawing);
            [&mut expected, &mut found].into_iter().for_each(|arcs| arcs.sort());
            assert_eq!(found, expected, "{text}");
            arrangement = layout.arrangement;
        }
    }
}

#[test]
fn opening_keeps_the_order_and_closing_puts_everything_back() {
    let document = read(PLANT, Petri);
    let closed = drawn(&document, &[], &Arrangement::default(), |_| {});
    let open = drawn(&document, &["cell[1]", "cell[1].loader"], &closed.arrangement, |_| {});
    assert_eq!(node(&open.drawing, "cell[1].loader.rest").label.lines, ["rest"]);
    let centre = |layout: &Layout, name: &str| {
        let node = node(&layout.drawing, name);
        node.extent.unwrap_or(node.frame).centre
    };
    for (a, b) in closed.drawing.nodes.iter().flat_map(|a| closed.drawing.nodes.iter().map(move |b| (&a.name, &b.name)))
    {
        let (was, now) = (centre(&closed, b) - centre(&closed, a), centre(&open, b) - centre(&open, a));
        assert!([(was.x, now.x), (was.y, now.y)].iter().all(|&(was, now)| was < 0.0 || now >= was - 1.0), "{a}, {b}");
    }
    assert_eq!(drawn(&document, &[], &open.arrangement, |_| {}).drawing, closed.drawing);
}

#[test]
fn a_pin_in_a_part_outlasts_its_closing_and_an_edit() {
    let document = read(PLANT, Petri);
    let first = drawn(&document, &["cell[1]"], &Arrangement::default(), |_| {});
    let (table, work) = (node(&first.drawing, "cell[1].table"), node(&first.drawing, "cell[1].work"));
    let offset = |layout: &Layout| {
        node(&layout.drawing, &table.name).frame.centre - node(&layout.drawing, &work.name).frame.centre
    };
    let spot = Point::new(table.frame.centre.x, first.drawing.bounds.centre.y + first.drawing.bounds.half.y + 50.0);
    let pinned = drawn(&document, &["cell[1]"], &first.arrangement, |options| {
        options.pins.push((table.shape.node().unwrap(), Some(spot)))
    });
    assert_eq!(offset(&pinned), spot - work.frame.centre);

    let shut =
        drawn(&document, &[], &pinned.arrangement, |options| options.part_pins.push((0, Some(Point::new(900.0, 0.0)))));
    assert_eq!(
        (node(&shut.drawing, "cell[0]").frame.centre, node(&shut.drawing, "cell[0]").is_pinned),
        (Point::new(900.0, 0.0), true)
    );
    let edited = read(&PLANT.replace("place table, done", "place table, done\ntrans scrap: done ->"), Petri);
    let again = drawn(&edited, &["cell[1]"], &shut.arrangement, |_| {});
    assert!(offset(&again) == offset(&pinned) && node(&again.drawing, "cell[1].table").is_pinned);
}

#[test]
fn a_part_alone_has_the_nodes_that_it_touches_and_only_its_own_arcs() {
    let document = read(&format!("{PLANT}trans both: belt[0] + cell[0].table -> belt[2]"), Petri);
    let alone = |options: &mut LayoutOptions| options.part = Some(number(&document, "cell[0]"));
    let drawing = drawn(&document, &[], &Arrangement::default(), alone).drawing;
    let outside: Vec<_> = drawing.nodes.iter().filter(|node| node.is_outside).map(|node| &node.name).collect();
    assert_eq!(outside, ["belt[0]", "belt[1]", "inspect", "both"]);
    assert_eq!(drawing.nodes.iter().filter(|node| matches!(node.shape, Shape::Part { .. })).count(), 2);
    assert!(
        arcs(&drawing).contains(&"cell[0].table Arrow both".into())
            && !arcs(&drawing).contains(&"belt[0] Arrow both".into())
    );
    assert_eq!(drawing.write(Picture::Svg, &[]).matches("stroke-dasharray=\"5").count(), 4);
}
