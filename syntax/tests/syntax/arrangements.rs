//! Where the layout puts things, and that they stay there.

use petrel_net::{Net, NetBuilder, Node, Transition};
use petrel_syntax::Format::{Petri, Pnml};
use petrel_syntax::draw::{Arrangement, Fate, Layout, LayoutOptions, Point, StateGraph, Style, lay_out};
use petrel_syntax::{ReadOptions, read};

use crate::flaws::{Blemishes, Flaws, blemishes, flaws, moved, with_transition};
use crate::{LAUNDRY, net};

const WORKFLOW: &str = include_str!("../../../examples/workflow.petri");

fn fresh(net: &Net) -> Layout {
    lay_out(net, &LayoutOptions::default()).unwrap()
}

/// The arrangement goes through its text, as it does between an editor and the server.
fn pinned(earlier: &Layout, net: &Net, pins: &[(Node, Option<Point>)]) -> Layout {
    let mut options = LayoutOptions::default();
    options.earlier = earlier.arrangement.to_string().parse().unwrap();
    options.pins = pins.to_vec();
    lay_out(net, &options).unwrap()
}

fn after(earlier: &Layout, text: &str) -> Layout {
    pinned(earlier, &net(text, Petri), &[])
}

fn centre(layout: &Layout, name: &str) -> Point {
    layout.drawing.nodes.iter().find(|node| node.name == name).unwrap().frame.centre
}

/// The pictures while a text is typed, key by key, after another.
fn typed(first: Layout, start: &str, rest: &str) -> Vec<Layout> {
    let mut layouts = vec![first];
    for (end, _) in rest.char_indices().skip(1).chain([(rest.len(), ' ')]) {
        if let Some(net) = read(&format!("{start}{}", &rest[..end]), Petri, &ReadOptions::default()).net {
            layouts.push(pinned(layouts.last().unwrap(), &net, &[]));
        }
    }
    layouts
}

/// A net of any density, with weights, guards, and names from one letter to far too many.
fn random_net(seed: u64) -> Net {
    let mut random = fastrand::Rng::with_seed(seed);
    let (places, transitions, density) = (random.usize(1..=14), random.usize(0..=12), random.usize(1..=4));
    let longest = [1, 8, 24, 90][random.usize(..4)];
    let name = |random: &mut fastrand::Rng, number: usize| {
        let filler = ["m", "i_", "W", "名"][random.usize(..4)].repeat(random.usize(..longest));
        format!("{filler}{number}{filler}")
    };
    let mut builder = NetBuilder::default();
    (0..places).for_each(|number| _ = builder.place(name(&mut random, number), [0, 1, 7, 123_456][random.usize(..4)]));
    for number in 0..transitions {
        let mut transition = Transition::new(name(&mut random, places + number));
        for _ in 0..random.usize(1..=2 * density) {
            let add = [
                Transition::input,
                Transition::output,
                Transition::input,
                Transition::output,
                Transition::test,
                Transition::inhibitor,
            ];
            transition = add[random.usize(..6)](
                transition,
                random.usize(..places),
                [1, 1, 2, 30, 1_000_000_007][random.usize(..5)],
            );
        }
        builder.transition(transition);
    }
    builder.build().unwrap()
}

#[test]
fn no_picture_breaks_the_rules_and_a_new_transition_moves_nothing() {
    let count = std::env::var("PETREL_CAMPAIGN").map_or(1, |factor| factor.parse().unwrap()) * 40;
    for seed in 0..count {
        let net = random_net(seed);
        let mut options = LayoutOptions::default();
        options.earlier = [Arrangement::default(), Arrangement::afresh(Style::Flow)][seed as usize % 2].clone();
        let first = lay_out(&net, &options).unwrap();
        assert_eq!(flaws(&first.drawing), Flaws::default(), "seed {seed}");
        assert_eq!(pinned(&first, &net, &[]), first, "seed {seed}: drawing it again changes nothing");

        let ends = first.drawing.arcs.iter().map(|arc| arc.from.min(arc.to));
        if let Some((from, to)) = ends.clone().next().zip(ends.max()) {
            let second = pinned(&first, &with_transition(&net, from, to), &[]);
            assert_eq!(
                (flaws(&second.drawing), moved(&first.drawing, &second.drawing)),
                (Flaws::default(), 0),
                "seed {seed}"
            );
        }
        let heap: Vec<_> = net.place_ids().map(|id| (Node::Place(id), Some(Point::new(id as f64, 0.0)))).collect();
        assert_eq!(flaws(&pinned(&first, &net, &heap).drawing), Flaws::default(), "seed {seed}: all pinned in a heap");
    }
}

#[test]
fn the_measure_sees_each_flaw() {
    let sound = fresh(&net("place a, b; trans t: 2*a -> 3*b", Petri)).drawing;
    let (mut covering, mut merged) = (sound.clone(), sound.clone());
    covering.nodes[0].label.frame.centre = sound.nodes[1].frame.centre;
    assert_eq!(flaws(&covering), Flaws { names_on_nodes: 1, names_nearer_another: 1, ..Flaws::default() });
    merged.arcs[0].label = sound.arcs[1].label.clone();
    merged.nodes[0].label.lines = sound.nodes[1].label.lines.clone();
    assert_eq!(flaws(&merged), Flaws { weights_run_together: 2, names_alike: 2, ..Flaws::default() });
    covering.nodes[0].label.frame.centre = sound.arcs[0].curve[1];
    assert_eq!(blemishes(&covering).names_on_arcs, 1);
}

#[test]
fn the_examples_are_spotless() {
    let examples = [
        WORKFLOW,
        LAUNDRY,
        include_str!("../../../examples/pool.petri"),
        include_str!("../../../examples/philosophers.petri"),
    ];
    for text in examples {
        let drawing = fresh(&net(text, Petri)).drawing;
        assert_eq!((flaws(&drawing), blemishes(&drawing)), (Flaws::default(), Blemishes::default()), "{text}");
    }
}

fn assert_flows(layout: &Layout) {
    let order = ["received", "check", "checked", "accept", "to_pay", "pay", "paid", "ship", "closed"];
    assert!(
        order.map(|name| centre(layout, name).x).is_sorted_by(|a, b| a < b),
        "{:?}",
        order.map(|name| centre(layout, name))
    );
    let span = centre(layout, "received").x..=centre(layout, "closed").x;
    assert!(layout.drawing.nodes.iter().all(|node| span.contains(&node.frame.centre.x)));
}

#[test]
fn a_workflow_runs_from_left_to_right_even_if_it_is_typed_from_nothing() {
    assert_flows(&fresh(&net(WORKFLOW, Petri)));
    assert_flows(typed(fresh(&net("", Petri)), "", WORKFLOW).last().unwrap());
}

#[test]
fn typing_more_lines_moves_no_node() {
    let first = fresh(&net(WORKFLOW, Petri));
    let layouts = typed(
        first.clone(),
        WORKFLOW,
        "\ntrans cancel: to_pay + packed -> closed\nplace log\ntrans note: paid -> paid + log",
    );
    assert!(layouts.iter().all(|layout| moved(&first.drawing, &layout.drawing) == 0));
    let last = layouts.last().unwrap();
    assert!((centre(last, "to_pay").x..centre(last, "closed").x).contains(&centre(last, "cancel").x));
}

#[test]
fn a_pin_outlasts_renames_rewrites_and_an_absence() {
    let (laundry, far) = (net(LAUNDRY, Petri), Point::new(-500.0, 320.0));
    let first = fresh(&laundry);
    let dragged = pinned(&first, &laundry, &[(Node::Transition(0), Some(far))]);
    assert_eq!((centre(&dragged, "sort"), moved(&first.drawing, &dragged.drawing)), (far, 1));

    let renamed = after(&dragged, &LAUNDRY.replace("sort:", "part:"));
    assert_eq!(moved(&dragged.drawing, &renamed.drawing), 0);
    let back = after(&after(&dragged, &LAUNDRY.replace("trans sort", "# trans sort")), LAUNDRY);
    assert_eq!(back.drawing, dragged.drawing);
    assert_eq!(after(&after(&dragged, ""), LAUNDRY).drawing, dragged.drawing);
    let grown = after(&dragged, &format!("{LAUNDRY}for i in 0..20 {{ place p[i]; trans t[i]: wet -> p[i] }}"));
    assert_eq!(moved(&dragged.drawing, &grown.drawing), 0);

    let freed = pinned(&dragged, &laundry, &[(Node::Transition(0), None)]);
    assert!(centre(&freed, "sort").x > -200.0 && freed.drawing.nodes.iter().all(|node| !node.is_pinned));
}

#[test]
fn a_ring_that_grows_is_arranged_afresh() {
    let text = include_str!("../../../examples/philosophers.petri");
    let larger = text.replace("n = 5", "n = 7");
    assert_eq!(after(&fresh(&net(text, Petri)), &larger).drawing, fresh(&net(&larger, Petri)).drawing);
}

#[test]
fn saved_positions_are_used_unless_they_say_nothing() {
    let laid_out = |spots: [(&str, &str); 3], earlier: Arrangement| {
        let [a, t, b] = spots.map(|(x, y)| format!(r#"<graphics><position x="{x}" y="{y}"/></graphics>"#));
        let text = format!(
            r#"<pnml><net id="n"><page id="g"><place id="a">{a}</place><transition id="t">{t}</transition>
            <place id="b">{b}</place><arc id="x" source="a" target="t"/><arc id="y" source="t" target="b"/></page></net></pnml>"#
        );
        let document = read(&text, Pnml, &ReadOptions::default());
        let mut options = LayoutOptions::default();
        (options.map, options.earlier) = (Some(&document.map), earlier);
        lay_out(document.net.as_ref().unwrap(), &options).unwrap()
    };
    let corner = [("300", "10"), ("100", "10"), ("100", "410.0")];
    let saved = laid_out(corner, Arrangement::default());
    let [a, t, b] = ["a", "t", "b"].map(|name| centre(&saved, name));
    assert_eq!((saved.style, a.y, b.x, b.y - t.y), (Style::Saved, t.y, t.x, 2.0 * (a.x - t.x)));
    assert!(a.x > t.x);

    let redrawn = laid_out([("0", "0"), ("0", "50"), ("0", "100")], saved.arrangement);
    assert_eq!(centre(&redrawn, "a").x, centre(&redrawn, "b").x);
    assert_eq!(laid_out(corner, Arrangement::afresh(Style::Flow)).style, Style::Flow);
    for useless in
        [[("0", "0"); 3], [("NaN", "0"), ("left", "1"), ("1e99", "2")], [("0", "0"), ("1e-30", "0"), ("1e30", "0")]]
    {
        assert_eq!(laid_out(useless, Arrangement::default()).style, Style::Flow);
    }
}

#[test]
fn long_names_stay_distinct_where_they_differ() {
    let (head, tail) = ("the_start_of_a_very_long_name_that_goes_on", "and_the_end_of_it_which_is_just_as_long");
    let text = format!(
        "place {head}_left_{tail}, {head}_right_{tail}, {head}_right_{tail}_1_{tail}, {head}_right_{tail}_2_{tail}"
    );
    let drawing = fresh(&net(&text, Petri)).drawing;
    assert_eq!(flaws(&drawing), Flaws::default());
    let shown: Vec<String> = drawing.nodes.iter().map(|node| node.label.lines.concat()).collect();
    assert!(shown[0].contains("left") && shown[1].contains("right") && shown[0].chars().count() <= 48, "{shown:?}");
}

#[test]
fn a_damaged_arrangement_is_refused() {
    let text = fresh(&net(LAUNDRY, Petri)).arrangement.to_string();
    for damaged in [
        "",
        "2 flow,false,false,0,0,0",
        &format!("{text} 1,0,NaN,0,1,1"),
        &format!("{text} 1,0,1e300,0,1,1"),
        &text[..text.len() - 2],
    ] {
        assert!(damaged.parse::<Arrangement>().is_err(), "{damaged}");
    }
}

#[test]
fn state_graphs_keep_the_rules() {
    for seed in 0..12 {
        let (mut random, mut graph) = (fastrand::Rng::with_seed(seed), StateGraph::new("g"));
        let count = random.usize(1..16);
        for state in 0..count {
            graph.state((0..random.usize(1..6)).map(|part| format!("place_{state}_{part}")).collect(), Fate::Open);
        }
        for _ in 0..2 * count {
            graph.step(random.usize(..count), format!("t{}", random.u8(..)), random.usize(..count));
        }
        let drawing = graph.lay_out().unwrap();
        assert_eq!(flaws(&drawing), Flaws::default(), "seed {seed}");
        assert!(
            drawing.arcs.iter().all(|arc| arc.label.is_some() && arc.curve.iter().all(|point| point.x.is_finite()))
        );
    }
    let mut broken = StateGraph::new("g");
    assert!(broken.lay_out().unwrap().nodes.is_empty());
    broken.step(0, "t", 3);
    assert!(broken.lay_out().unwrap_err().to_string().contains("state 3"));
}
