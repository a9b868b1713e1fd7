use petrel_analysis::Witness;
use petrel_net::Sequence;
use petrel_syntax::{Format, ReadOptions, read};

/// A job goes round through `poll` and `rest` until it is taken up. A spare token can be dropped.
const NET: &str = "place new = 1, queued, idle = 1, busy, done, spare = 1
trans send: new -> queued
trans poll: idle -> busy
trans rest: busy -> idle
trans take: queued + idle -> done
trans drop: spare ->
final done == 1 and spare == 0
";

/// The steps before a `|` are the stem, and those after it the loop.
fn told(claim: &str, run: &str) -> (String, Vec<String>) {
    let document = read(&format!("{NET}expect {claim}"), Format::Petri, &ReadOptions::default());
    let (net, formula) = (document.net.as_ref().unwrap(), document.expectations[0].formula.as_ref().unwrap());
    let id = |name: &str| net.transitions().iter().position(|transition| transition.name == name).unwrap();
    let mut parts = run.split('|').map(|steps| steps.split_whitespace().map(id).collect::<Sequence>());
    let mut witness = Witness::default();
    (witness.sequence, witness.cycle) = (parts.next(), parts.next());
    (super::cause(net, &document, formula, false, &witness), super::neglect(net, formula, &witness))
}

#[test]
fn a_loop_is_told_by_the_part_of_the_claim_that_fails() {
    for (claim, reason) in [
        ("queued == 1 leads_to done == 1", "queued can stay marked for ever"),
        ("busy > 0 leads_to done == 1", "`busy >= 1` can hold after 2 steps, and `done == 1` never follow"),
        ("always queued == 1 implies every_run eventually done == 1", "queued can stay marked for ever"),
        ("eventually done > 0", "done can stay empty for ever"),
        ("eventually busy == 2", "a run can avoid `busy == 2` for ever"),
        ("eventually final", "the net can go on for ever without reaching an end"),
        ("always eventually fires(send)", "after 1 step, a run can do without send for ever"),
        ("eventually always idle == 1", "`idle == 1` can be false again and again"),
        ("not always eventually busy == 1", "`busy != 1` can be false again and again"),
        ("idle == 1 until done == 1", "`idle == 1` is false after 2 steps, before `done == 1` holds"),
        (
            "always (fires(send) implies next fires(take))",
            "`fires(send)` holds at the start, but `fires(take)` is false after 1 step",
        ),
        ("(next new == 0) and next next next not enabled(take)", "`enabled(take)` holds after 3 steps"),
        ("eventually reachable new == 2", "some run does not meet it"),
    ] {
        assert_eq!(
            told(claim, "send | poll rest").0,
            format!("{reason}: send, then again and again poll rest"),
            "{claim}"
        );
    }
}

#[test]
fn a_run_that_stops_says_so() {
    let reason = "the net can stop where `idle == 1` is false: send take drop, then nothing can fire";
    assert_eq!(told("eventually always idle == 1", "send take drop |").0, reason);
}

#[test]
fn a_path_is_told_by_the_marking_at_its_end() {
    assert_eq!(told("always reachable initial", "send").0, "after 1 step there is no way back to the initial marking");
    assert_eq!(told("live(send)", "send").0, "after 1 step, send can never fire again");
    assert_eq!(told("not reachable deadlock", "send take drop").0, "`deadlock` holds after 3 steps");
    assert_eq!(told("always not deadlock", "send").0, "a run of 1 step leads to a marking that refutes it");
    let lost = told("always queued > 0 implies reachable spare > 0", "send drop").0;
    assert_eq!(lost, "`queued >= 1` holds after 2 steps, but `spare >= 1` is out of reach");
}

#[test]
fn the_transitions_that_bear_on_the_claim_are_named() {
    assert_eq!(
        told("eventually done > 0", "send | poll rest").1,
        ["while the steps repeat, take is enabled again and again, but never fires"]
    );
    assert_eq!(told("eventually deadlock", "send | poll rest").1.len(), 2);
}
