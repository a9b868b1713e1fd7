use serde_json::{Value, json};

use crate::fixture::{petri, string};

const FORK: &str = "place a = 1, b, c, d\ntrans quit: a -> b\ntrans go: a -> c\ntrans on: c -> d\ntrans back: d -> c";

#[test]
fn each_state_has_a_run_that_the_game_plays_and_that_lights_it() {
    for (text, kind, states) in [(FORK, "reachability", 4), ("place pile\ntrans add: -> pile", "coverability", 2)] {
        let mut fixture = petri(text);
        let graph = fixture.request("petrel/states", json!({}));
        assert_eq!((string(&graph["kind"]), &graph["current"]), (kind, &Value::Null));
        assert_eq!(graph["drawing"]["nodes"].as_array().unwrap().len(), states);
        for index in 0..states {
            let board = fixture.request("petrel/play", json!({"run": graph["states"][index]["run"]}));
            let lit = fixture.request("petrel/states", json!({"marking": board["marking"], "drawing": false}));
            assert_eq!((&lit["current"], &lit["drawing"]), (&json!(index), &Value::Null));
        }
    }
}

#[test]
fn the_start_the_dead_and_the_terminal_are_marked() {
    let mut fixture = petri(FORK);
    let graph = fixture.request("petrel/states", json!({"marking": {"p:gone": "1"}}));
    assert_eq!(
        (&graph["summary"], &graph["current"]),
        (&json!("4 markings, 1 of them dead, and 4 firings"), &Value::Null)
    );
    let nodes = graph["drawing"]["nodes"].as_array().unwrap();
    assert_eq!(
        Vec::from_iter(nodes.iter().map(|node| string(&node["fate"]))),
        ["open", "dead", "terminal", "terminal"]
    );
    assert_eq!(nodes[0]["start"], true);
}

#[test]
fn where_there_is_no_picture_the_note_says_why() {
    let graph = petri("place pile, a = 1\ntrans add: -> pile\ntrans rest: a -> if pile < 3")
        .request("petrel/states", json!({}));
    assert!(graph["drawing"].is_null() && string(&graph["note"]).contains("inhibits rest"), "{graph}");
    assert_eq!(petri("place").request("petrel/states", json!({})), Value::Null);
}
