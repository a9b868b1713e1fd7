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
        ("$0", "place trans const for if expect fair strongly fair final let ask module part enum import net"),
        ("tr$0", "place trans const for if expect fair strongly fair final let ask module part enum import net"),
        ("place a; $0", "place trans const for if expect fair strongly fair final let ask module part enum import net"),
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
    assert!(found.starts_with("structurally_bounded ") && found.contains(" can_finish "), "{found}");
    assert!(found.contains(" workflow p sum not always eventually reachable "), "{found}");
}

#[test]
fn statements_about_runs_get_what_fits_there() {
    let formula = "p total calm n sum not always eventually reachable next every_run some_run deadlock initial final \
        enabled fires live all any";
    let (sums, joints) = ("p total n sum", "and or leads_to implies until");
    let mut fixture = petri("");
    for (line, expected) in [
        ("expect always $0", formula),
        ("expect always eventually $0", formula),
        ("expect calm leads_to\n  $0", formula),
        ("expect calm and ($0", formula),
        ("let x = $0", formula),
        ("expect always p > 0 $0", joints),
        ("expect eventually deadlock $0", joints),
        ("expect all(k in 0..n: calm $0", joints),
        ("expect always p + $0", sums),
        ("expect all(k $0", "in"),
        ("expect all(k in 0..$0", "n"),
        ("expect fires($0", "go"),
        ("expect live(go $0", "or"),
        ("expect live $0", ""),
        ("strongly $0", "fair"),
        ("strongly fair $0", "go all"),
        ("fair go or $0", "go"),
        ("fair go[$0", "n"),
        ("fair any(k in 0..n: $0", "go"),
        ("final $0", "p total calm n sum not deadlock initial"),
        ("let $0", ""),
        ("ask $0", "max min"),
        ("ask max $0", sums),
    ] {
        fixture.replace(&format!("const n = 2; place p; trans go: p ->\nlet total = 2*p, calm = p < n\n{line}"));
        assert_eq!(labels(&mut fixture), expected, "{line}");
    }
    assert!(labels(fixture.replace("expect first: $0")).starts_with("structurally_bounded "));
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
