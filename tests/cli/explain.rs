use serde_json::{Value, json};

use crate::{Desk, Ran};

#[test]
fn the_report_gives_classes_invariants_and_theorems() {
    let ran = Desk::new().run("explain pool.petri").exits(0);
    ran.says("not free-choice: GetK and GetK2 share Cabins, but only GetK needs Entered")
        .says("Bags + Undress + InBath + Dress = 10")
        .says("Enter + GetK + GetB + RelK + GetK2 + RelB + RelK2\n")
        .says("Dress ≤ 6")
        .says("{Bags, Cabins, Undress, Dress, Dressed} starts with 16 tokens\n")
        .says("Minimal traps")
        .says("a live H1S net is reversible iff it can fire a T-sequence")
        .says("`live` holds");
}

#[test]
fn finishing_and_soundness_answer_different_questions() {
    let desk = Desk::with("job.petri", "place new = 1, done; trans work: new -> done; final done == 1");
    desk.run("explain job.petri")
        .says("able to finish  Can a declared end always")
        .says("sound  Can every case finish");
}

#[test]
fn the_siphon_to_blame_is_marked() {
    let ran = Desk::new().run("explain pool.petri --set cabins=5").exits(0);
    ran.says("{Bags, Cabins, Undress, Dress, Dressed} starts with 15 tokens, and can be deadlocked")
        .says("WaitBag=5, InBath=10");
}

#[test]
fn a_marked_graph_is_told_in_the_words_of_dataflow() {
    let ran = Desk::new().run("explain dataflow.petri").exits(0);
    ran.says("read: 3, filter: 2, play: 4").says("raw: read writes 2, filter reads 3; holds at most 4");
    Desk::with("leak.petri", "place a, b = 1\ntrans s: b -> 2*a\ntrans t: a -> b")
        .run("explain leak.petri")
        .says("inconsistent");
}

#[test]
fn long_lists_are_cut_unless_all_is_asked() {
    let desk = Desk::new();
    desk.run("explain philosophers.petri --set n=10").says("and 10 more, which --all shows");
    desk.run("explain philosophers.petri --set n=10 --all").says("eat[9] ≤ 1");
}

#[test]
fn the_way_back_leads_back() {
    for (file, there) in [("pool.petri", "3*(Enter GetK) GetB"), ("philosophers-ordered.petri", "first[0] first[2]")] {
        let desk = Desk::new();
        let ask =
            |steps: &str| Ran::from(desk.command(&format!("explain {file} --way-back")).arg(steps).output().unwrap());
        let answer = ask(there).exits(0).out;
        let back = answer.lines().find_map(|line| line.strip_prefix("  Back by: ")).unwrap();
        let marking = |ran: Ran| ran.out.lines().nth(1).unwrap().split_once(": ").unwrap().1.to_owned();
        assert_eq!(marking(ask(&format!("{there} {back}"))), marking(ask("")));
    }
}

#[test]
fn a_dead_end_has_no_way_back_and_steps_must_fire() {
    let desk = Desk::new();
    desk.run("explain workflow.petri --way-back check").exits(0).says("There is no way back");
    desk.run("explain pool.petri --way-back GetK").exits(2).complains("GetK is not enabled");
    desk.write("ranked.net", "pl p (1)\ntr high p -> p\ntr low p -> p\npr high > low");
    desk.run("explain ranked.net --way-back low").exits(2).complains("a transition with priority over low is enabled");
}

#[test]
fn a_marking_is_reached_or_ruled_out() {
    let desk = Desk::new();
    let ran = desk.run("explain pool.petri --marking Out=14,InBath=1,Bags=9,Cabins=6").exits(0);
    ran.says("It solves the state equation").says("live from it").says("It is reached by");
    desk.run("explain pool.petri --marking Out=14").says("not reachable: it does not solve the state equation");
    desk.run("explain pool.petri --marking Sauna=1").exits(2).complains("no place `Sauna`");
}

#[test]
fn the_theta_net_and_the_program_are_exported() {
    let desk = Desk::new();
    desk.run("explain pool.petri --theta theta.net --ilp -").exits(0).says("Subject To");
    let theta = desk.json("check theta.net");
    assert!(theta["net"]["places"].as_u64() > Some(9) && theta["verdicts"]["live"]["value"] == true, "{theta}");
    desk.run("explain philosophers.petri --ilp x.lp").exits(1).complains("there is no integer program");
    assert!(!desk.path("x.lp").exists());
}

const LEVELS: &str = "place p1 = 1, p2, p3
trans never: p1 + p3 ->\ntrans once: p1 -> p3\ntrans often: p2 -> if p3 >= 1\ntrans endless: -> p2 if p1 >= 1";

/// On that net, `explain` spends all its time or much work on one question that stays open. So it first gets a few
/// seconds, and all that it takes only where those did not show every part.
fn explain_levels(desk: &Desk, options: &str, parts: &[&str]) -> Ran {
    let line = format!("explain levels.petri {options}");
    let quick = desk.run(&format!("{line} --timeout 5"));
    let ran = if parts.iter().all(|part| quick.out.contains(part)) { quick } else { desk.run(&line) };
    parts.iter().fold(ran.exits(0), |ran, part| ran.says(part))
}

#[test]
fn the_matrix_the_levels_and_the_home_marking_are_told_as_text_and_as_json() {
    let desk = Desk::with("levels.petri", LEVELS);
    let parts = [
        "      never  once  often  endless\n  p1     -1    -1      0        0\n",
        "L0 (dead: never fires): never\n",
        "L1 (can fire, but only so many times): once\n",
        "L2 (can fire any number of times, but not for ever): often\n",
        "L3 (can fire for ever, but some runs disable it for good): endless\n",
        "p2 grows without limit\n",
    ];
    explain_levels(&desk, "", &parts);
    let parts = [r#""level":"L2""#, r#""bound":"unbounded""#, r#""live":{"value":false"#];
    let all: Value = serde_json::from_str(&explain_levels(&desk, "--format json", &parts).out).unwrap();
    assert_eq!(all["incidence"]["p2"], json!({"often": -1, "endless": 1}));
    assert_eq!(all["levels"]["often"], json!({"level": "L2", "at_least": "L2", "at_most": "L2"}));
    assert_eq!(
        (&all["bounds"]["p2"]["bound"], &all["verdicts"]["live"]["value"]),
        (&json!("unbounded"), &json!(false))
    );
    let home = &desk.json("explain philosophers.petri --set n=2")["home"];
    assert_eq!((&home["exists"], &home["marking"]), (&json!(true), &json!({"hungry[0]": 1, "hungry[1]": 1})));
    desk.write("fork.petri", "place a = 1, b, c\ntrans s: a -> b\ntrans t: a -> c");
    desk.run("explain fork.petri").says("none: after these two runs, no marking can be reached from both");
}

#[test]
fn each_place_that_grows_is_said_to() {
    let desk =
        Desk::with("two.petri", "place a = 1, b, x, y\ntrans s: a -> a + x\ntrans go: a -> b\ntrans t: b -> b + y");
    desk.run("explain two.petri").says("x grows without limit\n").says("y grows without limit\n");
}

#[test]
fn a_claim_that_holds_is_told_why() {
    let desk = Desk::new();
    let sentence = "eat[0] and eat[1] are never both marked, because fork[1] + eat[0] + hungry[1] + eat[1] is always 1";
    desk.run("explain philosophers.petri").says(sentence);
    let weights = json!({"fork[1]": 1, "eat[0]": 1, "hungry[1]": 1, "eat[1]": 1});
    let expected = json!([{"weights": weights, "at_most": 1, "kind": "constant"}]);
    for command in ["check", "explain"] {
        assert_eq!(desk.json(&format!("{command} philosophers.petri"))["expectations"][0]["invariants"], expected);
    }
    desk.write("least.petri", "place a = 3, b, key = 1\ntrans t: a + key -> b\ntrans u: b -> a + key\nask min a");
    let answer = &desk.json("check least.petri")["answers"][0];
    let expected = json!([{"weights": {"a": 1, "key": -1}, "at_least": 2, "kind": "constant"}]);
    assert_eq!((&answer["value"], &answer["invariants"]), (&json!(2), &expected));
}

#[test]
fn one_node_is_told_with_its_runs() {
    let desk = Desk::with("levels.petri", LEVELS);
    let ran = desk.run("explain pool.petri --place InBath").exits(0);
    ran.says("because Bags + Undress + InBath + Dress is always 10").says("after 10 × (Enter GetK GetB RelK)\n");
    let parts = ["because p1 + p3 ", "for ever     by repeating endless", "p2 grows without limit"];
    explain_levels(&desk, "--transition never --transition endless --place p2", &parts);
    let parts = [r#""level":"L1""#, r#""value":true"#];
    let one = explain_levels(&desk, "--transition once --marking p3 --format json", &parts);
    let one: Value = serde_json::from_str(&one.out).unwrap();
    assert_eq!((&one["transitions"]["once"]["level"], &one["marking"]["sequence"]), (&json!("L1"), &json!(["once"])));
    desk.run("explain pool.petri --place GetK").exits(2).complains("that is a transition, so use --transition");
    desk.run("explain philosophers.petri --place eat").exits(2).complains("such as `eat[0]`");
}

/// Writes out the blocks of a sequence in JSON.
fn unrolled(steps: &Value) -> Vec<String> {
    let step = |step: &Value| match step.as_str() {
        Some(name) => vec![name.to_owned()],
        None => (0..step["times"].as_u64().unwrap()).flat_map(|_| unrolled(&step["steps"])).collect(),
    };
    steps.as_array().unwrap().iter().flat_map(step).collect()
}

#[test]
fn a_long_schedule_names_its_parts_and_is_the_one_in_the_json() {
    let model = "const gives = [3, 5, 4], takes = [5, 7, 3]
        for c in 0..3 { place full[c], room[c] = gives[c] + takes[c] - 1 }
        trans a[0]: gives[0]*room[0] -> gives[0]*full[0]
        for i in 1..3 {
            trans a[i]: takes[i - 1]*full[i - 1] + gives[i]*room[i] -> takes[i - 1]*room[i - 1] + gives[i]*full[i]
        }
        trans a[3]: takes[2]*full[2] -> takes[2]*room[2]";
    let desk = Desk::with("rates.petri", model);
    let text = desk.run("explain rates.petri").exits(0).says(", where\n").out;
    let lines: Vec<_> =
        text.split("Looped schedule\n").nth(1).unwrap().lines().skip(1).take_while(|line| !line.is_empty()).collect();
    fn expanded(body: &str, lines: &[&str]) -> Vec<String> {
        let item = |item: &str| {
            let (times, name) = item.split_once(" × ").unwrap_or(("1", item));
            let part = lines.iter().find_map(|line| line.trim().strip_prefix(&format!("{name} = ")));
            let once = part.map_or_else(|| vec![name.to_owned()], |part| expanded(part, lines));
            (0..times.parse().unwrap()).flat_map(|_: usize| once.clone()).collect::<Vec<_>>()
        };
        body.split(", ").flat_map(item).collect()
    }
    let firings = expanded(lines[0].trim().strip_suffix(", where").unwrap(), &lines);
    assert_eq!(firings, unrolled(&desk.json("explain rates.petri")["dataflow"]["schedule"]));
    assert_eq!(firings.len(), 35 + 21 + 15 + 20);
    let back = desk.command("explain rates.petri --format json --way-back").arg(firings.join(" ")).output().unwrap();
    Ran::from(back).exits(0).says(r#""value":true,"sequence":[]"#);
}
