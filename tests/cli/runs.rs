//! Temporal claims and fairness, from the text to the witness.

use serde_json::json;

use crate::Desk;

#[test]
fn a_starving_worker_is_a_fair_loop_with_its_remedy() {
    let desk = Desk::new();
    desk.run("check lock.petri").exits(0).says("5 of 5 expectations met");
    desk.write("lock.petri", desk.read("lock.petri").replace("    strongly fair", "    fair"));
    let ran = desk
        .run("check lock.petri")
        .exits(1)
        .says("`served[0]` fails: queued[0] can stay marked for ever: request[0], then");
    ran.says("acquire[0] is enabled again and again").says("with `strongly fair acquire[i]`, the claim holds");
    let claim = &desk.json("check lock.petri")["expectations"][0];
    assert_eq!((&claim["name"], &claim["witness"]["sequence"]), (&json!("served[0]"), &json!(["request[0]"])));
    assert_eq!(claim["witness"]["loop"].as_array().unwrap().len(), 3);
}

#[test]
fn a_run_that_stops_has_an_empty_loop_and_one_that_grows_a_pump() {
    let desk = Desk::with("stops.petri", "place a = 1, b; trans t: a ->; expect eventually b > 0");
    assert_eq!(desk.json("check stops.petri")["expectations"][0]["witness"], json!({"sequence": ["t"], "loop": []}));
    desk.write("grows.petri", "place a, b; trans t: -> a; expect eventually b > 0");
    let witness = &desk.json("check grows.petri")["expectations"][0]["witness"];
    assert_eq!((&witness["pump"], witness.get("loop")), (&json!(["t"]), None));
}

#[test]
fn a_contest_property_has_the_witness_of_its_logic() {
    let desk = Desk::with("ring.net", "pl a (1)\ntr t a -> b\ntr u b -> c\ntr v c -> a");
    let stays = "<all-paths><globally><is-fireable><transition>t</transition></is-fireable></globally></all-paths>";
    let property = |id: &str| format!("<property><id>{id}</id><formula>{stays}</formula></property>");
    desk.write("claims.xml", format!("<property-set>{}{}</property-set>", property("Reachability"), property("LTL")));
    let claims = &desk.json("check ring.net --only claims --claims claims.xml")["expectations"];
    assert_eq!(claims[0]["witness"], json!({"sequence": ["t"]}));
    assert_eq!(claims[1]["witness"]["loop"].as_array().unwrap().len(), 3);
}

#[test]
fn priorities_count_for_claims() {
    let desk = Desk::with("valve.net", "tr fill -> tank\ntr drain tank ->\npr drain > fill");
    desk.write("claims.petri", "expect always tank <= 1, always eventually fires(drain)\nask max tank");
    desk.run("check valve.net --claims claims.petri").exits(0).says("max tank = 1").says("with priorities");
}
