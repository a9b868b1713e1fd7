//! The light bulb offers what `petrel repair` does.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::fixture::{Fixture, petri, string};

const OFFICE: &str = "place idle = 2, $0x = 1, y = 1, has_x, has_y
trans take_x: idle + x -> has_x
trans end_x:  has_x + y -> idle + x + y
trans take_y: idle + y -> has_y
trans end_y:  has_y + x -> idle + x + y
";

fn titles(text: &str) -> Vec<String> {
    let is_whole = |actions: &Vec<Value>| actions.iter().all(|one| !string(&one["title"]).contains("cut short"));
    let actions = petri(text).patiently(Fixture::actions, is_whole);
    actions.iter().map(|action| action["title"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_repairs_come_in_the_order_of_the_command_line() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_petrel"));
    command.args(["repair", "-", "--format", "json", "--timeout", "600"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(OFFICE.replace("$0", "").as_bytes()).unwrap();
    let offer: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    let printed = offer["repairs"].as_array().unwrap().iter().map(|repair| repair["title"].as_str().unwrap());
    let shown = titles(OFFICE);
    assert_eq!(
        Vec::from_iter(shown.iter().map(|title| title.split(" (makes").next().unwrap())),
        Vec::from_iter(printed)
    );
    let first =
        "Add a monitor place that keeps has_x + has_y <= 1 (makes the net live, and keeps 3 of 3 good markings)";
    assert!(shown[0] == first && shown.len() > 2, "{shown:?}");
}

#[test]
fn a_failed_claim_is_offered_its_supervisor() {
    let shown = titles("place off = 2, on\ntrans up: off -> on\ntrans down: on -> off\nexpect $0always on <= 1\n");
    assert_eq!(
        shown[0],
        "Add a monitor place that keeps on <= 1 (makes the claim hold, and keeps 2 of 2 good markings)"
    );
}
