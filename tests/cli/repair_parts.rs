//! Repairs and sweeps in models that are built from parts.

use serde_json::Value;

use crate::Desk;

const SEAT: &str = "module Seat(place left, right) {
    place think = 1, hungry, eat
    trans first:  think + left -> hungry
    trans second: hungry + right -> eat
    trans done:   eat -> think + left + right
}
";
const TABLE: &str = "const n = 4
for i in 0..n {
    place fork[i] = 1
    part seat[i] = Seat(fork[i], fork[(i + 1) % n])
}
expect always seat[0].eat + seat[1].eat <= 1
";
const OFFICE: &str = "module Office(const clerks) {
    place idle = clerks, x = 1, y = 1, has_x, has_y
    trans take_x: idle + x -> has_x
    trans end_x:  has_x + y -> idle + x + y
    trans take_y: idle + y -> has_y
    trans end_y:  has_y + x -> idle + x + y
}
";

/// The title and the text of each repair, which must all make the net live.
fn repairs(desk: &Desk) -> Vec<(String, String)> {
    let checked = |repair: &Value| {
        let [title, text] = ["title", "text"].map(|field| repair[field].as_str().unwrap().to_owned());
        desk.write("repaired.petri", &text);
        assert_eq!(desk.json("check repaired.petri --only live")["verdicts"]["live"]["value"], true, "{text}");
        (title, text)
    };
    desk.json("repair model.petri")["repairs"].as_array().unwrap().iter().map(checked).collect()
}

fn text_of<'a>(repairs: &'a [(String, String)], title: &str) -> &'a str {
    &repairs.iter().find(|repair| repair.0 == title).unwrap_or_else(|| panic!("{repairs:#?}")).1
}

#[test]
fn a_monitor_for_all_parts_is_handed_to_their_module() {
    let found = repairs(&Desk::with("model.petri", format!("{SEAT}{TABLE}")));
    let text = text_of(
        &found,
        "Add a monitor place that keeps sum(i in 0..n: seat[i].hungry) <= n - 1, in all 4 parts of Seat",
    );
    for line in ["Seat(place left, right, place monitor)", "think + left + monitor -> hungry", "% n], monitor)"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn an_imported_module_gets_its_arcs_from_outside() {
    let desk = Desk::with("model.petri", format!("import \"seat.petri\"\n{TABLE}"));
    desk.write("seat.petri", SEAT);
    desk.run("repair model.petri --apply").exits(0).says("in all 4 parts of Seat");
    assert!(desk.read("model.petri").contains("for i in 0..n { part link[i] = Attach(seat[i].first, monitor, 1, 0) }"));
    desk.run("sweep model.petri --param n --from 2 --to 7").says(": live for n = 2 to 7");
    assert_eq!(desk.read("seat.petri"), SEAT);
}

#[test]
fn a_fault_of_every_part_is_mended_in_the_module() {
    let found = repairs(&Desk::with("model.petri", format!("{OFFICE}part north = Office(2), south = Office(2)\n")));
    let text = text_of(&found, "Add a monitor place that keeps has_x + has_y <= 1, in all 2 parts of Office");
    assert!(
        text.starts_with("module Office(const clerks) {\n    # Keeps has_x + has_y <= 1.\n    place monitor = 1\n"),
        "{text}"
    );
    assert!(
        text_of(&found, "Add 1 token to north.x and add 1 token to south.x, in all 2 parts of Office")
            .contains("x = 2")
    );
}

#[test]
fn a_fault_of_one_part_is_mended_in_that_part_or_in_all() {
    let parts = "enum Site = north, south\nfor s in Site { part at[s] = Office(s - north + 1) }\n";
    let found = repairs(&Desk::with("model.petri", format!("{OFFICE}{parts}")));
    let monitor = "Add a monitor place that keeps at[south].has_x + at[south].has_y <= 1, in the part at[south] only";
    assert!(text_of(&found, monitor).contains(OFFICE));
    assert!(
        text_of(&found, "Take 1 token from at[south].idle, in the part at[south] only").contains("if s == south {")
    );
    assert!(text_of(&found, "Add 1 token to x, in all 2 parts of Office").contains("x = 2"));
}

#[test]
fn a_table_of_arguments_is_swept_and_repaired_by_its_entries() {
    let parts = "enum Site = north, south\nconst staff = [1, 2]\nfor s in Site { part at[s] = Office(staff[s]) }\n";
    let desk = Desk::with("model.petri", format!("{OFFICE}{parts}"));
    desk.run("sweep model.petri --param staff[south]").says("live for staff[south] = 1; not live for 0, or from 2 on");
    assert!(
        text_of(&repairs(&desk), "Take 1 token from at[south].idle, in the part at[south] only")
            .contains("staff = [1, 1]")
    );
}

#[test]
fn the_claim_of_a_module_is_made_true_for_each_part() {
    let module = "module Oven() {
    place cold = 3, hot
    trans heat: cold -> hot
    trans cool: hot -> cold
    expect fuse: always hot <= 2
}
";
    let desk = Desk::with("model.petri", format!("{module}part a = Oven(), b = Oven()\n"));
    desk.run("repair model.petri --claim b.fuse").exits(0).says("keeps b.hot <= 2, in the part b only");
    desk.run("repair model.petri --claim 1 --apply").exits(0).says("keeps hot <= 2, in all 2 parts of Oven");
    desk.run("check model.petri").exits(0);
}

#[test]
fn a_value_that_cannot_be_written_is_not_applied() {
    let desk = Desk::with("model.petri", format!("import \"seat.petri\"\n{}", TABLE.replace("const n = 4", "")));
    desk.write("seat.petri", format!("const n = 4\n{SEAT}"));
    desk.run("repair model.petri --set n=3 --apply").exits(2).complains("cannot write the value of `n`");
    desk.run("repair model.petri --set n=3").exits(0).says("in all 3 parts of Seat");
}
