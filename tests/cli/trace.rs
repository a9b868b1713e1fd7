use crate::Desk;

const TOOLS: &str = "\
place shelf = 1, chair = 1, saw = 1, drill = 1, sawing, drilling, done
trans cut: shelf + saw -> sawing
trans fix: sawing + drill -> done + saw + drill
trans bore: chair + drill -> drilling
trans trim: drilling + saw -> done + saw + drill
expect apart: always drilling <= 1, always sawing + drilling <= 1
";

#[test]
fn a_trace_has_each_step_then_the_marking_and_the_waits() {
    let desk = Desk::with("line.petri", "place raw = 2, box\ntrans pack: raw -> box\ntrans ship: 3*box ->");
    let expected = "\
line.petri: the net can get stuck after 2 steps

  step  fires  changes
     0         raw = 2
     1  pack   raw 2 → 1, box 0 → 1
     2  pack   raw 1 → 0, box 1 → 2

  marking: box = 2
  nothing can fire
  ship waits for 3 tokens in box, which holds 2: pack would lead to it, but raw is used up
";
    assert_eq!(desk.run("trace line.petri").exits(0).out, expected);
}

#[test]
fn a_long_witness_is_printed_to_its_end() {
    let ran = Desk::new().run("trace pool.petri --set cabins=5 --property deadlock_free").exits(0);
    assert_eq!(ran.out.lines().filter(|line| line.contains('→')).count(), 50);
    ran.says("circular wait: WaitBag holds Cabins").says("GetK2 has InBath but waits for Cabins: GetK took it");
}

#[test]
fn a_run_too_long_to_print_has_one_turn_of_each_block() {
    let desk = Desk::with("drain.petri", "place a = 1_000_000_000_000, b\ntrans move: a -> b");
    let ran = desk.run("trace drain.petri --property deadlock_free").exits(0);
    assert!(ran.out.lines().count() < 50, "{}", ran.out);
    ran.says("more turns of step").says("marking: b = 1,000,000,000,000");
}

#[test]
fn growth_shows_its_turn() {
    let ran = Desk::new().run("trace producer-consumer.petri --property bounded").exits(0);
    ran.says("then again and again:").says("each turn adds 2 to buffer");
}

#[test]
fn a_claim_is_chosen_by_name_words_or_number_and_a_failed_one_by_default() {
    let desk = Desk::with("tools.petri", TOOLS);
    let by_number = desk.run("trace tools.petri --claim 2").exits(0).says("circular wait: sawing holds saw");
    assert_eq!(desk.run("trace tools.petri").out, by_number.out);
    let by_words = desk.command("trace tools.petri --claim").arg("always sawing + drilling <= 1").output().unwrap();
    assert_eq!(crate::Ran::from(by_words).out, by_number.out);
    desk.run("trace tools.petri --claim apart").exits(1).complains("there is no run to show").complains("holds");
    desk.run("trace tools.petri --claim 3").exits(2).complains("the file has `apart` and `always sawing");
}

#[test]
fn a_net_that_is_stuck_at_the_start_has_a_trace_without_steps() {
    let desk = Desk::with("dry.petri", "place pump = 2, water\ntrans run: pump + water -> pump");
    desk.run("trace dry.petri").exits(0).says("run has pump but waits for water: no transition puts a token there");
}

#[test]
fn the_deadlock_that_is_asked_for_is_one_that_is_no_end() {
    let text = "place a = 1, b, c, z; trans quit: a -> z; trans on: a -> b; trans off: b -> c; final z == 1";
    let desk = Desk::with("ends.petri", text);
    desk.run("trace ends.petri --property deadlock_free").exits(0).says("the net can get stuck after 2 steps");
    desk.run("trace workflow.petri --property deadlock_free").exits(0).says("the workflow can finish in");
}

#[test]
fn a_verdict_without_a_run_says_so() {
    let desk = Desk::new();
    desk.run("trace pool.petri --property live").exits(1).complains("there is no run to show: the net is live");
    desk.run("trace pool.petri --property sound").exits(1).complains("no verdict `sound`");
}

#[test]
fn a_claim_from_the_command_line_has_a_trace() {
    let desk = Desk::with("two.net", "pl a (2)\ntr go a -> b\ntr back b -> a\n");
    let trace = |claim| crate::Ran::from(desk.command("trace two.net --expect").arg(claim).output().unwrap());
    trace("always b <= 1").exits(0).says("`always b <= 1` fails").says("marking: b = 2").says("enabled: back");
    trace("always c <= 1").exits(2).complains("--expect:1:").complains("the claims of --expect have errors");
}
