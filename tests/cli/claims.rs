//! Claims from the command line, questions, and `--only`.

use serde_json::{Value, json};

use crate::{Desk, Ran};

const QUEUE: &str = "const room = 2
place free = room, queued, served
trans arrive: free -> queued
trans serve: queued -> free + served
let load = queued
expect first: always load <= room
ask max load, min 3 - free, max served
";

fn with(desk: &Desk, line: &str, claims: &[&str]) -> Ran {
    desk.command(line).args(claims.iter().flat_map(|claim| ["--expect", claim])).output().unwrap().into()
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

#[test]
fn claims_come_in_order_and_see_the_names_of_the_file() {
    let desk = Desk::with("queue.petri", QUEUE);
    desk.write("more.petri", "let full = load == room\n\nexpect second: reachable full\n");
    let ran =
        with(&desk, "check queue.petri --format json --claims more.petri", &["always not full", "expect not safe"]);
    let report: Value = serde_json::from_str(&ran.exits(1).out).unwrap();
    let claims = &report["expectations"];
    assert_eq!(column(claims, "name"), json!(["first", "second", null, null]));
    assert_eq!(column(claims, "value"), json!([true, true, false, true]));
    assert_eq!(column(claims, "source"), json!([null, "more.petri", "--expect", "--expect"]));
    assert_eq!((&claims[1]["line"], &claims[2]["claim"]), (&json!(3), &json!("always not full")));
    assert_eq!(report["diagnostics"].as_array().unwrap().last().unwrap()["source"], "--expect");
}

#[test]
fn questions_have_numbers() {
    let desk = Desk::with("queue.petri", QUEUE);
    let answers = &desk.json("check queue.petri")["answers"];
    assert_eq!(column(answers, "value"), json!([2, 1, "unbounded"]));
    assert_eq!(answers[1]["question"], "min 3 - free");
    desk.run("check queue.petri").exits(0).says("max load = 2").says("max served = unbounded");
}

#[test]
fn a_model_lends_its_claims_to_its_conversion() {
    let desk = Desk::with("queue.petri", QUEUE);
    let converted = desk.run("convert queue.petri --output queue.pnml").exits(0);
    converted.complains("`expect` claims").complains("`ask` questions").complains("`let`");
    desk.run("check queue.pnml --claims queue.petri").exits(0).says("1 of 1 expectation met");
    desk.run("check queue.pnml --claims queue.petri --set room=1").exits(1).says("queue.petri:6:8");
}

#[test]
fn a_faulty_claim_is_bad_usage_and_is_shown_in_its_own_text() {
    let desk = Desk::new();
    let ran = with(&desk, "check pool.petri", &["always Cabin <= 6"]).exits(2);
    ran.says("did you mean `Cabins`?").says("expect always Cabin <= 6").says("until the claims are mended");
    desk.run("check pool.petri --claims absent.xml").exits(2).complains("absent.xml");
    desk.write("blank.xml", "\n");
    desk.run("check pool.petri --claims blank.xml").exits(2).complains("blank.xml is empty");
    desk.run("check pool.petri --only lively").exits(2).complains("claims");
}

#[test]
fn only_what_is_named_is_decided() {
    let desk = Desk::with("queue.petri", QUEUE.to_owned() + "expect bounded");
    let names = |report: &Value| report["verdicts"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let report = desk.json("check queue.petri --only live,deadlock-free");
    assert_eq!(names(&report), ["deadlock_free", "live"]);
    assert_eq!((&report["expectations"], &report["answers"]), (&json!([]), &json!([])));
    assert!(!desk.run("check queue.petri --only live").exits(0).out.contains("unknown"));
    desk.run("check queue.petri --only can_finish").exits(0).says("does not apply: the net has no declared end");
    let report = desk.json("check queue.petri --only claims");
    assert_eq!(
        (names(&report), column(&report["expectations"], "value")),
        (vec!["bounded".to_owned()], json!([true, false]))
    );
}

#[test]
fn the_contests_properties_are_claims_and_questions() {
    let desk = Desk::with("queue.petri", "place free = 2, queued; trans arrive: free -> queued");
    let property = |id: &str, formula: &str| format!("<property><id>{id}</id><formula>{formula}</formula></property>");
    let stays =
        "<all-paths><globally><is-fireable><transition>arrive</transition></is-fireable></globally></all-paths>";
    let both = property("q-Reachability-0", stays)
        + &property("q-Bounds-0", "<place-bound><place>queued</place></place-bound>");
    desk.write("claims.xml", format!("<?xml version='1.0'?>\n<property-set>{both}</property-set>"));
    let report = desk.json("check queue.petri --only claims --claims claims.xml");
    let (claim, answer) = (&report["expectations"][0], &report["answers"][0]);
    assert_eq!(
        (&claim["name"], &claim["value"], &answer["value"]),
        (&json!("q-Reachability-0"), &json!(false), &json!(2))
    );
}

#[test]
fn a_leads_to_without_a_case_draws_a_warning() {
    let desk = Desk::with(
        "queue.petri",
        QUEUE.replace(" + served", "") + "for i in 1..5 { expect queued == i leads_to queued < i }",
    );
    desk.run("check queue.petri")
        .says("warning[vacuous]")
        .says("`queued == i (i = 3)` never holds")
        .says("1 other turn");
}
