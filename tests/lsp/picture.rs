//! The layout that `petrel/net` gives and `petrel/convert` follows.

use serde_json::{Value, json};

use crate::fixture::{Fixture, POOL, assert_has, petri, pnml, string};

fn laid_out(fixture: &mut Fixture, layout: Value) -> Value {
    fixture.request("petrel/net", json!({"layout": layout}))["layout"].take()
}

fn boxes(layout: &Value) -> Vec<&Value> {
    layout["nodes"].as_array().unwrap().iter().map(|node| &node["box"]).collect()
}

#[test]
fn a_pin_and_the_kept_positions_reach_the_export() {
    let mut pool = petri(POOL);
    let first = laid_out(&mut pool, json!({}));
    let pinned =
        laid_out(&mut pool, json!({"arrangement": first["arrangement"], "pin": {"node": "p:Out", "at": [-300, 12]}}));
    let edited = laid_out(
        pool.replace(&format!("{POOL}\ntrans Flee: InBath -> Out")),
        json!({"arrangement": pinned["arrangement"]}),
    );
    assert_eq!(boxes(&edited)[1..16], boxes(&first)[1..]);
    assert_eq!((&edited["nodes"][0]["pinned"], &edited["nodes"][0]["box"]["x"]), (&json!(true), &json!(-300.0)));

    let svg = pool.request("petrel/convert", json!({"to": "svg", "arrangement": edited["arrangement"]}));
    for frame in &boxes(&edited)[..9] {
        assert_has(string(&svg["text"]), &[&format!(r#"<circle cx="{}" cy="{}""#, frame["x"], frame["y"])]);
    }
    let afresh = laid_out(&mut pool, json!({"arrangement": edited["arrangement"], "afresh": "flow"}));
    assert_eq!((&afresh["style"], &afresh["nodes"][0]["pinned"]), (&json!("flow"), &json!(false)));
}

#[test]
fn curves_are_in_the_order_of_the_arcs() {
    let net = petri("place a = 5000, b\ntrans t: 2*a -> 3*b if a >= 4 and b < 5")
        .request("petrel/net", json!({"layout": {}}));
    let weights = |arcs: &Value, pointer: &str| -> Vec<Value> {
        arcs.as_array().unwrap().iter().map(|arc| arc.pointer(pointer).unwrap().clone()).collect()
    };
    assert_eq!(weights(&net["layout"]["arcs"], "/label/lines/0"), weights(&net["arcs"], "/weight"));
    assert_eq!(net["layout"]["nodes"][0]["label"]["lines"], json!(["a"]));
}

#[test]
fn a_part_says_where_it_goes_on_and_shrinks_until_it_can_be_drawn() {
    let part =
        petri(POOL).request("petrel/net", json!({"maxNodes": 10, "nearest": 3, "around": "t:Enter", "layout": {}}));
    let hidden: Vec<_> = part["layout"]["nodes"].as_array().unwrap().iter().map(|node| &node["hiddenArcs"]).collect();
    assert_eq!(json!(hidden), json!([1, 1, 0]));

    let mut long = petri("place p[0] = 1; for i in 0..300 { place p[i + 1]; trans t[i]: p[i] -> p[i + 1] }");
    let part = long.request("petrel/net", json!({"maxNodes": 1000, "nearest": 20, "layout": {}}));
    assert_eq!((boxes(&part["layout"]).len(), &part["totalNodes"]), (20, &json!(601)));
}

#[test]
fn saved_positions_reach_the_preview() {
    let at = |x, y| format!(r#"<graphics><position x="{x}" y="{y}"/></graphics>"#);
    let text = format!(
        r#"<pnml><net id="n"><place id="a">{}</place><transition id="t">{}</transition><arc id="x" source="a" target="t"/></net></pnml>"#,
        at(10, 90),
        at(10, 10)
    );
    let layout = laid_out(&mut pnml(&text), json!({}));
    let [place, transition] = boxes(&layout)[..] else { panic!("two nodes") };
    assert_eq!((string(&layout["style"]), &place["x"]), ("saved", &transition["x"]));
    assert!(place["y"].as_f64() > transition["y"].as_f64());
}

#[test]
fn a_foreign_arrangement_is_ignored_and_a_wrong_style_refused() {
    let mut pool = petri(POOL);
    assert_eq!(laid_out(&mut pool, json!({"arrangement": "7 from the future"})), laid_out(&mut pool, json!({})));
    let refusal = pool.response("petrel/net", json!({"layout": {"afresh": "spiral"}}));
    assert_has(string(&refusal["error"]["message"]), &["spiral"]);
}

#[test]
fn pnml_holds_the_picture_and_opens_as_it() {
    let mut pool = petri(POOL);
    let flow = laid_out(&mut pool, json!({"afresh": "flow"}));
    let exported = pool.request("petrel/convert", json!({"to": "pnml", "arrangement": flow["arrangement"]}));
    assert_eq!(exported["arrangement"], flow["arrangement"]);
    let reopened = laid_out(&mut pnml(string(&exported["text"])), json!({}));
    let order = |layout: &Value, axis: &str| {
        let at: Vec<_> = boxes(layout).iter().map(|frame| frame[axis].as_f64()).collect();
        at.iter().map(|own| at.iter().filter(|other| *other < own).count()).collect::<Vec<_>>()
    };
    assert_eq!(reopened["style"], "saved");
    assert_eq!([order(&reopened, "x"), order(&reopened, "y")], [order(&flow, "x"), order(&flow, "y")]);
}
