use serde_json::{Value, json};

use crate::fixture::{Fixture, petri, pnml, string, tina};

fn items(fixture: &mut Fixture) -> Vec<Value> {
    fixture.request("textDocument/completion", json!({}))["items"].as_array().unwrap().clone()
}

fn labels(fixture: &mut Fixture) -> String {
    items(fixture).iter().map(|item| string(&item["label"])).collect::<Vec<_>>().join(" ")
}

#[test]
fn an_unfinished_line_gets_what_fits_there() {
    let mut fixture = petri("");
    for (line, expected) in [
        ("$0", "place trans const for if expect net"),
        ("tr$0", "place trans const for if expect net"),
        ("place a; $0", "place trans const for if expect net"),
        ("place $0", ""),
        ("place a = $0", "n"),
        ("place a = 1, $0", ""),
        ("trans $0", ""),
        ("trans t: $0", "idle slot n sum"),
        ("trans t: idle + s$0", "idle slot n sum"),
        ("trans t: idle +\n  $0", "idle slot n sum"),
        ("trans t: slot[$0", "n"),
        ("trans t: idle -> idle $0", "if"),
        ("trans t: -> if $0", "idle slot"),
        ("trans t: -> if idle >= $0", "n"),
        ("trans t: sum(k $0", "in"),
        ("trans t: sum(k in 0..$0", "n"),
        ("for j in 0..n {\n trans t[j]: slot[$0\n}", "j n"),
        ("for j in 0..$0", "n"),
        ("expect always $0", "idle slot n sum"),
        ("expect always idle > 0 $0", "and or"),
        ("place a # the $0", ""),
    ] {
        fixture
            .replace(&format!("const n = 2\nplace idle\nfor i in 0..n {{ place slot[i] }}\n{line}\nconst later = 1"));
        assert_eq!(labels(&mut fixture), expected, "{line}");
    }
}

#[test]
fn claims_get_properties() {
    let found = labels(&mut petri("place p\nexpect live, $0"));
    assert!(found.starts_with("structurally_bounded ") && found.ends_with(" workflow not always reachable"), "{found}");
}

#[test]
fn an_item_replaces_the_word_and_brings_its_quotes_and_indices() {
    let mut fixture = petri("place \"é 😀\", slot[0][1]\ntrans t: \"é 😀\" + s$0l");
    let found = items(&mut fixture);
    let completed = |item: &Value| fixture.edited(&json!([item["textEdit"]])).lines().last().unwrap().to_owned();
    assert_eq!(completed(&found[0]), "trans t: \"é 😀\" + \"é 😀\"");
    assert_eq!(completed(&found[1]), "trans t: \"é 😀\" + slot[$1][$2]");
}

#[test]
fn tina_lines_get_the_other_kind_of_node() {
    let mut fixture = tina("");
    for (line, expected) in [("$0", "tr pl net"), ("tr u id$0", "idle {a b}"), ("pl idle (1) $0", "go"), ("tr $0", "")]
    {
        assert_eq!(labels(fixture.replace(&format!("tr go idle -> {{a b}}\n{line}"))), expected, "{line}");
    }
}

#[test]
fn a_long_list_narrows_as_one_types() {
    let places: String = (0..300).map(|index| format!("place p{index}\n")).collect();
    let list = petri(&format!("{places}trans t: x + P29$0")).request("textDocument/completion", json!({}));
    assert_eq!((&list["isIncomplete"], &list["items"][1]["label"]), (&json!(true), &json!("p290")));
}

#[test]
fn the_first_item_changes_nothing_where_a_line_can_end() {
    let mut fixture = petri("");
    for (line, expected) in [
        ("trans t: -> buffer$0", ""),
        ("trans t: -> buffer$0  ", ""),
        ("expect live$0", ""),
        ("trans t: -> other$0", ""),
        ("trans t: -> buffer_f$0", "buffer_f buffer_free buffer sum"),
        ("trans t: buffer$0 ->", "buffer buffer_free sum"),
        ("trans t: buf$0", "buffer_free buffer sum"),
    ] {
        assert_eq!(labels(fixture.replace(&format!("place buffer_free, buffer\n{line}\n"))), expected, "{line}");
        assert_eq!(fixture.request("textDocument/completion", json!({}))["isIncomplete"], true);
    }
    assert_eq!(labels(&mut tina("tr take buffer_free ->\ntr put -> buffer$0")), "buffer buffer_free");
}

#[test]
fn an_editor_that_leaves_enter_alone_gets_every_name() {
    let mut fixture = petri("place buffer_free, buffer\ntrans t: -> buffer$0");
    let settings = json!({"completion": {"enterAccepts": false}});
    fixture.client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    assert_eq!(labels(&mut fixture), "buffer buffer_free sum");
}

#[test]
fn pnml_gets_no_statements() {
    assert_eq!(labels(&mut pnml("<pnml>\n$0\n</pnml>")), "");
}
