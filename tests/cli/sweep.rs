use serde_json::json;

use crate::Desk;

#[test]
fn the_pool_is_answered_for_every_number_of_users() {
    let desk = Desk::new();
    let ranges = json!([
        {"from": 0, "to": 0, "value": false},
        {"from": 1, "to": 15, "value": true},
        {"from": 16, "to": null, "value": false},
    ]);
    assert_eq!(desk.json("sweep pool.petri --param users --property live"), json!({"ranges": ranges}));
    let ran = desk.run("sweep pool.petri --param users").exits(0);
    ran.says("live for 1 to 15 users; not live for 0, or from 16 on").says("░█").says("░▶");
    desk.run("sweep pool.petri --param cabins").says("live from 6 cabins on; not live for 0 to 5");
}

#[test]
fn other_constants_can_be_set() {
    let ranges = Desk::new().json("sweep pool.petri --param users --set bags=1_000_000 --from 5");
    assert_eq!(ranges["ranges"][0], json!({"from": 5, "to": 1_000_005, "value": true}));
}

#[test]
fn a_constant_that_shapes_the_net_is_checked_value_by_value() {
    let desk = Desk::with("even.petri", "const k = 1\nplace a = 1\ntrans t: (1 + k % 2)*a -> a");
    desk.run("sweep even.petri --param k --to 2").says("live for k = 0, or for 2; not live for 1");
    // On a busy machine a short timeout can end before the file is read.
    let sweep = |seconds| {
        desk.run(&format!(
            "sweep philosophers.petri --param n --from 2 --timeout {seconds} --property deadlock-free --format json"
        ))
    };
    let ran = [1, 8, 64].into_iter().map(sweep).find(|ran| !ran.err.contains("being read")).unwrap();
    let ranges: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    let last = ranges["ranges"].as_array().unwrap().last().unwrap();
    assert!(last["to"].is_null() && last["value"].is_null(), "{ranges}");
}

#[test]
fn a_wrong_name_or_range_is_bad_usage() {
    let desk = Desk::new();
    desk.run("sweep pool.petri --param Out").exits(2).complains("it has users, bags and cabins");
    desk.run("sweep pool.petri --param users --from 3 --to 2").exits(2);
    desk.run("sweep pool.petri --param users --property happy").exits(2).complains("deadlock_free");
}

#[test]
fn a_value_for_which_the_file_has_an_error_is_called_that() {
    let ring = "trans t: a -> b\ntrans u: b -> a";
    let sweep = |head: &str| {
        let desk = Desk::with("ring.petri", format!("const k = 1, most = [1, 2, 3]\n{head}\n{ring}"));
        let ranges = desk.json("sweep ring.petri --param k --from -1")["ranges"].take();
        let row = |range: &serde_json::Value| json!([range["to"], range["value"], range["error"].is_string()]);
        (desk, json!(ranges.as_array().unwrap().iter().map(row).collect::<Vec<_>>()))
    };
    let expected = |last: i64| json!([[-1, null, true], [0, false, false], [last, true, false], [null, null, true]]);
    let (desk, ranges) = sweep("place a = k, b\nexpect always a <= most[k]");
    assert_eq!(ranges, expected(2));
    let ran = desk.run("sweep ring.petri --param k").exits(0);
    ran.says("live for k = 1 to 2; not live for 0; the file has an error from 3 on")
        .says("with k = 3, line 3: `most[k]` reads entry 3");
    assert_eq!(sweep("place a = 1000*k, b").1, expected(i64::MAX / 1000));
    assert_eq!(sweep("place a = k, b, spare = 7 - k").1, expected(7));
    assert_eq!(sweep("place a = k, b\nexpect always a <= k*k").1, expected(i64::MAX.isqrt()));
}

#[test]
fn the_declared_ends_move_with_the_constant() {
    let desk = Desk::with("pairs.petri", "const k = 1\nplace a = k, b\ntrans pair: 2*a -> 2*b\nfinal b == k");
    let ran = desk.run("sweep pairs.petri --param k --from 1 --to 4 --property can_finish").exits(0);
    ran.says("able to finish for k = 2, or for 4; not always able to finish for 1, or for 3");
    desk.run("sweep pool.petri --param users --property can_finish").exits(1).complains("declares no end");
}

#[test]
fn a_claim_is_swept_by_its_name_or_its_words() {
    let desk = Desk::new();
    let ran = desk.run("sweep cell.petri --param extractors --claim fumes --to 5").exits(0);
    ran.says("`fumes` holds for 3 to 5 extractors; fails for 0 to 2");
    // From some number of pallets on, more make no difference.
    let ranges = desk.json("sweep cell.petri --param shafts --claim fumes --set extractors=2");
    assert_eq!(ranges["ranges"], json!([{"from": 0, "to": 0, "value": true}, {"from": 1, "to": null, "value": false}]));
    desk.run("sweep pool.petri --param users --claim live")
        .says("`live` holds for 1 to 15 users; fails for 0, or from 16 on");
    desk.run("sweep pool.petri --param users --claim nothing").exits(2).complains("there is no claim");
}

#[test]
fn a_claim_that_names_the_constant_or_its_place_is_not_carried_on() {
    for claim in ["always busy <= 1 - k / 50", "always spare <= 49"] {
        let text = format!("const k = 1\nplace spare = k, idle = 1, busy\ntrans t: idle -> busy\nexpect {claim}");
        let ranges = Desk::with("k.petri", text).json("sweep k.petri --param k --claim 1");
        assert_eq!(ranges["ranges"][0], json!({"from": 0, "to": 49, "value": true}), "{claim}");
    }
}

#[test]
fn what_an_imported_file_does_with_the_constant_counts() {
    let desk = Desk::with("k.petri", "import \"lib.petri\"\nplace spare = k\npart m = M()");
    let ranges = |claim: &str, more: &str| {
        desk.write("lib.petri", format!("const k = 1\nmodule M() {{ place a = 1, b; trans t: a -> b; {claim} }}"));
        desk.json(&format!("sweep k.petri --param k --claim 1 {more}"))["ranges"].take()
    };
    let up_to_49 = json!([{"from": 0, "to": 49, "value": true}, {"from": 50, "to": 60, "value": false}]);
    assert_eq!(ranges("expect always b <= 1 - k / 50", "--to 60"), up_to_49);
    assert_eq!(ranges("expect always b <= 1", ""), json!([{"from": 0, "to": null, "value": true}]));
    let only_at_1 = json!([{"from": 1, "to": 1, "value": false}, {"from": 2, "to": 3, "value": true}]);
    assert_eq!(ranges("if k == 1 { expect live }", "--from 1 --to 3"), only_at_1);
}

#[test]
fn soundness_is_said_to_need_a_workflow() {
    let ran = Desk::new().run("sweep pool.petri --param users --property sound").exits(0);
    assert!(!ran.says("only a workflow net can be sound").out.contains("no proof"));
}

#[test]
fn one_entry_of_a_table_is_swept() {
    let desk =
        Desk::with("two.petri", "const size = [1, 1]\nplace a = size[1], b = size[0]\ntrans t: 3*a + b -> 3*a + b");
    desk.run("sweep two.petri --param size[1]").exits(0).says("live from size[1] = 3 on; not live for 0 to 2");
    desk.run("sweep two.petri --param size[2]").exits(2).complains("it has size[0] to size[1]");
    desk.run("sweep two.petri --param size").exits(2);
}

#[test]
fn two_constants_make_a_map() {
    let (desk, line) = (Desk::new(), "sweep pool.petri --param bags --param cabins --set users=4 --to 5,3");
    let map = desk.json(line);
    assert_eq!(map["params"], json!(["bags", "cabins"]));
    assert_eq!(map["rows"].as_array().unwrap().len(), 4);
    for cabins in 1..4 {
        let ranges =
            json!([{"from": 0, "to": 4 - cabins, "value": false}, {"from": 5 - cabins, "to": 5, "value": true}]);
        assert_eq!(map["rows"][cabins], json!({"at": cabins, "ranges": ranges}));
    }
    desk.run(line)
        .says("  cabins  0  1  2  3  4  5\n")
        .says("       2  ░░░░░░░░░█████████\n")
        .says("░ not live   █ live");
    assert_eq!(
        desk.json("sweep pool.petri --param bags,cabins --from -1,2 --to 1,2")["rows"][0]["ranges"][0]["from"],
        -1
    );
    desk.run("sweep pool.petri --param bags,bags").exits(2);
    desk.run("sweep pool.petri --param bags --to 1,2").exits(2);
}

#[test]
fn without_an_end_few_values_are_checked_one_by_one() {
    let desk = Desk::with("square.petri", "const k = 1\nplace a = 1, b = k*k\ntrans t: a -> a");
    let ran = desk.run("sweep square.petri --param k").exits(0);
    ran.says("live for k = 0 to 99; unknown from 100 on").says("At most 100 are checked one by one");
    desk.run("sweep square.petri --param k --to 150").says("live for k = 0 to 150");
}
