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

/// Three lines of three machines, each with `size` places.
fn plant(size: usize) -> Fixture {
    petri(&format!(
        "module Machine(place belt) {{ for i in 0..{size} {{ place slot[i] }}; trans load: belt -> slot[0] }}
module Line(place belt) {{ for i in 0..3 {{ part at[i] = Machine(belt) }} }}
place belt = 1
for i in 0..3 {{ part line[i] = Line(belt) }}"
    ))
}

fn open_parts(fixture: &mut Fixture, parts: Value) -> Vec<String> {
    let net = fixture.request("petrel/net", json!({"layout": {"parts": parts}}));
    let count = |list: &Value| list.as_array().unwrap().len();
    assert_eq!(
        count(&net["layout"]["nodes"]),
        count(&net["places"]) + count(&net["transitions"]) + count(&net["parts"])
    );
    assert_eq!(count(&net["layout"]["arcs"]), count(&net["arcs"]) + count(&net["links"]));
    let open = net["parts"].as_array().unwrap().iter().filter(|part| part["open"] == true);
    open.map(|part| string(&part["name"]).to_owned()).collect()
}

#[test]
fn parts_open_as_far_as_is_easy_to_read_and_then_as_wished() {
    assert_eq!(open_parts(&mut plant(1), json!({})).len(), 12);
    let mut plant = plant(5);
    assert_eq!(open_parts(&mut plant, json!({})), ["line[0]", "line[1]", "line[2]"]);
    let wishes =
        json!({"open": ["b:line[1].at[0]", "b:line[0].at[0]", "b:gone"], "closed": ["b:line[0]", "b:line[2]"]});
    assert_eq!(open_parts(&mut plant, wishes), ["line[1]", "line[1].at[0]"]);
    let wishes = json!({"othersAreOpen": false, "closed": ["b:line[2]"], "reveal": ["t:line[2].at[1].load"]});
    assert_eq!(open_parts(&mut plant, wishes.clone()), ["line[2]", "line[2].at[1]"]);

    let svg = plant.request("petrel/convert", json!({"to": "svg", "parts": wishes}));
    assert_eq!(string(&svg["text"]).matches("class=\"frame\"").count(), 2);
    let flat = plant.request("petrel/net", json!({"layout": {}}));
    assert_eq!((boxes(&flat["layout"]).len(), flat.get("parts")), (55, None));
}

#[test]
fn older_wishes_give_way_where_the_picture_would_be_too_large() {
    let wishes = json!({"open": ["b:line[0].at[0]", "b:line[0].at[1]"]});
    assert_eq!(open_parts(&mut plant(260), wishes.clone()), ["line[0]", "line[0].at[1]"]);
    let mut huge = plant(600);
    assert_eq!(open_parts(&mut huge, wishes), ["line[0]", "line[1]", "line[2]"]);
    let load = "t:line[0].at[0].load";
    let net =
        huge.request("petrel/net", json!({"around": load, "nearest": 3, "layout": {"parts": {"reveal": [load]}}}));
    assert_eq!((&net["parts"], &net["transitions"][0]["id"]), (&json!([]), &json!(load)));
}
