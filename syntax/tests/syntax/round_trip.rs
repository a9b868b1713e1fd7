use petrel_net::{Net, NetBuilder, Transition};
use petrel_syntax::Format::{Petri, Pnml, Tina};
use petrel_syntax::{format, write};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use crate::{net, outline};

fn name() -> impl Strategy<Value = String> {
    prop_oneof![
        "[a-c_][0-9]?",
        "[a ]?(\\[-?[01]{1,2}\\])+",
        "(tr|PL|net|if|sum|always|w)",
        "[a1 \t\r\n\"'\\\\{}<>&#;é名·\u{a0}]{0,4}"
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

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_format_gives_the_net_back(original in any_net()) {
        for target in [Petri, Tina, Pnml] {
            let written = write(&original, target).unwrap();
            prop_assert!(written.losses.is_empty());
            prop_assert_eq!(&net(&written.text, target), &original, "{}", written.text);
            if target != Pnml {
                prop_assert_eq!(format(&written.text, target).unwrap(), written.text);
            }
        }
    }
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
