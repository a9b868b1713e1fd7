//! The requests of docs/protocol.md.

use serde_json::{Value, json};

use crate::fixture::{Fixture, PHILOSOPHERS, POOL, assert_has, at, petri, string, stuck_pool, tina};

fn play(fixture: &mut Fixture, board: &Value, action: Value) -> Value {
    fixture.request("petrel/play", json!({"run": board["run"], "action": action}))
}

fn fire(fixture: &mut Fixture, names: &[&str]) -> Value {
    let step = |board, name| play(fixture, &board, json!({"kind": "fire", "transition": format!("t:{name}")}));
    names.iter().fold(Value::Null, step)
}

fn to_the_end(fixture: &mut Fixture, board: &Value) -> Value {
    play(fixture, board, json!({"kind": "seek", "position": board["length"]}))
}

#[test]
fn the_net_has_every_kind_of_arc_and_exact_counts() {
    let mut fixture = petri("place a = 9007199254740993, b\ntrans t: 2*a -> b if a >= 3 and b < 1");
    let net = fixture.request("petrel/net", json!({}));
    assert_eq!(net["places"][0]["tokens"], "9007199254740993");
    assert_eq!(fixture.located(&net["transitions"][0]["range"]), "2:t");
    let arc = |arc: &Value| ["kind", "place", "weight"].map(|key| string(&arc[key])).join(" ");
    let arcs: Vec<_> = net["arcs"].as_array().unwrap().iter().map(arc).collect();
    assert_eq!(arcs, ["input p:a 2", "output p:b 1", "test p:a 3", "inhibitor p:b 1"]);
    assert_eq!(fixture.replace("place").request("petrel/net", json!({})), Value::Null);
}

#[test]
fn the_resources_of_a_circular_wait_are_blamed() {
    let net = petri(&stuck_pool()).request("petrel/net", json!({}));
    assert_eq!(net["blamed"], json!(["p:Bags", "p:Cabins"]));
}

#[test]
fn a_large_net_gives_the_neighbourhood_of_the_cursor() {
    let mut pool = petri(&at(POOL, "RelB"));
    let ids =
        |net: &Value| json!([net["places"].as_array().unwrap().iter().map(|place| &place["id"]).collect::<Vec<_>>()]);
    let net = pool.request("petrel/net", json!({"maxNodes": 4}));
    assert_eq!((ids(&net), &net["totalNodes"]), (json!([["p:Bags", "p:Dress", "p:Dressed"]]), &json!(16)));
    assert_eq!(net["arcs"].as_array().unwrap().len(), 3);
    assert_eq!(
        ids(&pool.request("petrel/net", json!({"maxNodes": 3, "around": "t:Enter"}))),
        json!([["p:Out", "p:Entered"]])
    );
}

#[test]
fn the_cursor_lights_its_nodes() {
    let nodes = |text: &str| petri(text).request("petrel/nodesAt", json!({}));
    assert_eq!(nodes(&at(PHILOSOPHERS, "eat[i] ->")), json!(["p:eat[0]", "p:eat[1]", "p:eat[2]"]));
    assert_eq!(nodes(&at(POOL, "trans GetB")), json!(["t:GetB"]));
}

#[test]
fn a_witness_has_located_steps() {
    let mut fixture = petri("place a = 1, b, c\ntrans t: a -> b\ntrans u: b -> b + c\nexpect always b == 0");
    let witnesses = fixture.list("petrel/witnesses", json!({}));
    assert_eq!(witnesses[0]["id"], "expect:0");
    let growth = witnesses.iter().find(|witness| witness["id"] == "bounded").unwrap();
    let steps = growth["steps"].as_array().unwrap();
    assert_eq!((&growth["title"], &steps[0]["label"]), (&json!("c can grow without limit"), &json!("t")));
    assert_eq!(steps.last().unwrap()["label"], "u (3 ×)");
    assert_eq!(fixture.located(&steps.last().unwrap()["range"]), "3:u");
}

#[test]
fn fire_undo_forward_and_reset() {
    let mut pool = petri(POOL);
    let board = fire(&mut pool, &["Enter", "GetK", "RelB"]);
    assert_eq!(board["marking"], json!({"p:Out": "14", "p:Bags": "10", "p:Cabins": "5", "p:WaitBag": "1"}));
    assert_eq!(
        (&board["enabled"], &board["message"]),
        (&json!(["t:Enter", "t:GetB"]), &json!("RelB is not enabled: Dress is empty"))
    );
    let undone = play(&mut pool, &board, json!({"kind": "undo"}));
    assert_eq!(json!([undone["position"], undone["previous"], undone["next"]]), json!(["1", "t:Enter", "t:GetK"]));
    assert_eq!(play(&mut pool, &undone, json!({"kind": "forward"}))["marking"], board["marking"]);
    assert_eq!(play(&mut pool, &undone, json!({"kind": "fire", "transition": "t:Enter"}))["next"], Value::Null);
    assert_eq!(play(&mut pool, &board, json!({"kind": "reset"}))["length"], "0");
}

#[test]
fn a_run_outlives_an_edit_as_far_as_it_fires() {
    let mut pool = petri(POOL);
    let board = fire(&mut pool, &["Enter", "GetK", "Enter", "GetB"]);
    for (old, new, position) in
        [("bags = 10", "bags = 9", "4"), ("users = 15", "users = 1", "2"), ("trans GetK:", "# trans GetK:", "1")]
    {
        let after = play(pool.replace(&POOL.replace(old, new)), &board, Value::Null);
        assert_eq!((string(&after["position"]), after["message"].is_null()), (position, position == "4"));
    }
}

#[test]
fn a_run_survives_a_passing_keystroke_and_a_rename() {
    let mut pool = petri(POOL);
    let first = fire(&mut pool, &["Enter", "GetK", "Enter", "GetB"]);
    let mut board = first.clone();
    for (users, position) in [("1", "2"), ("16", "4")] {
        board = play(pool.replace(&POOL.replace("users = 15", &format!("users = {users}"))), &board, Value::Null);
        assert_eq!(board["position"], position);
    }
    for name in ["Get:", "G:", "Go:"] {
        board = play(pool.replace(&POOL.replace("GetK:", name)), &board, Value::Null);
        assert_eq!((&board["marking"], &board["message"]), (&first["marking"], &Value::Null));
    }
    // A move is made in the run as it is shown, so what was cut off then stays off.
    let cut = play(pool.replace(&POOL.replace("users = 15", "users = 1")), &first, json!({"kind": "undo"}));
    assert_eq!(play(pool.replace(POOL), &cut, Value::Null)["length"], "2");
}

#[test]
fn a_refusal_names_the_places_that_are_in_the_way() {
    let mut fixture = petri("place a, b, c = 1, d = 2, e = 1\ntrans t: a + b + 3*c + e -> if d < 2");
    let board = fire(&mut fixture, &["t"]);
    let reasons =
        "a and b are empty, c has 1 of the 3 tokens that it needs and d has 2 tokens but must have fewer than 2";
    assert_eq!(string(&board["message"]), format!("t is not enabled: {reasons}"));
    assert_eq!((&board["refused"], &board["atFault"]), (&json!(true), &json!(["p:a", "p:b", "p:c", "p:d"])));
}

#[test]
fn the_game_honours_priorities() {
    let mut fixture = tina("pl p (1)\ntr high p -> q\ntr low p -> r\npr high > low");
    let board = fire(&mut fixture, &["low"]);
    assert_eq!(
        (&board["enabled"], &board["message"]),
        (&json!(["t:high"]), &json!("low must wait: high has priority"))
    );
    let unranked = fire(fixture.replace("pl p (1)\ntr high p -> q\ntr low p -> r"), &["low"]);
    assert_eq!(
        play(fixture.replace("pl p (1)\ntr high p -> q\ntr low p -> r\npr high > low"), &unranked, Value::Null)["position"],
        "0"
    );
}

#[test]
fn a_stuck_game_tells_who_waits_for_what() {
    let mut table = petri(PHILOSOPHERS);
    assert_eq!(fire(&mut table, &["left[0]", "left[1]"])["story"], json!([]));
    let stuck = fire(&mut table, &["left[0]", "left[1]", "left[2]"]);
    assert_has(&stuck["story"].to_string(), &["fork[1]", "left[1]", "right[0]"]);
    assert!(stuck["atFault"].as_array().unwrap().contains(&json!("p:fork[1]")));
    let done = fire(&mut petri("place start = 1, end; trans go: start -> end"), &["go"]);
    assert_eq!((&done["story"], &done["atFault"]), (&json!(["The run has come to its proper end"]), &json!([])));
}

#[test]
fn a_growing_witness_marks_where_it_repeats_for_as_long_as_it_does() {
    let text = "place a = 1, b, c\ntrans t: a -> b\ntrans u: b -> b + c";
    let mut fixture = petri(text);
    let board = play(&mut fixture, &Value::Null, json!({"kind": "witness", "id": "bounded"}));
    // Which engine finds the witness decides how many `u` come before the part that repeats.
    let from: u32 = string(&board["repeat"]["from"]).parse().unwrap();
    assert_eq!(board["repeat"], json!({"from": from.to_string(), "grows": true, "transitions": ["t:u"]}));
    let capped = play(fixture.replace(&format!("{text} if c < 100")), &board, Value::Null);
    assert_eq!((&capped["length"], &capped["repeat"]), (&board["length"], &Value::Null));

    // Without the growth, the same steps are a loop, and the game goes round.
    let end = to_the_end(fixture.replace(&text.replace("b + c", "b")), &board);
    assert_eq!(
        (&end["repeat"], &end["next"]),
        (&json!({"from": from.to_string(), "grows": false, "transitions": ["t:u"]}), &json!("t:u"))
    );
    assert_has(string(&end["ahead"]), &["again and again"]);
    for action in [json!({"kind": "forward"}), json!({"kind": "fire", "transition": "t:u"})] {
        assert_eq!(play(&mut fixture, &end, action)["position"], (from + 1).to_string());
    }
}

#[test]
fn a_witness_of_any_length_can_be_stepped_through() {
    let huge = "users = 20_000_000_000_000_000, bags = 10_000_000_000_000_000, cabins = 10_000_000_000_000_000";
    let mut pool = petri(&POOL.replace("users = 15, bags = 10, cabins = 6", huge));
    let board = play(&mut pool, &Value::Null, json!({"kind": "witness", "id": "deadlock_free"}));
    assert_eq!(board["length"], "60000000000000000");
    let end = to_the_end(&mut pool, &board);
    assert_eq!((&end["enabled"], &end["marking"]["p:InBath"]), (&json!([]), &json!("10000000000000000")));
    assert_eq!(play(&mut pool, &end, json!({"kind": "undo"}))["position"], "59999999999999999");
}

#[test]
fn the_way_back_ends_at_the_initial_marking() {
    for (text, fired, method) in
        [(POOL, ["Enter", "GetK"], "T-sequence"), (PHILOSOPHERS, ["left[0]", "left[1]"], "found by")]
    {
        let mut fixture = petri(text);
        let (start, away) = (play(&mut fixture, &Value::Null, Value::Null), fire(&mut fixture, &fired));
        let back = play(&mut fixture, &away, json!({"kind": "wayBack"}));
        assert_has(string(&back["message"]), &["A way back in ", method]);
        assert_eq!(back["marking"], away["marking"]);
        assert_eq!(to_the_end(&mut fixture, &back)["marking"], start["marking"]);
    }
    let mut table = petri(PHILOSOPHERS);
    let stuck = fire(&mut table, &["left[0]", "left[1]", "left[2]"]);
    assert_has(string(&play(&mut table, &stuck, json!({"kind": "wayBack"}))["message"]), &["There is no way back"]);
}

#[test]
fn buffers_and_files_convert() {
    let mut pool = petri(POOL);
    assert_has(string(&pool.request("petrel/convert", json!({"to": "svg"}))["text"]), &["<svg", "Cabins"]);
    let pnml = pool.request("petrel/convert", json!({"to": "pnml"}));

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a é [1].PNML");
    std::fs::write(&path, string(&pnml["text"])).unwrap();
    let params = json!({"textDocument": {"uri": format!("file://{}", path.display())}, "to": "petri"});
    let (summary, text) = (pool.message("summary").to_owned(), pool.client.request("petrel/convert", params));
    assert_eq!(pool.replace(string(&text["text"])).message("summary"), summary);

    let refusal = pool.replace("\ntrans t: ghost ->").response("petrel/convert", json!({"to": "net"}));
    assert_has(string(&refusal["error"]["message"]), &["line 2", "ghost"]);
}
