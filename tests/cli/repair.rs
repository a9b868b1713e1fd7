use crate::Desk;

/// Checks each repair on offer as a file of its own, and gives their titles.
fn working_repairs(desk: &Desk, file: &str, property: &str, more: &str) -> Vec<String> {
    let offer = desk.json(&format!("repair {file} --property {property} {more}"));
    let check = |repair: &serde_json::Value| {
        desk.write(&format!("repaired-{file}"), repair["text"].as_str().unwrap());
        let verdicts = &desk.json(&format!("check repaired-{file}"))["verdicts"];
        assert_eq!([&verdicts[property]["value"], &verdicts["quasi_live"]["value"]], [true, true], "{repair}");
        repair["title"].as_str().unwrap().to_owned()
    };
    offer["repairs"].as_array().unwrap().iter().map(check).collect()
}

#[test]
fn the_pool_gets_its_cabin_back() {
    let titles = working_repairs(&Desk::new(), "pool.petri", "live", "--set cabins=5");
    assert_eq!(titles[..3], ["Add 1 token to Cabins", "Add 1 token to Bags", "Take 1 token from Out"]);
}

#[test]
fn philosophers_get_a_monitor_in_any_format() {
    let desk = Desk::new();
    for file in ["four.petri", "four.net", "four.pnml"] {
        desk.run(&format!("convert philosophers.petri --set n=4 -o {file}")).exits(0);
        let titles = working_repairs(&desk, file, "deadlock_free", "");
        assert!(titles.iter().any(|title| title.starts_with("Add a monitor place")), "{titles:?}");
    }
    desk.run("repair four.pnml --apply").exits(2);
}

#[test]
fn a_capacity_is_shown_and_then_applied() {
    let (desk, line) = (Desk::new(), "repair producer-consumer.petri --property bounded");
    let before = desk.read("producer-consumer.petri");
    desk.run(line).exits(0).says("limits buffer to 4 tokens").says("+ place buffer_room = 4");
    desk.run(&format!("{line} --apply=2")).exits(1).complains("no repair 2");
    assert_eq!(desk.read("producer-consumer.petri"), before);
    desk.run(&format!("{line} --apply")).exits(0).says("is now bounded");
    desk.run(&format!("{line} --apply")).exits(0).says("is bounded already");
    desk.run("check producer-consumer.petri").exits(0).says("1 of 1 expectation met");
}

#[test]
fn what_cannot_be_repaired_is_said() {
    Desk::new().run("repair workflow.petri").exits(0).says("no tokens or monitor places can make it so");
    let counter = Desk::with("counter.petri", "place count\ntrans tick: -> count");
    counter.run("repair counter.petri --property bounded").exits(0).says("no repair by tokens or capacities was found");
    Desk::new().run("repair pool.petri --property safe").exits(2);
}
