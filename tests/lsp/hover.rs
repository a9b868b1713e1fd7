use serde_json::json;

use crate::fixture::{Fixture, PHILOSOPHERS, POOL, assert_has, at, petri, string, stuck_pool, tina};

fn hover_with(mut fixture: Fixture, parts: &[&str]) {
    let text = fixture.patiently(
        |fixture| string(&fixture.request("textDocument/hover", json!({}))["contents"]["value"]).to_owned(),
        |text| parts.iter().all(|part| text.contains(part)),
    );
    assert_has(&text, parts);
}

#[test]
fn a_place() {
    let parts = [
        "```petri\nplace Cabins = cabins\n```",
        "**Tokens**: 6",
        "**Bound**: at most 6 tokens",
        "the only shared place",
        "**Minimal siphon**: Bags, Cabins, Undress, Dress and Dressed\n",
        "**P-semiflow**: Cabins + WaitBag + Undress + Dress + Dressed = 6",
    ];
    hover_with(petri(&at(POOL, "Cabins -> WaitBag")), &parts);
    hover_with(petri(&at(&stuck_pool(), "Bags = bags")), &["Dress and Dressed (can deadlock)"]);
}

#[test]
fn a_transition() {
    let parts = ["**Takes**: Cabins + Entered", "**Gives**: WaitBag", "not enabled", "**Liveness**: live"];
    hover_with(petri(&at(POOL, "GetK:")), &parts);
    hover_with(petri(&at(&stuck_pool(), "GetK:")), &["**Liveness**: not live"]);
    hover_with(tina("pl a (1)\ntr $0low a -> a\ntr high a -> a\npr high > low"), &["**At the start**: must wait"]);
    hover_with(
        tina("pl a (1)\ntr $0t a*2 b?3 c?-1 -> a\ntr u a -> a"),
        &["2·a", "b ≥ 3", "c < 1", "dead: it can never"],
    );
}

#[test]
fn the_net_line() {
    let parts = [
        "9 places, 7 transitions and 31 tokens",
        "H1S-WMG≤",
        "**Not free-choice**: GetK and GetK2 share Cabins, but only GetK needs Entered",
        "**Shared place**: Cabins",
        "**Live**: found by ",
        "**Not safe**: ",
    ];
    hover_with(petri(POOL), &parts);
    let dataflow = "place a = 6, b\ntrans fill: 2*a -> 2*b\ntrans drain: 3*b -> 3*a";
    hover_with(petri(dataflow), &["**Repetition vector**: 3·fill + 2·drain", "**Buffer bounds**: a ≤ 6 and b ≤ 6"]);
}

#[test]
fn a_name_in_a_loop() {
    hover_with(petri(&at(PHILOSOPHERS, "fork[i] -> h")), &["fork[0], fork[1] and fork[2]", "**Consumers (fork[0])**"]);
    hover_with(petri(&at(PHILOSOPHERS, "i] -> h")), &["**Values**: 0 to 2"]);
}

#[test]
fn a_constant_has_its_thresholds() {
    hover_with(petri(&at(POOL, "users")), &["**Value**: 15", "live for 1 to 15 users; not live for 0, or from 16 on"]);
}

#[test]
fn a_claim() {
    hover_with(petri(&format!("{POOL}expect $0reversible")), &["the initial marking can be reached again", "holds"]);
}

#[test]
fn documentation_shows_in_a_broken_text_and_names_stay_text() {
    hover_with(
        petri("# Free <b>cabins</b>\nplace c = 2\ntrans t: $0c ->\ntrans ->"),
        &[r"Free \<b>cabins", "**Tokens**: 2"],
    );
    let odd = "place \"```[a](b)\" = 1\ntrans $0t: \"```[a](b)\" ->";
    hover_with(petri(odd), &["````petri\n", r"**Takes**: \`\`\`[a]\(b)"]);
}

#[test]
fn the_words_of_claims() {
    let text =
        "place p = 1; trans t: p -> p\n# All of them.\nlet total = 2*p\nstrongly fair t\nexpect p > 0 until total > 1";
    hover_with(petri(&at(text, "total >")), &["```petri\nlet total = 2*p\n```", "All of them"]);
    hover_with(petri(&at(text, "fair t")), &["strongly fair: Claims pass over the runs that enable"]);
    hover_with(petri(&at(text, "t: p")), &["**Fairness**: strong"]);
    hover_with(petri(&at(text, "until")), &["until: The right side comes to hold", "**Claim**"]);
}

#[test]
fn the_markings_are_counted_and_claims_and_bounds_say_why_they_hold() {
    let lock = "net lock\nplace a = 1, b = 1, key = 1, x, y
trans t: a + key -> x\ntrans u: x -> a + key\ntrans v: b + key -> y\ntrans w: y -> b + key
expect always x + y <= 1\nask max x + y";
    hover_with(petri(&at(lock, "lock")), &["**States**: 3 markings, none of them dead, and 4 firings"]);
    hover_with(
        petri(&at(lock, "always")),
        &["**Why**: x and y are never both marked, because key + x + y is always 1"],
    );
    hover_with(petri(&at(lock, "max")), &["**Why**: it is never above 1, because key + x + y is always 1"]);
    hover_with(petri(&at(lock, "key = 1")), &["**Why**: key never holds more than 1 token, because key + x + y is"]);
}

#[test]
fn a_place_that_another_pump_fills_is_unbounded_too() {
    let text = "place a = 1, b, x, y\ntrans s: a -> a + x\ntrans go: a -> b\ntrans t: b -> b + y";
    ["x, y", "y\n"].into_iter().for_each(|place| hover_with(petri(&at(text, place)), &["ound**: unbounded"]));
}

#[test]
fn a_node_in_pnml() {
    let text = r#"<pnml><net id="n"><place id="$0p"><name><text>idle</text></name></place><transition id="t"/>
        <arc id="a" source="p" target="t"/></net></pnml>"#;
    hover_with(crate::fixture::pnml(text), &["Place idle", "**Tokens**: 0", "**Consumers**: t"]);
}
