use serde_json::{Value, json};

use crate::fixture::{Fixture, PHILOSOPHERS, POOL, assert_has, at, petri, string, tina};

fn ranges(mut fixture: Fixture, method: &str) -> Vec<String> {
    let found = fixture.list(method, json!({"context": {"includeDeclaration": false}}));
    found.iter().map(|item| fixture.located(&item["range"])).collect()
}

fn renamed(mut fixture: Fixture, name: &str) -> String {
    let edit = fixture.request("textDocument/rename", json!({"newName": name}));
    fixture.edited(&edit["changes"][fixture.uri])
}

#[test]
fn definition_finds_the_declaration_of_that_very_node() {
    let definition = |text| ranges(petri(text), "textDocument/definition");
    assert_eq!(definition("place p[0]\r\nplace p[1]\r\ntrans t: $0p[1] -> p[0]"), ["2:p[1]"]);
    assert_eq!(definition("trans \"😀\": \"é\"$0 ->\ntrans broken ->\nplace \"é\""), ["3:\"é\""]);
    assert_eq!(ranges(tina("tr t $0p -> q\npl p (1)"), "textDocument/definition"), ["2:p"]);
}

#[test]
fn references_and_highlights_keep_to_the_scope() {
    let text = "for $0i in 0..2 { place a[i] }\nfor i in 0..2 { place b[i] }";
    assert_eq!(ranges(petri(text), "textDocument/references"), ["1:i"]);
    assert_eq!(ranges(petri(text), "textDocument/documentHighlight"), ["1:i", "1:i"]);
    assert_eq!(ranges(petri(&at(POOL, "Bags")), "textDocument/references"), ["7:Bags", "10:Bags"]);
}

#[test]
fn rename_takes_every_index_and_adds_quotes() {
    assert_eq!(renamed(petri(&at(PHILOSOPHERS, "fork[(")), "stick"), PHILOSOPHERS.replace("fork", "stick"));
    assert_eq!(renamed(petri("place $0p # p\ntrans t: p ->"), "a é"), "place \"a é\" # p\ntrans t: \"a é\" ->");
    assert_eq!(renamed(tina("pl $0x (1)\ntr x x -> y"), "a b"), "pl {a b} (1)\ntr x {a b} -> y");
}

#[test]
fn rename_refuses_a_name_that_is_taken() {
    let mut pool = petri(&at(POOL, "Bags"));
    let range = pool.request("textDocument/prepareRename", json!({}));
    assert_eq!(pool.slice(&range), "Bags");
    assert_has(
        string(&pool.response("textDocument/rename", json!({"newName": "Cabins"}))["error"]["message"]),
        &["Cabins"],
    );
}

#[test]
fn the_outline_lists_declarations_as_written() {
    let mut fixture = petri("const n = 2\nfor i in 0..n {\n place p[i] = 1, q[i]\n trans t[i]: p[i] -> q[i]\n}");
    let symbols = fixture.list("textDocument/documentSymbol", json!({}));
    let shown: Vec<_> =
        symbols.iter().map(|symbol| (string(&symbol["name"]), fixture.slice(&symbol["range"]))).collect();
    assert_eq!(shown, [("n", "n = 2"), ("p[i]", "p[i] = 1"), ("q[i]", "q[i]"), ("t[i]", "trans t[i]: p[i] -> q[i]")]);
}

#[test]
fn blocks_comments_and_tina_sections_fold() {
    let folds = |mut fixture: Fixture| {
        let lines = |fold: &Value| json!([fold["startLine"], fold["endLine"], fold["kind"]]);
        json!(fixture.list("textDocument/foldingRange", json!({})).iter().map(lines).collect::<Vec<_>>())
    };
    let text = "# a\n# b\nif 1 < 2 {\n place p # c\n # d\n} else {\n place q,\n  r\n}";
    assert_eq!(folds(petri(text)), json!([[0, 1, "comment"], [2, 4, null], [5, 7, null], [6, 7, null]]));
    assert_eq!(folds(tina("pl a\npl b\ntr t a -> b\ntr u b -> a")), json!([[0, 1, null], [2, 3, null]]));
}

#[test]
fn semantic_tokens_mark_the_shared_place() {
    let mut fixture = petri("place \"😀\" = 1, b\ntrans t: \"😀\" -> b\ntrans u: \"😀\" ->");
    let tokens = fixture.request("textDocument/semanticTokens/full", json!({}));
    let tokens: Vec<u64> = serde_json::from_value(tokens["data"].clone()).unwrap();
    let (place, transition, keyword, number, declaration, shared) = (0, 1, 7, 8, 1, 2);
    let expected = [
        [0, 0, 5, keyword, 0],
        [0, 6, 4, place, declaration | shared],
        [0, 7, 1, number, 0],
        [0, 3, 1, place, declaration],
        [1, 0, 5, keyword, 0],
        [0, 6, 1, transition, declaration],
        [0, 3, 4, place, shared],
        [0, 8, 1, place, 0],
    ];
    assert_eq!(tokens[..40], expected.concat());
}
