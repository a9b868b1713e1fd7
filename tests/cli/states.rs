use serde_json::json;

use crate::Desk;

#[test]
fn markings_are_counted_exactly_however_many_there_are() {
    let desk = Desk::new();
    let expected = json!({"markings": 6, "firings": 8, "dead": 1, "most_in_place": 1, "most_in_marking": 4});
    assert_eq!(desk.json("states philosophers.petri --set n=2"), expected);
    desk.run("states philosophers.petri --set n=2")
        .exits(0)
        .says("markings           6\n")
        .says("dead markings      1");
    desk.write("switches.petri", "for i in 0..130 { place a[i] = 1, b[i]; trans t[i]: a[i] -> b[i] }");
    let two_to_the_130th = r#"{"markings":1361129467683753853853498429727072845824,"#;
    desk.run("states switches.petri --format json").exits(0).says(two_to_the_130th);
    desk.run("states switches.petri --to svg").exits(1).complains("are too many to draw");
}

#[test]
fn priorities_are_honoured() {
    let desk = Desk::with("ranked.net", "tr fill -> a\ntr drain a*2 ->\npr drain > fill");
    assert_eq!(desk.json("states ranked.net")["markings"], 3);
}

#[test]
fn an_unbounded_net_gets_its_coverability_graph() {
    let desk = Desk::new();
    let ran = desk.run("states producer-consumer.petri").exits(0).says("markings           unbounded");
    ran.says("M0  idle, waiting (start): make → M1")
        .says("M2  idle, ω·buffer, waiting (terminal): make → M3, fetch → M4");
    let listed = desk.json("states producer-consumer.petri --graph");
    assert_eq!((&listed["markings"], &listed["dead"]), (&json!("unbounded"), &json!(0)));
    let state = json!({
        "marking": {"idle": 1, "buffer": "unbounded", "waiting": 1},
        "size": 1,
        "fate": "terminal",
        "steps": [{"transition": "make", "to": 3}, {"transition": "fetch", "to": 4}],
    });
    assert_eq!((&listed["graph"]["kind"], &listed["graph"]["states"][2]), (&json!("coverability"), &state));
    desk.write("guarded.petri", "place pile, a = 1\ntrans add: -> pile\ntrans rest: a -> if pile < 3");
    desk.run("states guarded.petri").exits(0).says("There is no graph: pile grows without limit and inhibits rest");
    desk.run("states guarded.petri --to dot").exits(1).complains("a coverability graph would be unsound");
}

#[test]
fn the_graph_is_drawn_in_each_format_and_names_stay_text() {
    let desk = Desk::with("odd.net", "pl {<a&b>} (2)\ntr {t_%} {<a&b>} -> c");
    desk.run("states odd.net --to svg").exits(0).says("<svg").says("2·&lt;a&amp;b&gt;");
    desk.run("states odd.net --to dot").exits(0).says("digraph").says("s1 -> s2");
    desk.run("states odd.net --output odd.tex").exits(0);
    assert!(desk.read("odd.tex").contains(r"t\_\%"), "{}", desk.read("odd.tex"));
    desk.run("states odd.net --output odd.png").exits(2).complains("add --to");
    desk.run("states odd.net --to svg --format json").exits(2);
}

#[test]
fn a_large_graph_is_drawn_as_its_components() {
    let desk = Desk::new();
    let ran = desk.run("states philosophers.petri --to svg").exits(0);
    ran.says("81 markings").complains("The 82 markings are drawn as 2 components");
    assert_eq!(desk.json("states philosophers.petri --graph --max-states 82")["graph"]["kind"], "reachability");
}

#[test]
fn a_file_without_a_net_still_gets_its_line_of_json() {
    let desk = Desk::with("broken.petri", "place");
    desk.run("states broken.petri --format json").exits(1).says(r#"{"markings":null,"#).says(r#""error":"#);
}
