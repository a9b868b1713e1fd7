//! Declared ends: what draws a warning, and what does not.

use serde_json::{Value, json};

use crate::Desk;

/// Two workers each need both tools. The job is done when both have finished.
const WORKSHOP: &str = "place saw = 1, drill = 1, a = 1, b = 1, has_saw, has_drill, done
trans a1: a + saw -> has_saw
trans a2: has_saw + drill -> done + saw + drill
trans b1: b + drill -> has_drill
trans b2: has_drill + saw -> done + saw + drill
";

/// The codes of all diagnostics but the summary.
fn codes(report: &Value) -> Vec<&str> {
    let all = report["diagnostics"].as_array().unwrap().iter().map(|diagnostic| diagnostic["code"].as_str().unwrap());
    all.filter(|&code| code != "summary").collect()
}

fn checked(text: &str) -> Value {
    Desk::with("model.petri", text).json("check model.petri")
}

#[test]
fn ending_properly_draws_no_diagnostic() {
    let report = Desk::new().json("check commit.petri");
    assert_eq!(codes(&report), [""; 0]);
    let value = |name: &str| report["verdicts"][name]["value"].clone();
    assert_eq!([value("can_finish"), value("deadlock_free")], [json!(true), json!(false)]);
    assert!(Desk::new().json("check lock.petri")["verdicts"].get("can_finish").is_none());
    Desk::new().run("check commit.petri --expect deadlock_free").exits(1).says("`can_finish` is the claim");
    // An end need not be dead, and a workflow may be meant to leave a token behind.
    assert_eq!(codes(&checked("place a = 1, z; trans go: a -> z; trans idle: z -> z; final z == 1")), [""; 0]);
    let untidy = "place i = 1, a, b, o; trans s: i -> a + b; trans x: a -> o; trans y: b -> o\n";
    assert_eq!(codes(&checked(untidy)), ["unsound"]);
    assert_eq!(codes(&checked(&format!("{untidy}final o == 2"))), [""; 0]);
}

#[test]
fn a_near_end_hides_no_deadlock() {
    let desk = Desk::with("model.petri", format!("{WORKSHOP}trans quit: a + b -> 2*done\nfinal done == 2"));
    assert_eq!(codes(&desk.json("check model.petri")), ["deadlock"]);
    desk.run("check model.petri").says("stuck after 2 steps").says("circular wait").says("none of the declared ends");
}

#[test]
fn nor_does_a_final_marking_of_pnml() {
    let desk = Desk::with("model.petri", format!("{WORKSHOP}trans quit: a + b -> 2*done"));
    let end = |id, tokens| format!("<place idref='{id}'><text>{tokens}</text></place>");
    let ends = format!(
        "<finalmarkings><marking>{}</marking></finalmarkings></net>",
        end("done", 2) + &end("saw", 1) + &end("drill", 1)
    );
    desk.write("model.pnml", desk.run("convert model.petri --to pnml").out.replace("</net>", &ends));
    assert_eq!(codes(&desk.json("check model.pnml")), ["deadlock"]);
    desk.run("check model.pnml").says("circular wait");
}

#[test]
fn the_shop_that_is_left_waiting_is_blamed() {
    let ran = Desk::new().run("check commit.petri --set forgetful=1").exits(1);
    ran.says("reserved[2] is left waiting")
        .says("restock[2] would be that step, but waits for stop[2]")
        .says("`termination` fails");
}

#[test]
fn a_net_that_goes_on_without_hope_cannot_finish() {
    let text =
        "place a = 1, lost, z; trans go: a -> z; trans slip: a -> lost; trans spin: lost -> lost; final z == 1\n";
    let report = checked(text);
    assert_eq!(
        (codes(&report), &report["verdicts"]["can_finish"]["witness"]["sequence"]),
        (vec!["cannot-finish"], &json!(["slip"]))
    );
    assert_eq!(codes(&checked(&format!("{text}expect not can_finish"))), [""; 0]);
}

#[test]
fn a_net_that_runs_to_its_sinks_is_offered_an_end_that_hides_nothing() {
    let text = "const n = 2\nplace machine = n, done\nfor i in 0..3 {\n place job[i] = 1, busy[i]\n \
        trans start[i]: job[i] + machine -> busy[i]\n trans stop[i]: busy[i] -> machine + done\n}\n";
    let line = "final sum(i in 0..3: job[i]) + sum(i in 0..3: busy[i]) == 0 and machine == n";
    Desk::with("model.petri", text).run("check model.petri").says("just runs to its sink done").says(line);
    assert_eq!(codes(&checked(&format!("{text}{line}"))), [""; 0]);
    assert!(!Desk::with("model.petri", WORKSHOP).run("check model.petri").out.contains("final"));
}
