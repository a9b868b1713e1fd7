//! What `convert` keeps, what it says that it loses, and its pictures of parts.

use crate::Desk;

const MINED: &str = r#"<pnml><net id="mined"><page id="g">
<place id="source"><graphics><position x="10" y="50.5"/></graphics><initialMarking><text>1</text></initialMarking></place>
<place id="sink"><graphics><position x="210" y="50"/></graphics></place>
<transition id="7"><name><text>mail</text></name><graphics><position x="110" y="0"/></graphics></transition>
<transition id="8"><name><text>mail</text></name><graphics><position x="110" y="50"/></graphics></transition>
<transition id="skip"><graphics><position x="110" y="100"/></graphics><toolspecific tool="ProM" activity="$invisible$"/></transition>
<arc id="a" source="source" target="7"/><arc id="b" source="7" target="sink"/>
<arc id="c" source="source" target="8"/><arc id="d" source="8" target="sink"/>
<arc id="e" source="source" target="skip"/><arc id="f" source="skip" target="sink"/></page>
<finalmarkings><marking><place idref="sink"><text>1</text></place></marking></finalmarkings></net></pnml>"#;

const PLANT: &str = "\
const size = 1
module Machine(place input, place output) {
    for i in 0..size {
        place busy[i]
        trans load[i]: input -> busy[i]
        trans unload[i]: busy[i] -> output
    }
}
place belt[0] = 1, belt[1], belt[2]
for i in 0..3 { part at[i] = Machine(belt[i], belt[(i + 1) % 3]) }
";

#[test]
fn labels_silence_ends_and_positions_pass_through_petri() {
    let desk = Desk::with("mined.pnml", MINED);
    assert_eq!(desk.run("convert mined.pnml -o direct.pnml").exits(0).err, "");
    assert!(desk.read("direct.pnml").contains(r#"<transition id="7"><name><text>mail<"#));
    desk.run("convert direct.pnml -o between.petri").exits(0).complains("their ids are left out");
    assert_eq!(
        desk.read("between.petri"),
        r#"net mined

place source = 1  # @ 10, 50.5
place sink        # @ 210, 50

trans "mail (7)" "mail": source -> sink  # @ 110, 0
trans "mail (8)" "mail": source -> sink  # @ 110, 50
trans skip "":           source -> sink  # @ 110, 100

final sink == 1 and source == 0
"#
    );
    assert_eq!(desk.run("convert between.petri -o round.pnml").exits(0).err, "");
    assert_eq!(desk.read("round.pnml").replace("mail_", ""), desk.read("direct.pnml"));
}

#[test]
fn each_loss_is_named() {
    let desk = Desk::with("mined.pnml", MINED);
    let lola = desk.run("convert mined.pnml -o mined.lola").exits(0);
    lola.complains("final markings").complains("positions").complains("labels").complains("becomes `mail__7_`");
    desk.run("convert mined.pnml -o mined.ndr").exits(0).complains("final markings");
    assert_eq!(desk.run("convert mined.ndr --to ndr").exits(0).says("t 110.0 100.0 skip n 0 w e {} s\n").err, "");

    for (name, text, losses) in [
        (
            "a.ndr",
            "p 1.0 1.0 a 0 n {its label} s\nt 9.0 1.0 t 0 w n\ne a 0.1 9.0 t 0.2 9.0 1 n\nh n",
            &["bends", "labels of places"][..],
        ),
        ("a.lola", "PLACE SAFE 2: a; MARKING a; TRANSITION t WEAK FAIR CONSUME a; PRODUCE a;", &["fairness", "SAFE"]),
        ("a.net", "pl a : resting\ntr t : go [1,2] a -> a", &["time intervals", "labels of places"]),
        (
            "a.petri",
            "place a, b\ntrans t: a -> if a >= 2 and b < 2\nfinal a == 0",
            &["one single marking", "loops", "take for 1"],
        ),
        ("b.petri", PLANT, &["loops", "constants", "modules"]),
    ] {
        desk.write(name, text);
        let told = desk.run(&format!("convert {name} --to pnml")).exits(0).err;
        assert!(
            told.lines().count() == losses.len() && losses.iter().all(|loss| told.contains(loss)),
            "{name}: {told}"
        );
    }
    desk.run("convert a.petri --to lola").exits(1).complains("LoLA has no inhibitor arcs");
}

#[test]
fn pnml_has_no_empty_name_and_positions_at_any_size() {
    let desk = Desk::with("large.petri", "for i in 0..600 { place p[i] }");
    let text = desk.run("convert large.petri --to pnml").exits(0).says("ptnet\">\n    <page").out;
    let positions = text.split("<position").skip(1).map(|rest| rest.split('>').next());
    assert_eq!(positions.collect::<std::collections::BTreeSet<_>>().len(), 600);
}

#[test]
fn one_part_is_drawn_alone() {
    let desk = Desk::with("plant.petri", PLANT);
    for format in ["svg", "tikz", "dot"] {
        let out = desk.run(&format!("convert plant.petri --part at[1] --to {format}")).exits(0).out;
        let has = |name| out.contains(name);
        assert_eq!(
            ["at[1].busy[0]", "belt[1]", "belt[2]", "belt[0]", "at[0]", "at[2]"].map(has),
            [true, true, true, false, false, false]
        );
    }
    desk.run("convert plant.petri --part Machine --to svg").exits(0).says("at[0].busy[0]");
    assert!(
        !desk
            .run("convert plant.petri --part at[1] --to dot --set size=200")
            .exits(0)
            .says("at[1].busy[199]")
            .out
            .contains("at[0]")
    );
    desk.run("convert plant.petri --part at[3] --to svg")
        .exits(2)
        .complains("no part `at[3]`: it has at[0], at[1] and at[2]");
    desk.run("convert pool.petri --part a --to svg").exits(2).complains("it has no parts");
    desk.run("convert plant.petri --part at[1] --to pnml").exits(2).complains("for pictures");
}

#[test]
fn parts_are_boxes_on_request_or_where_the_net_is_too_large() {
    let desk = Desk::with("plant.petri", PLANT);
    let boxes = |options: &str| {
        let ran = desk.run(&format!("convert plant.petri --to svg {options}")).exits(0);
        (ran.out.matches("class=\"part\"").count(), ran.err.contains("closed boxes"))
    };
    assert_eq!(["", "--boxes", "--set size=100"].map(boxes), [(0, false), (3, false), (3, true)]);
}
