use std::fs::File;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::{Desk, Ran, examples};

fn codes(report: &Value) -> Vec<&str> {
    report["diagnostics"].as_array().unwrap().iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

#[test]
fn every_example_passes_with_every_verdict_decided() {
    let ran = Desk::new().run(&format!("check --format json {}", examples().join(" "))).exits(0);
    assert_eq!(ran.out.lines().count(), examples().len());
    for report in ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let verdicts = report["verdicts"].as_object().unwrap();
        let is_open = |name: &&String| verdicts[*name]["value"].is_null() && *name != "structurally_bounded";
        assert_eq!(verdicts.keys().find(is_open), None, "{}", report["file"]);
    }
}

#[test]
fn the_pool_is_live_and_reversible() {
    let desk = Desk::new();
    let summary = "H1S-WMG≤ · structurally bounded · 4 minimal siphons · live · reversible";
    desk.run("check pool.petri").exits(0).says(summary).says("2 of 2 expectations met");
    let report = desk.json("check pool.petri");
    assert_eq!(report["net"], json!({"name": "pool", "places": 9, "transitions": 7, "tokens": 31}));
    assert_eq!((&report["shared_places"], &report["siphons"]["complete"]), (&json!(["Cabins"]), &json!(true)));
    assert_eq!(report["classes"].as_object().unwrap().len(), 14);
    let claim = &report["expectations"][1];
    assert_eq!((&claim["line"], &claim["claim"], &claim["value"]), (&json!(19), &json!("reversible"), &json!(true)));
}

#[test]
fn with_a_cabin_less_the_pool_deadlocks_and_fails_its_claims() {
    let desk = Desk::new();
    let line = "check pool.petri --set cabins=5";
    desk.run(line).exits(1).says("warning[deadlock]: the net can get stuck").says("error[expectation]: `live` fails");
    let report = desk.json(line);
    assert_eq!(codes(&report), ["summary", "deadlock", "expectation", "expectation"]);
    let siphon = json!(["Bags", "Cabins", "Undress", "Dress", "Dressed"]);
    assert_eq!(report["verdicts"]["live"]["witness"]["siphon"], siphon);
}

#[test]
fn a_deadlock_alone_is_no_error() {
    Desk::new().run("check philosophers.petri").exits(0).says("warning[deadlock]");
}

#[test]
fn an_undecided_claim_is_an_error_and_unknown_has_a_reason() {
    let desk = Desk::with("timed.net", "tr a [2,3] p -> p\ntr b p -> p\npl p (1)\npr a > b\n");
    let live = &desk.json("check timed.net")["verdicts"]["live"];
    assert!(live["value"].is_null() && live["reason"].is_string(), "{live}");
    desk.write("open.petri", "place a\ntrans t: -> a if a < 1\nexpect structurally_bounded");
    desk.run("check open.petri").exits(1).says("error[expectation]: `structurally_bounded` is undecided");
}

#[test]
fn errors_leave_no_net_and_count_columns_in_characters() {
    let desk = Desk::with("slip.petri", "place été\r\ntrans 𝒕: été -> ete\r\n");
    let report = desk.json("check slip.petri");
    let error = &report["diagnostics"][0];
    assert_eq!((&report["net"], &error["code"]), (&Value::Null, &json!("undeclared")));
    assert_eq!([&error["line"], &error["column"], &error["end_column"]], [2, 17, 20]);
    desk.run("check slip.petri").exits(1).says("slip.petri:2:17");
}

#[test]
fn numbers_stay_exact_past_64_bits() {
    let most = i64::MAX;
    let text = format!(
        "place a = {most}, b = {most}, c = {most}, d\ntrans s: a -> {most}*b\ntrans t: b -> {most}*c\ntrans u: c -> {most}*d"
    );
    let ran =
        Desk::with("big.petri", text).run("check big.petri --format json --only structurally_bounded,conservative");
    let cube = "784637716923335095224261902710254454442933591094742482943";
    ran.says(&format!("\"tokens\":{}", 3 * i128::from(most))).says(&format!("\"a\":{cube}"));
}

#[test]
fn a_missing_file_does_not_stop_the_others() {
    let ran =
        Desk::new().run("check nowhere.petri mutex.net --format json").exits(2).complains("cannot read nowhere.petri");
    let nets: Vec<_> =
        ran.out.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()["net"].is_null()).collect();
    assert_eq!(nets, [true, false]);
}

#[test]
fn setting_what_is_no_constant_is_bad_usage() {
    Desk::new().run("check pool.petri --set cabin=5").exits(2).says("cabin");
    Desk::new().run("convert mutex.net --to petri --set n=5").exits(2);
}

#[test]
fn a_binary_file_is_refused_by_name() {
    Desk::with("model.net", b"\x1f\x8b\x08\0").run("check model.net").exits(1).says("gzip");
}

#[test]
fn standard_input_is_read_and_its_format_found() {
    let desk = Desk::new();
    let output = desk.command("check -").stdin(File::open(desk.path("mutex.net")).unwrap()).output().unwrap();
    Ran::from(output).exits(0).says("net mutex");
}

#[test]
fn the_timeout_covers_a_file_that_never_ends() {
    let desk = Desk::new();
    let mut child = desk.command("check - --timeout 0.1").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let _still_open = child.stdin.take();
    Ran::from(child.wait_with_output().unwrap()).exits(1).says("error[limit]");
}

#[test]
fn colour_is_for_terminals_and_yields_to_no_color() {
    let desk = Desk::new();
    let is_coloured = |variables: &[&str]| {
        let mut command = desk.command("check philosophers.petri");
        command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap().stdout.contains(&0x1b)
    };
    assert_eq!([&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured), [false, true, false]);
}

#[test]
fn a_file_cannot_steer_or_flood_the_terminal() {
    let desk = Desk::with("odd.net", format!("pl {{a\x1b]0;title\x07}}\npl {{b}} {}(1)\n", " ".repeat(100_000)));
    let ran = Ran::from(desk.command("check odd.net").env("CLICOLOR_FORCE", "1").output().unwrap()).says("odd.net:2:4");
    assert!(!ran.out.contains("\x1b]") && ran.out.len() < 10_000, "{}", ran.out);
}
