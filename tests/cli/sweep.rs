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
    let ranges = desk.json("sweep philosophers.petri --param n --from 2 --timeout 1 --property deadlock-free");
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
