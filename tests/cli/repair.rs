use serde_json::json;

use crate::{Desk, Ran};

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
    Desk::new().run("check pool.petri --set cabins=5").says("help: Add 1 token to Cabins, and the net is live.");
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
    let foreign = Desk::with("once.lola", "PLACE a; MARKING a: 1; TRANSITION t CONSUME a: 1; PRODUCE ;");
    foreign.run("repair once.lola").exits(1).complains("is not live, but no repair can be written in its format");
    Desk::new().run("repair pool.petri --property safe").exits(2);
}

#[test]
fn advice_names_only_what_would_work() {
    let desk = Desk::with("ring.petri", "place a = 2, b; trans t: a -> b; trans u: b -> a");
    let hopeless = desk.run("repair ring.petri --only monitors --expect always(a==0)").says("no monitor can help");
    assert!(!hopeless.out.contains("--claim"), "{}", hopeless.out);
    desk.run("check ring.petri --expect always(b<=1)").says("`petrel repair --claim 1`, with the same added claims,");
    let mut piped = desk.command("repair - --only monitors --expect always(b<=1)");
    let ran = Ran::from(piped.stdin(std::fs::File::open(desk.path("ring.petri")).unwrap()).output().unwrap());
    ran.says("keeps b <= 1\n   keeps 2 of 2 good markings").says("--format json gives each repaired text");
}

#[test]
fn the_cell_gets_two_monitors_that_forbid_nothing_good() {
    let desk = Desk::new();
    let first = desk.json("repair cell.petri")["repairs"][0].take();
    let constraints = json!([
        {"weights": {"gear_in": 1, "turning": 1}, "at_most": 2},
        {"weights": {"to_oven": 1, "annealing": 1}, "at_most": 2},
    ]);
    assert_eq!(
        [&first["kind"], &first["method"], &first["constraints"]],
        [&json!("monitors"), &json!("diagrams"), &constraints]
    );
    desk.run("check cell.petri")
        .says("help: Add 2 monitor places, and the net is live. That keeps 210 of 210 good markings.");
    desk.run("repair cell.petri --apply").exits(0).says("is now live");
    assert_eq!(desk.read("cell.petri"), first["text"].as_str().unwrap());
    assert_eq!([&first["kept"], &first["legal"]], [&desk.json("states cell.petri")["markings"]; 2]);
    // Each comment is a claim that holds.
    let text = desk.read("cell.petri");
    let claims = text
        .lines()
        .filter_map(|line| Some(format!("expect always {}\n", line.strip_prefix("# Keeps ")?.strip_suffix('.')?)));
    desk.write("cell.petri", text.clone() + &claims.collect::<String>());
    desk.run("check cell.petri").exits(0).says("3 of 3 expectations met");
}

#[test]
fn the_options_state_what_the_plant_allows() {
    let desk = Desk::new();
    let repairs = |line: &str| desk.json(&format!("repair {line}"))["repairs"].as_array().unwrap().clone();
    let kinds =
        |line: &str| repairs(line).iter().map(|repair| repair["kind"].as_str().unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(kinds("pool.petri --set cabins=5 --only monitors"), ["monitors"]);
    assert_eq!(kinds("philosophers.petri --only tokens"), ["tokens"]);
    assert_eq!(kinds("philosophers.petri --fixed fork,think,hungry,eat"), ["monitors"]);
    assert_eq!(repairs("pool.petri --set cabins=5 --fixed Cabins --fixed Bags")[0]["title"], "Take 1 token from Out");
    let cautious = &repairs("cell.petri --only monitors --uncontrollable unload_lathe")[0];
    let line = cautious["text"].as_str().unwrap().lines().find(|line| line.contains("unload_lathe")).unwrap();
    assert!(!line.split("->").next().unwrap().contains("monitor"), "{line}");
    assert!(cautious["legal"].as_u64().unwrap() < 210, "{cautious}");
    desk.run("repair philosophers.petri --only monitors --uncontrollable left").says("no monitor can help");
    desk.run("repair cell.petri --uncontrollable cut,robot").exits(2).complains("`robot`, which is no transition");
    let ran = desk.run("repair producer-consumer.petri --property bounded --uncontrollable deliver");
    ran.says("limits 2*made + buffer to 4 tokens").says("trans make:    idle + 2*buffer_room -> made");
    let ran = desk.run("repair philosophers.petri --only monitors --uncontrollable left[0]");
    ran.says("keeps sum(i in 0..n if i != 0: hungry[i]) <= n - 2").says("also proved with n = 3, 4, 6, 7");
    desk.run("repair cell.petri --only luck").exits(2);
}

#[test]
fn buffers_that_are_all_too_small_are_raised_in_their_table() {
    let chain = "const gives = [2, 3, 4], takes = [3, 5, 6], size = [3, 7, 8]
        for c in 0..3 {
            place data[c], room[c] = size[c]
            trans write[c]: gives[c]*room[c] -> gives[c]*data[c]
            trans read[c]: takes[c]*data[c] -> takes[c]*room[c]
        }";
    let desk = Desk::with("chain.petri", chain);
    let line = "repair chain.petri --set size=[1,1,1] --set size[1]=2";
    assert_eq!(desk.json(&format!("{line} --only capacities"))["repairs"][0]["kind"], "capacities");
    desk.run(&format!("{line} --apply")).exits(0);
    assert_eq!(desk.read("chain.petri"), chain.replace("[3, 7, 8]", "[4, 7, 8]"));
}

#[test]
fn a_failed_claim_gets_a_supervisor() {
    let desk = Desk::new();
    desk.run("repair cell.petri --claim fumes").exits(0).says("meets `fumes` already");
    desk.run("check cell.petri --set extractors=2").says("`petrel repair --claim fumes` shows how");
    desk.run("repair cell.petri --set extractors=2 --claim fumes --apply").says("now meets `fumes`");
    desk.run("check cell.petri --set extractors=1").exits(0);
    desk.write("lamp.net", "pl off (2)\ntr up off -> on\ntr down on -> off\n");
    let ran = Ran::from(desk.command("repair lamp.net --apply --expect").arg("always on <= 1").output().unwrap());
    ran.exits(0).says("keeps 2 of 2 good markings");
    assert!(desk.read("lamp.net").ends_with("# Keeps on <= 1.\npl monitor (1) down -> up\n"));
    desk.write("soon.petri", "place a = 1, b\ntrans t: a -> a\nexpect eventually b == 1");
    desk.run("repair soon.petri --claim 1").exits(2).complains("cannot be repaired");
}

#[test]
fn a_supervisor_that_costs_liveness_or_a_transition_says_so() {
    let desk = Desk::with(
        "risk.petri",
        "place ok = 1, bad\ntrans work: ok -> ok\ntrans slip: ok -> bad\nexpect always bad == 0",
    );
    desk.run("repair risk.petri --claim 1").exits(0).says("but: the net then can never fire slip");
    assert_eq!(desk.json("repair risk.petri --claim 1")["repairs"][0]["kills"], json!(["slip"]));
}

#[test]
fn a_workflow_becomes_sound_and_able_to_finish() {
    let choices = "place start = 1, a, b, a1, a2, b1, b2, end\ntrans split: start -> a + b
        trans pick_a1: a -> a1; trans pick_a2: a -> a2; trans pick_b1: b -> b1; trans pick_b2: b -> b2
        trans join1: a1 + b1 -> end; trans join2: a2 + b2 -> end\n";
    let desk = Desk::with("flow.petri", choices);
    desk.run("repair flow.petri").says("it is not sound, and --property sound looks for a repair");
    desk.run("check flow.petri").says("and the net is sound");
    desk.run("convert flow.petri -o flow.pnml").exits(0);
    for file in ["flow.petri", "flow.pnml"] {
        assert_eq!(working_repairs(&desk, file, "sound", "").len(), 1);
    }
    desk.write("flow.petri", format!("{choices}final end == 1\n"));
    assert!(working_repairs(&desk, "flow.petri", "can_finish", "")[0].contains("monitor place"));
    desk.run("repair pool.petri --property sound").exits(1).complains("no workflow net");
    desk.run("repair pool.petri --property can_finish").exits(1).complains("declares no end");
}
