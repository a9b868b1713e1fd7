use petrel_analysis::Property::{self, Bounded, DeadlockFree, Live};
use petrel_analysis::{Clock, Options};
use petrel_syntax::{ReadOptions, write, write_document};

use super::*;
use crate::claim_choice::ClaimChoice;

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

fn repairs(model: &Model, property: Property, limits: &Limits) -> Vec<Repair> {
    offer(model, &Goal::Property(property).into(), limits, &mut |_| {}).repairs
}

/// The first repair for the first claim.
fn for_the_claim(text: &str) -> (Repair, String) {
    let model = model(text);
    let goal = Goal::of_claims(&model, ClaimChoice::of(&model, &model.document.expectations[0])).unwrap();
    let repair = best(&model, &goal.into(), &limits()).repairs.remove(0);
    let text = repair.text(&model);
    (repair, text)
}

fn with(text: &str, constant: &str, value: i64) -> Model {
    Model::read(text.to_owned(), Format::Petri, ReadOptions::default().with(constant, Value::Number(value)))
}

fn is_live(model: &Model) -> bool {
    analyse(model.net().unwrap(), &Options::only(&[Live], &limits())).value(Live).unwrap()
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
}

#[test]
fn one_turn_of_a_loop_is_singled_out_by_an_if() {
    let nested = "for i in 1..4 {\n for j in 0..2 { place p[i][j] = 1 }\n}";
    let branches = "if i == 2 and j == 0 { place p[i][j] = 2 } else { place p[i][j] = 1 }";
    assert_eq!(with_a_token_in("p[2][0]", nested), nested.replace("place p[i][j] = 1", branches));
    let last = "const n = 3\r\nfor i in 0..n {\r\n    place p[i] # a seat\r\n}";
    let branches = "if i == n - 1 {\r\n        place p[i] = 1\r\n    } else {\r\n        place p[i]\r\n    }";
    assert_eq!(with_a_token_in("p[2]", last), last.replace("place p[i]", branches));
}

#[test]
fn a_new_place_goes_before_the_if_of_an_else() {
    let text = "place b\nif 1 > 2 {\n} else {\n trans put: -> b\n}\ntrans get: b ->";
    assert!(
        repaired(text, Bounded, "Add a").starts_with("place b\n# Limits b to 1 token.\nplace b_room = 1\n\nif 1 > 2")
    );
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
fn a_monitor_in_a_loop_is_two_terms_and_ranks_above_a_second_fork() {
    let found = repairs(&model(PHILOSOPHERS), DeadlockFree, &limits());
    let text = found[0].text(&model(PHILOSOPHERS));
    assert!(
        text.contains("place monitor = n - 1\n\nfor i in")
            && text.contains("think[i] + fork[i] + monitor -> hungry[i]"),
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
        let request = Wish::from(Goal::Property(Live)).request(&looped).unwrap();
        let changes: Vec<_> = request.proposals(net, &limits()).collect();
        let flat = [Format::Petri, Format::Tina, Format::Pnml].map(|format| model(&write(net, format).unwrap().text));
        for source in flat.iter().chain([&looped]) {
            let found = repairs(source, Live, &limits());
            // In a loop, one repair stands for those that differ from it only in the turn.
            let likenesses = |found: &mut dyn Iterator<Item = &Proposal>| {
                found.map(|proposal| (proposal.kind, proposal.is_large)).collect::<HashSet<_>>()
            };
            assert_eq!(likenesses(&mut found.iter().map(|one| &one.proposal)), likenesses(&mut changes.iter()));
            assert!(found.len() == changes.len() || source.text == looped.text, "{}", source.text);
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

#[test]
fn each_repair_of_the_philosophers_works_for_any_number_of_them() {
    let found = repairs(&model(PHILOSOPHERS), Live, &limits());
    let titles: Vec<_> = found.iter().map(|repair| &repair.title).collect();
    assert_eq!(titles, ["Add a monitor place that keeps sum(i in 0..n: hungry[i]) <= n - 1", "Add 1 token to fork[0]"]);
    for text in found.iter().map(|repair| repair.text(&model(PHILOSOPHERS))) {
        assert!((2..10).all(|n| is_live(&with(&text, "n", n))), "{text}");
    }
}

#[test]
fn a_monitor_follows_several_constants_and_is_never_negative() {
    let text = repaired(&POOL.replace("cabins = 6", "cabins = 5"), Live, "Add a monitor place");
    assert!(text.contains("place monitor = max(bags + cabins - 1, 0)\n"), "{text}");
    let claimless = PHILOSOPHERS.replace("expect always", "#");
    let text = repaired(&claimless, Live, "Add a monitor place");
    assert!((-1..3).all(|n| with(&text, "n", n).net().is_some()), "{text}");
}

#[test]
fn tokens_that_are_taken_leave_no_negative_marking_for_other_values() {
    let text =
        repaired(&POOL.replace("Out = users", "Out = 2*users").replace("users = 15", "users = 8"), Live, "Take 1");
    assert!(text.contains("place Out = max(2*users - 1, 0),"), "{text}");
}

#[test]
fn a_repair_that_other_values_undo_says_so() {
    let (repair, _) = for_the_claim("const n = 5\nplace a = n, b = n, c\ntrans t: a -> c\nexpect always c <= 4");
    assert_eq!(repair.title, "Add a monitor place that keeps c <= 4");
    let office = "const clerks = 3\nplace idle = clerks, x = 1, y = 1, ax, cy\ntrans a: idle + x -> ax
        trans b: ax + y -> idle + x + y\ntrans c: idle + y -> cy\ntrans d: cy + x -> idle + x + y";
    let titles: Vec<_> = repairs(&model(office), Live, &limits()).into_iter().map(|repair| repair.title).collect();
    assert_eq!(titles[0], "Add a monitor place that keeps ax + cy <= 1");
    assert!(
        titles.contains(&"Add 2 tokens to x, for the present values only (it fails with clerks = 4)".into()),
        "{titles:?}"
    );
}

#[test]
fn a_claim_for_each_turn_gets_a_monitor_for_each_turn() {
    let ring = "const n = 4\nfor i in 0..n {\n    place off[i] = 1, on[i]\n    trans up[i]: off[i] -> on[i]
    trans down[i]: on[i] -> off[i]\n    expect apart[i]: always on[i] + on[(i + 1) % n] <= 1\n}\n";
    let (repair, text) = for_the_claim(&ring.replace("n = 4", "n = 6"));
    assert_eq!(repair.title, "Add a monitor place for each i that keeps on[i] + on[(i + 1) % n] <= 1");
    assert!(text.contains("trans up[i]: off[i] + monitor[i] + monitor[(i - 1) % n] -> on[i]"), "{text}");
    assert_eq!(claims_that_are(true, &with(&text, "n", 11), &limits()).len(), 11);
}

#[test]
fn a_loop_over_a_table_may_take_any_values() {
    for values in ["-9_000_000_000_000_000_000, 9_000_000_000_000_000_000", "9223372036854775806, 9223372036854775807"]
    {
        let text = format!(
            "const keys = [{values}]
            for k in keys {{ place a[k] = 2, b[k]; trans t[k]: a[k] -> b[k]; trans u[k]: b[k] -> a[k] }}
            for k in keys {{ expect always b[k] <= 1 }}"
        );
        assert_eq!(claims_that_are(true, &model(&for_the_claim(&text).1), &limits()).len(), 2);
    }
}

#[test]
fn a_module_without_parameters_is_given_its_first() {
    let body = "{ place off = 1, on; trans up: off -> on; trans down: on -> off }";
    for brackets in ["", "()"] {
        let text =
            format!("module M{brackets} {body}\npart a = M{brackets}, b = M()\nexpect always (a.on + b.on <= 1)");
        let (_, text) = for_the_claim(&text);
        assert!(text.contains("M(place monitor) {") && text.contains("a = M(monitor), b = M(monitor)\n"), "{text}");
    }
}

#[test]
fn a_pnml_file_that_is_written_anew_keeps_its_ids_labels_ends_and_positions() {
    let source = model(
        "place off = 2  # @ 10, 20\nplace on  # @ 300, 20
        trans up \"switch\": off -> on  # @ 150, 0\ntrans down \"\": on -> off  # @ 150, 90
        final off == 2 and on == 0; final off == 1 and on == 1",
    );
    let text = write_document(&source.document, Format::Pnml, None).unwrap().text.replace("\"on\"", "\"p7\"");
    let mut options = ReadOptions::default();
    options.claims.push("expect always on <= 1; final on == 2 and off == 0".to_owned());
    let before = Model::read(text, Format::Pnml, options);
    let goal = Goal::of_claims(&before, ClaimChoice::Added).unwrap();
    let repair = best(&before, &goal.into(), &limits()).repairs.remove(0);
    assert!(repair.title.starts_with("Add a monitor place that keeps on <= 1, in a new file"), "{}", repair.title);
    let after = model(&repair.text(&before));
    let kept = |model: &Model| {
        let nodes = model.map().places[..2].iter().chain(&model.map().transitions);
        nodes.map(|node| (node.id.clone(), node.label.clone(), node.position.unwrap())).collect::<Vec<_>>()
    };
    assert_eq!(kept(&after), kept(&before));
    let is_an_end = |marking: [Tokens; 3]| after.document.ends.as_ref().unwrap().holds(&marking).unwrap();
    assert_eq!([[2, 0, 1], [1, 1, 0], [0, 2, 0]].map(is_an_end), [true, true, false]);
}

#[test]
fn a_comment_names_the_values_for_which_it_is_true() {
    let text = "const stock = 2\nplace b = stock\ntrans put: -> b\ntrans get: b ->\n";
    assert!(repaired(text, Bounded, "Add a capacity").contains("# With stock = 2, limits b to 2 tokens.\n"));
}

#[test]
fn a_false_comparison_is_noticed() {
    let before = model("place a = 3, b\ntrans t: a -> b\ntrans u: b -> a\nexpect always b <= 2");
    let (repair, text) = for_the_claim(&before.text);
    let mut rules = rules::of(&before, &repair.proposal.repair, true);
    assert!(sentences::are_true(&before, &text, &rules));
    assert!(!sentences::are_true(&before, &text.replace("a + monitor -> b", "a -> b"), &rules));
    rules[0].limit = 1.into();
    assert!(!sentences::are_true(&before, &text, &rules));
}

#[test]
fn the_clock_can_end_the_list_but_not_change_it() {
    let (model, wish) = (model(include_str!("../../../examples/cell.petri")), Wish::from(Goal::Property(Live)));
    let stopping_after = |readings: u32| {
        let (mut limits, ticks) = (Limits::default(), std::sync::atomic::AtomicU32::new(0));
        let tick = std::time::Duration::from_millis(1);
        limits.clock = Clock::new(move || tick * ticks.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
        limits.time = Some(tick * readings);
        offer(&model, &wish, &limits, &mut |_| {})
    };
    let (whole, mut lengths) = (stopping_after(u32::MAX), HashSet::new());
    assert!(!whole.is_cut_short);
    for readings in (4..15).map(|power| 1 << power) {
        let part = stopping_after(readings);
        assert!(part.is_cut_short || part.repairs == whole.repairs, "{readings}");
        assert!(part.repairs.iter().all(|repair| whole.repairs.contains(repair)), "{readings}");
        assert!(part.settled(0).is_none_or(|first| *first == whole.repairs[0]), "{readings}");
        lengths.insert(part.repairs.len());
    }
    assert!(lengths.len() >= 3, "{lengths:?}");
}
