use petrel_analysis::Options;
use petrel_analysis::Property::{Bounded, DeadlockFree, Live};

use super::*;

const POOL: &str = include_str!("../../../examples/pool.petri");
const PHILOSOPHERS: &str = include_str!("../../../examples/philosophers.petri");

fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.time, limits.work) = (None, Some(50_000_000));
    limits
}

fn model(text: &str) -> Model {
    Model::read(text.to_owned(), Format::detect("".as_ref(), text), ReadOptions::default())
}

/// The repaired text of the repair whose title starts so.
fn repaired(text: &str, property: Property, title: &str) -> String {
    let model = model(text);
    let found = repairs(&model, property, &limits());
    found.iter().find(|repair| repair.title.starts_with(title)).unwrap_or_else(|| panic!("{found:?}")).text(&model)
}

fn with_a_token_in(place: &str, text: &str) -> String {
    let model = model(text);
    let place = model.map().places.iter().position(|node| node.name == place).unwrap();
    edited(text, &add_tokens(&model, place, 1).unwrap())
}

#[test]
fn a_marking_changes_through_its_constant() {
    assert_eq!(repaired(&POOL.replace("cabins = 6", "cabins = 5"), Live, "Add 1 token to Cabins"), POOL);
    assert_eq!(with_a_token_in("a", "const n = 4 # n\nplace a = 9 - n"), "const n = 3 # n\nplace a = 9 - n");
}

#[test]
fn a_constant_that_does_more_stays_as_it_is() {
    assert_eq!(with_a_token_in("a", "const n = 2\nplace a = n, b = n"), "const n = 2\nplace a = n + 1, b = n");
    assert_eq!(with_a_token_in("a", "const n = 2\nplace a = 2*n - 1"), "const n = 2\nplace a = 2*n");
    assert_eq!(with_a_token_in("b", "place a, b # two"), "place a, b = 1 # two");
}

#[test]
fn one_turn_of_a_loop_changes_through_a_table() {
    let table = "const m = [1, 1, 1]\nfor i in 0..3 { place p[i] = m[2 - i] }";
    assert_eq!(with_a_token_in("p[0]", table), table.replace("1, 1, 1", "1, 1, 2"));
    let nested = "# Cells.\nfor i in 1..3 {\n for j in 0..2 { place p[i][j] = 1 }\n}";
    let expected = nested.replace("= 1", "= p_tokens[2 * (i - 1) + j]");
    assert_eq!(with_a_token_in("p[2][0]", nested), format!("const p_tokens = [1, 1, 2, 1]\n\n{expected}"));
}

#[test]
fn a_table_goes_before_the_if_of_an_else() {
    let text = "if 1 > 2 {\n} else {\n for i in 0..2 { place p[i] }\n}";
    assert!(with_a_token_in("p[1]", text).starts_with("const p_tokens = [0, 1]\n\nif 1 > 2"));
}

#[test]
fn tina_markings_change_in_place_or_get_a_line() {
    assert_eq!(with_a_token_in("p", "pl p (2K)\ntr t p -> q\n"), "pl p (2001)\ntr t p -> q\n");
    assert_eq!(with_a_token_in("p", "pl p\ntr t p -> q\n"), "pl p (1)\ntr t p -> q\n");
    assert_eq!(with_a_token_in("q r", "pl p\r\ntr t p -> {q r}"), "pl p\r\ntr t p -> {q r}\r\npl {q r} (1)\r\n");
}

#[test]
fn in_pnml_only_the_digits_change() {
    let label = "<graphics><offset x=\"1\" y=\"1\"/></graphics><text> 1 </text>";
    let text =
        format!("<pnml><net id=\"n\"><place id=\"p\"><initialMarking>{label}</initialMarking></place></net></pnml>");
    assert_eq!(with_a_token_in("p", &text), text.replace("> 1 <", "> 2 <"));
}

#[test]
fn a_monitor_in_a_loop_is_two_terms_and_ranks_above_a_table() {
    let found = repairs(&model(PHILOSOPHERS), DeadlockFree, &limits());
    let text = found[0].text(&model(PHILOSOPHERS));
    assert!(
        text.contains("place monitor = 4\n\nfor i in") && text.contains("think[i] + fork[i] + monitor -> hungry[i]"),
        "{text}"
    );
    assert!(PHILOSOPHERS.lines().filter(|line| line.starts_with('#')).all(|comment| text.contains(comment)));
}

#[test]
fn a_repair_that_breaks_a_claim_says_so_and_comes_last() {
    let text = POOL.replace("cabins = 6", "cabins = 5") + "expect always Cabins <= 5\n";
    let last = repairs(&model(&text), Live, &limits()).pop().unwrap();
    assert_eq!((&*last.title, &last.breaks[..]), ("Add 1 token to Cabins", &["always Cabins <= 5".to_owned()][..]));
}

#[test]
fn a_constant_of_several_places_is_offered_with_its_own_proof() {
    let text = PHILOSOPHERS.replace("const n = 5", "const n = 3, forks = 1").replace("fork[i] = 1", "fork[i] = forks");
    assert_eq!(repaired(&text, Live, "Change forks from 1 to 2"), text.replace("forks = 1", "forks = 2"));
}

#[test]
fn a_capacity_fills_an_empty_side_and_avoids_a_taken_name() {
    let text = "const b_room = 0\nplace b\ntrans put: -> 2*b\ntrans get: 3*b ->\n";
    let expected = "const b_room = 0\nplace b\n# Limits b to 4 tokens.\nplace b_room2 = 4\n\n\
                    trans put: 2*b_room2 -> 2*b\ntrans get: 3*b -> 3*b_room2\n";
    assert_eq!(repaired(text, Bounded, "Add a capacity place"), expected);
}

#[test]
fn buffers_from_a_loop_get_capacities_in_that_loop() {
    let text = "for i in 0..3 { place b[i] }\ntrans put: -> b[0]\nfor i in 0..2 { trans pass[i]: b[i] -> b[i + 1] }\ntrans get: b[2] ->";
    let expected = "for i in 0..3 { place b[i], b_room[i] = 1 }\ntrans put: b_room[0] -> b[0]\n\
                    for i in 0..2 { trans pass[i]: b[i] + b_room[i + 1] -> b[i + 1] + b_room[i] }\ntrans get: b[2] -> b_room[2]";
    assert_eq!(repaired(text, Bounded, "Add capacity places"), expected);
}

#[test]
fn in_tina_a_new_place_is_one_line() {
    let text = "tr put -> b*2\ntr get b*3 ->\n";
    assert_eq!(
        repaired(text, Bounded, "Add a"),
        format!("{text}\n# Limits b to 4 tokens.\npl b_room (4) get*3 -> put*2\n")
    );
}

/// Philosophers with random weights, markings and hands, so that turns of the loop differ.
fn random_table(seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let n = rng.usize(2..4);
    let mut table = |low: i64, high: i64| format!("{:?}", (0..n).map(|_| rng.i64(low..=high)).collect::<Vec<_>>());
    let (forks, guests, other) = (table(1, 2), table(1, 2), table(0, n as i64 - 1));
    format!(
        "const forks = {forks}, guests = {guests}, other = {other}\n\n# The table.\nfor i in 0..{n} {{
    place fork[i] = forks[i], think[i] = guests[i], wait[i] # a seat
    trans first[i]: think[i] + fork[i] -> wait[i]
    trans second[i]: wait[i] + fork[other[i]] -> think[i] + fork[i] + fork[other[i]]\n}}\n"
    )
}

#[test]
fn every_repair_of_a_random_net_is_written_in_every_format() {
    let mut written = 0;
    for seed in 0..8 {
        let looped = model(&random_table(seed));
        let net = looped.net().unwrap();
        let changes = petrel_analysis::repairs(net, Live, &limits());
        let flat = [Format::Petri, Format::Tina, Format::Pnml].map(|format| model(&write(net, format).unwrap().text));
        for source in flat.iter().chain([&looped]) {
            let found = repairs(source, Live, &limits());
            assert_eq!(found.len(), changes.len(), "{}", source.text);
            for repair in found {
                let after = model(&repair.text(source));
                assert_eq!(analyse(after.net().unwrap(), &Options::only(&[Live], &limits())).value(Live), Some(true));
                assert!(after.text.matches('#').count() >= source.text.matches('#').count());
                written += 1;
            }
        }
    }
    assert!(written >= 20, "{written}");
}
