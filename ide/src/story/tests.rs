use std::collections::HashSet;

use petrel_net::{Marking, NetBuilder, Transition};
use petrel_syntax::{Format, ReadOptions, read};

use super::*;

/// The names of the nodes to blame, and the sentences, after the named steps.
fn told(text: &str, steps: &str) -> (String, Vec<String>) {
    let net = read(text, Format::Petri, &ReadOptions::default()).net.unwrap();
    let id = |name| net.transitions().iter().position(|transition| transition.name == name).unwrap();
    let story = after(&net, net.initial_marking(), &steps.split_whitespace().map(id).collect()).unwrap();
    (story.blamed().iter().map(|&node| net.name_of(node)).collect::<Vec<_>>().join(" "), story.sentences())
}

#[track_caller]
fn check(text: &str, steps: &str, blamed: &str, first_sentence: &str) {
    let (names, sentences) = told(text, steps);
    assert_eq!((&names[..], &sentences[0][..]), (blamed, first_sentence));
}

const KITCHEN: &str = "place soup = 1, stew = 1, pot = 1, knife = 1, has_pot, has_knife, served
    trans heat: soup + pot -> has_pot; trans chop: has_pot + knife -> served + pot + knife
    trans dice: stew + knife -> has_knife; trans boil: has_knife + pot -> served + pot + knife";

#[test]
fn a_circular_wait_blames_the_resources_whichever_way_it_came_about() {
    let circle = "circular wait: has_pot holds pot and waits for knife; has_knife holds knife and waits for pot";
    let labels = ["pot is taken by heat, and boil waits for it", "knife is taken by dice, and chop waits for it"];
    for steps in ["heat dice", "dice heat"] {
        assert_eq!(
            told(KITCHEN, steps),
            ("pot knife".to_owned(), [circle, labels[0], labels[1]].map(String::from).to_vec())
        );
    }
}

#[test]
fn a_run_that_has_merely_ended_does_not_blame_its_start() {
    check(KITCHEN, "heat chop dice boil", "served", "the tokens end up in served, from which no transition takes any");
    check("place a = 1; trans eat: a ->", "eat", "eat", "eat takes the last token out of the net");
}

#[test]
fn a_lock_can_wait_for_itself() {
    let text = "place go = 1, lock = 1, once, twice
        trans take: go + lock -> once; trans again: once + lock -> twice; trans free: twice -> 2*lock";
    check(text, "take", "lock", "circular wait: once holds lock and waits for more of it");
}

#[test]
fn what_is_used_up_is_not_held() {
    let text = "place job = 1, fuel = 1, half, done; trans one: job + fuel -> half; trans two: half + fuel -> done";
    let sentence = "two has half but waits for fuel: one took the last token, and no transition puts one back";
    check(text, "one", "fuel", sentence);
}

#[test]
fn a_resource_that_leaks_is_blamed_though_its_taker_has_arrived() {
    let text = "place idle = 2, lock = 1, busy, failed
        trans take: idle + lock -> busy; trans free: busy -> idle + lock; trans crash: busy -> failed";
    check(
        text,
        "take crash",
        "lock",
        "take has idle but waits for lock: free would lead to it, but lost busy to crash",
    );
}

#[test]
fn a_join_names_the_choice_that_starved_it() {
    let text = "place ask = 1, yes, no, sent, end
        trans agree: ask -> yes; trans deny: ask -> no; trans send: yes -> sent; trans file: sent + no -> end";
    check(text, "deny", "file", "file has no but waits for sent: agree would lead to it, but lost ask to deny");
}

#[test]
fn a_full_place_is_named() {
    let text = "place baker = 1, tray; trans bake: baker -> baker + tray if tray < 2";
    let sentence = "bake has baker but waits for tray to go below 2, and it holds 2: no transition takes a token out";
    check(text, "bake bake", "tray", sentence);
}

#[test]
fn rates_that_do_not_fit_wait_in_a_circle() {
    let text = "place room = 3, data; trans write: 2*room -> 2*data; trans read: 3*data -> 3*room";
    let (blamed, sentences) = told(text, "write");
    assert_eq!(blamed, "data");
    assert_eq!(
        sentences[0],
        "circular wait: read waits for 3 tokens in data, which holds 2; more can only come after it"
    );
}

#[test]
fn a_part_can_be_stuck_while_the_rest_goes_on() {
    let (blamed, _) = told(&format!("{KITCHEN}\nplace clock = 1; trans tick: clock -> clock"), "heat tick dice");
    assert_eq!(blamed, "pot knife");
}

#[test]
fn a_long_circle_is_told_by_its_ends() {
    let text = "const n = 3000; for i in 0..n { place fork[i] = 1, think[i] = 1, has[i]
        trans left[i]: think[i] + fork[i] -> has[i]
        trans eat[i]: has[i] + fork[(i + 1) % n] -> think[i] + fork[i] + fork[(i + 1) % n] }";
    let net = read(text, Format::Petri, &ReadOptions::default()).net.unwrap();
    let story = after(&net, net.initial_marking(), &(0..3000).map(|i| 2 * i).collect()).unwrap();
    assert_eq!(story.blamed().len(), 3000);
    let end = "and so on through 2997 more; has[2999] holds fork[2999] and waits for fork[0]";
    assert!(story.notes()[0].ends_with(end), "{:?}", story.notes());
}

fn random_net(rng: &mut fastrand::Rng) -> Net {
    let mut builder = NetBuilder::new("random");
    let places = rng.usize(2..7);
    (0..places).for_each(|place| _ = builder.place(format!("p{place}"), rng.i64(-1..3).max(0)));
    for transition in 0..rng.usize(1..7) {
        let mut transition = Transition::new(format!("t{transition}"));
        for _ in 0..rng.usize(1..3) {
            transition = transition.input(rng.usize(..places), rng.i64(0..3).max(1));
        }
        for _ in 0..rng.usize(0..3) {
            transition = transition.output(rng.usize(..places), 1);
        }
        if rng.u8(..5) == 0 {
            transition = transition.inhibitor(rng.usize(..places), rng.i64(1..3));
        }
        builder.transition(transition);
    }
    builder.build().unwrap()
}

/// The transitions that fire within a few hundred markings.
fn firing_from(net: &Net, marking: Marking) -> HashSet<TransitionId> {
    let (mut open, mut seen, mut fired) = (vec![marking], HashSet::new(), HashSet::new());
    while let Some(marking) = open.pop().filter(|_| seen.len() < 300) {
        for transition in net.enabled(&marking) {
            let next = net.replay(&marking, &Sequence::from_iter([transition])).unwrap();
            fired.insert(transition);
            open.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    fired
}

#[test]
fn what_a_story_says_is_so_on_random_runs() {
    let mut circles = 0;
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let net = random_net(&mut rng);
        let (mut marking, mut steps) = (net.initial_marking().to_vec(), Sequence::new());
        for _ in 0..rng.usize(..12) {
            let Some(transition) = rng.choice(net.enabled(&marking).collect::<Vec<_>>()) else { break };
            net.fire(&mut marking, transition).unwrap();
            steps.push(transition);
        }
        let (story, firing) = (after(&net, net.initial_marking(), &steps), firing_from(&net, marking.clone()));
        assert_eq!(story.as_ref().is_some_and(|story| story.is_deadlock), firing.is_empty(), "seed {seed}");
        let Some(story) = story else { continue };
        assert!(!story.blamed().is_empty() && !story.sentences().is_empty() && !story.in_full().is_empty());
        circles += usize::from(story.is_circular());
        let took = |taker, place| {
            let lowers = net.effect(taker).iter().any(|arc| arc.place == place && arc.weight < 0);
            lowers && steps.firings().any(|fired| fired == taker)
        };
        for wait in &story.waits {
            assert!(!firing.contains(&wait.transition), "seed {seed}");
            assert_eq!(marking[wait.place] >= wait.weight, wait.cause == Cause::Full, "seed {seed}");
            let is_so = match wait.cause {
                Cause::Held { taker, holder } => took(taker, wait.place) && marking[holder] > 0,
                Cause::Spent(taker) => took(taker, wait.place),
                Cause::Diverted { supplier, place, taker } => took(taker, place) && !firing.contains(&supplier),
                Cause::Behind(other) => !firing.contains(&other),
                Cause::Full | Cause::Unfed => true,
            };
            assert!(is_so, "seed {seed}: {wait:?}");
        }
    }
    assert!(circles > 20, "{circles}");
}
