use petrel_net::{Condition, Net, NetBuilder, Transition};
use petrel_syntax::Format::{Lola, Ndr, Petri, Pnml, Tina};
use petrel_syntax::draw::{LayoutOptions, Point, lay_out};
use petrel_syntax::{Document, Format, format, write, write_document};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use crate::{net, outline, read};

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        "[a-c_][0-9]?",
        "[a ]?(\\[-?[01]{1,2}\\])+",
        "(tr|PL|net|if|sum|always|w|final|part|PLACE|_net|a\\.b|/\\*)",
        "[a1 \t\r\n\"'\\\\{}<>&#;:,@é名·\u{a0}]{0,4}"
    ]
}

fn any_net() -> impl Strategy<Value = Net> {
    let number = || prop_oneof![0..3_i64, Just(i64::MAX / 64)];
    let arcs = vec((any::<usize>(), any::<usize>(), 0..4, number()), 0..16);
    (name(), btree_set(name(), 0..9), vec((any::<bool>(), number()), 9), arcs).prop_map(
        |(title, names, kinds, arcs)| {
            let mut builder = NetBuilder::new(title);
            for (name, (is_place, tokens)) in names.into_iter().zip(kinds) {
                if is_place {
                    builder.place(name, tokens)
                } else {
                    builder.transition(Transition::new(name))
                };
            }
            let (places, transitions) = (builder.places.len(), builder.transitions.len());
            for (place, transition, kind, weight) in arcs.into_iter().filter(|_| places * transitions > 0) {
                let add =
                    [Transition::input, Transition::output, Transition::test, Transition::inhibitor][kind as usize];
                let slot = &mut builder.transitions[transition % transitions];
                *slot = add(slot.clone(), place % places, weight);
            }
            builder.build().unwrap()
        },
    )
}

/// A net with labels, and perhaps with final markings and positions.
fn any_document() -> impl Strategy<Value = Document> {
    let labels = vec(proptest::option::of(prop_oneof![name(), Just(String::new())]), 9);
    let positions = proptest::option::of(proptest::collection::hash_set((-40..4000_i16, -40..4000_i16), 9));
    (any_net(), labels, vec(vec(0..3_i64, 9), 0..3), positions).prop_map(|(net, labels, ends, positions)| {
        let mut document = read(&write(&net, Petri).unwrap().text, Petri);
        document.map.transitions.iter_mut().zip(labels).for_each(|(source, label)| source.label = label);
        let ends: Vec<_> = ends.iter().map(|end| Condition::exactly(&end[..net.places().len()])).collect();
        document.ends = (!ends.is_empty()).then_some(Condition::Any(ends));
        let mut positions = Vec::from_iter(positions.into_iter().flatten());
        positions.sort_unstable();
        for (source, (x, y)) in document.map.places.iter_mut().chain(&mut document.map.transitions).zip(positions) {
            source.position = read(&format!("place a # @ {}, {y}", f32::from(x) / 4.0), Petri).map.places[0].position;
        }
        document
    })
}

/// What each transition is called by a tool that knows labels.
fn activities(document: &Document) -> Vec<String> {
    document.map.transitions.iter().map(|one| one.label.clone().unwrap_or_else(|| one.name.clone())).collect()
}

fn positions(document: &Document) -> Vec<Option<[f32; 2]>> {
    let nodes = document.map.places.iter().chain(&document.map.transitions);
    nodes.map(|node| node.position.map(|at| [at.x, at.y])).collect()
}

/// Which markings are ends, among those with at most two tokens in a place.
fn ends(document: &Document) -> Vec<Vec<i64>> {
    let places = document.map.places.len() as u32;
    let marking = |number: i64| (0..places).map(|place| number / 3_i64.pow(place) % 3).collect::<Vec<_>>();
    let is_end = |marking: &Vec<i64>| document.ends.as_ref().is_some_and(|ends| ends.holds(marking) == Some(true));
    (0..3_i64.pow(places)).map(marking).filter(is_end).collect()
}

/// Converts once. The net must fire alike, and all else must be kept or named among the losses.
fn convert(before: &Document, target: Format) -> Option<Document> {
    let old = before.net.as_ref().unwrap();
    let written = match write_document(before, target, None) {
        Ok(written) => written,
        Err(error) => {
            let numbers =
                old.transition_ids().flat_map(|id| old.pre(id).iter().chain(old.post(id))).map(|arc| arc.weight);
            let is_large = numbers.chain(old.initial_marking().iter().copied()).any(|number| number > 3);
            let is_beyond = is_large || old.has_inhibitors() || old.places().is_empty() || old.transitions().is_empty();
            assert!(target == Lola && is_beyond, "{error}");
            return None;
        }
    };
    let (text, after) = (&written.text, read(&written.text, target));
    let new = after.net.as_ref().unwrap_or_else(|| panic!("{text}\n{:?}", after.problems));
    let firing = |net: &Net| {
        let arcs = net.transition_ids().map(|id| [net.pre(id), net.post(id), net.inhibitors(id)].map(<[_]>::to_vec));
        (net.initial_marking().to_vec(), arcs.collect::<Vec<_>>())
    };
    assert_eq!(firing(new), firing(old), "{text}");

    let is_named = |word: &str| written.losses.iter().any(|loss| loss.contains(word));
    let is_renamed = matches!(target, Lola | Ndr) && is_named("becomes");
    let tests = |net: &Net| net.transitions().iter().map(|one| one.tests.clone()).collect::<Vec<_>>();
    let names = |one: &Document| {
        Vec::from_iter(one.map.places.iter().chain(&one.map.transitions).map(|node| node.name.clone()))
    };
    assert!(is_renamed || names(&after) == names(before), "{text}");
    assert!(is_renamed || new.name() == old.name() || target == Lola && is_named("net's name"), "{text}");
    assert!(tests(new) == tests(old) || target == Lola && is_named("test arcs"), "{text}");
    assert!(is_renamed || activities(&after) == activities(before) || target == Lola && is_named("labels"), "{text}");

    let mut kept_ends = ends(before);
    match target {
        Petri => {}
        Pnml => kept_ends.retain(|end| end.iter().any(|&tokens| tokens > 0)),
        _ => kept_ends.clear(),
    }
    assert_eq!(ends(&after), kept_ends, "{text}");
    assert!(kept_ends == ends(before) || is_named("final marking"), "{text}");

    let (was, now) = (positions(before), positions(&after));
    let is_placed = was.iter().any(Option::is_some);
    let offsets = |all: &[Option<[f32; 2]>]| {
        Vec::from_iter(all.iter().map(|at| at.zip(all[0]).map(|(a, b)| [a[0] - b[0], a[1] - b[1]])))
    };
    match target {
        Tina | Lola => assert_eq!(is_named("positions"), is_placed),
        Ndr if is_placed => assert_eq!(offsets(&now), offsets(&was), "{text}"),
        Pnml | Ndr if !is_placed => {
            assert!(now.iter().enumerate().all(|(id, at)| at.is_some() && !now[..id].contains(at)))
        }
        _ => assert_eq!(now, was, "{text}"),
    }
    if target.is_editable() {
        assert_eq!(&format(text, target).unwrap(), text);
    }
    Some(after)
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_format_gives_the_net_back(original in any_net()) {
        for target in [Petri, Tina, Pnml] {
            let written = write(&original, target).unwrap();
            // Only what other tools make of PNML's guards is worth a word.
            prop_assert!(written.losses.iter().all(|loss| target == Pnml && loss.contains(" tools")));
            prop_assert_eq!(&net(&written.text, target), &original, "{}", written.text);
            if target != Pnml {
                prop_assert_eq!(format(&written.text, target).unwrap(), written.text);
            }
        }
    }

    #[test]
    fn a_tour_of_the_formats_loses_only_what_it_names(
        mut document in any_document(),
        tour in vec(proptest::sample::select(&[Petri, Pnml, Tina, Ndr, Lola][..]), 3),
    ) {
        for target in tour {
            document = convert(&document, target).unwrap_or(document);
        }
    }
}

#[test]
fn only_an_end_that_fixes_every_place_becomes_a_final_marking() {
    for (end, marking) in [
        ("b == 1 and a + c == 0", Some([0, 1, 0])),
        ("a + b + c == 2 and c >= 2", Some([0, 0, 2])),
        ("2*a + 3*b + c < 4 and b > 0", Some([0, 1, 0])),
        ("b == 1", None),
        ("a + b + c == 1", None),
        ("a == 1 and b + c == 0 and (b > 0 or c > 0)", None),
    ] {
        let written = write_document(&read(&format!("place a = 1, b, c\nfinal {end}"), Petri), Pnml, None).unwrap();
        assert_eq!(net(&written.text, Pnml).final_marking(), marking.as_ref().map(|marking| &marking[..]), "{end}");
        assert_eq!(written.losses.len(), usize::from(marking.is_none()), "{end}");
    }
}

#[test]
fn saved_positions_stay_as_they_are_until_a_node_is_moved() {
    let text = "# Its own words.\nplace a = 1  # @ 10.5, -20\nplace b  # @ 70, -20\ntrans t: a -> b  # @ 40, 5\n";
    let document = read(text, Petri);
    assert_eq!(document.map.declaration(petrel_net::Node::Place(0)).doc.as_deref(), Some("Its own words."));
    let exported = |pins| {
        let mut options = LayoutOptions::default();
        options.map = Some(&document.map);
        options.earlier = lay_out(document.net.as_ref().unwrap(), &options).unwrap().arrangement;
        options.pins = pins;
        let layout = lay_out(document.net.as_ref().unwrap(), &options).unwrap();
        let written = write_document(&document, Pnml, Some(&layout)).unwrap();
        (positions(&read(&written.text, Pnml)), written.losses.len())
    };
    assert_eq!(exported(Vec::new()), (vec![Some([10.5, -20.0]), Some([70.0, -20.0]), Some([40.0, 5.0])], 0));
    let (moved, losses) = exported(vec![(petrel_net::Node::Place(1), Some(Point::new(0.0, 400.0)))]);
    assert!(moved[1].unwrap()[1] > moved[2].unwrap()[1] + 200.0 && losses == 1);

    let several =
        "place a, b # @ 1, 2\nfor i in 0..2 {\n place c[i] # @ 3, 4\n}\nplace d # @ home, 1\nplace e # @ inf, 1";
    assert_eq!(positions(&read(several, Petri)), [None; 6]);
}

#[test]
fn a_loop_that_another_tool_has_changed_is_no_test_arc_any_more() {
    let text = write(&net("place a; trans t: -> if a >= 2", Petri), Pnml).unwrap().text;
    assert_eq!(outline(&net(&text, Pnml)), "a | t: ?2a >");
    assert_eq!(outline(&net(&text.replace("<text>2<", "<text>3<"), Pnml)), "a | t: 3a > 3a");
    assert_eq!(outline(&net(&text.replace("<text>2<", "<text>1<"), Pnml)), "a | t: a > a");
}

#[test]
fn what_the_target_cannot_hold_is_said() {
    let twins = net("tr a a -> a_2", Tina);
    let written = write(&twins, Petri).unwrap();
    assert_eq!(outline(&net(&written.text, Petri)), "a a_2 | a_3: a > a_2");
    assert!(written.losses[0].starts_with("`a` becomes `a_3`"));
    assert_eq!(net(&write(&twins, Pnml).unwrap().text, Pnml), twins);
    assert!(write(&net("pl {\u{1}}", Tina), Pnml).unwrap().losses[0].contains("cannot hold"));
    assert!(write(&net("pr a > b", Tina), Tina).unwrap_err().to_string().contains("priorities"));

    let mut builder = NetBuilder::from(&twins);
    builder.final_marking = Some(vec![0, 2]);
    let workflow = builder.build().unwrap();
    assert_eq!(net(&write(&workflow, Pnml).unwrap().text, Pnml), workflow);
    assert!(write(&workflow, Tina).unwrap().losses[0].contains("final marking"));
}
