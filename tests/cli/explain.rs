use crate::{Desk, Ran};

#[test]
fn the_report_gives_classes_invariants_and_theorems() {
    let ran = Desk::new().run("explain pool.petri").exits(0);
    ran.says("not free-choice: GetK and GetK2 share Cabins, but only GetK needs Entered")
        .says("Bags + Undress + InBath + Dress = 10")
        .says("Enter + GetK + GetB + RelK + GetK2 + RelB + RelK2\n")
        .says("Dress ≤ 6")
        .says("{Bags, Cabins, Undress, Dress, Dressed} starts with 16 tokens\n")
        .says("Minimal traps")
        .says("a live H1S net is reversible iff it can fire a T-sequence")
        .says("`live` holds");
}

#[test]
fn the_siphon_to_blame_is_marked() {
    let ran = Desk::new().run("explain pool.petri --set cabins=5").exits(0);
    ran.says("{Bags, Cabins, Undress, Dress, Dressed} starts with 15 tokens, and can be deadlocked")
        .says("WaitBag=5, InBath=10");
}

#[test]
fn a_marked_graph_is_told_in_the_words_of_dataflow() {
    let ran = Desk::new().run("explain dataflow.petri").exits(0);
    ran.says("read: 3, filter: 2, play: 4").says("raw: read writes 2, filter reads 3; holds at most 4");
    Desk::with("leak.petri", "place a, b = 1\ntrans s: b -> 2*a\ntrans t: a -> b")
        .run("explain leak.petri")
        .says("inconsistent");
}

#[test]
fn long_lists_are_cut_unless_all_is_asked() {
    let desk = Desk::new();
    desk.run("explain philosophers.petri --set n=10").says("and 10 more, which --all shows");
    desk.run("explain philosophers.petri --set n=10 --all").says("eat[9] ≤ 1");
}

#[test]
fn the_way_back_leads_back() {
    for (file, there) in [("pool.petri", "3*(Enter GetK) GetB"), ("philosophers-ordered.petri", "first[0] first[2]")] {
        let desk = Desk::new();
        let ask =
            |steps: &str| Ran::from(desk.command(&format!("explain {file} --way-back")).arg(steps).output().unwrap());
        let answer = ask(there).exits(0).out;
        let back = answer.lines().find_map(|line| line.strip_prefix("  Back by: ")).unwrap();
        let marking = |ran: Ran| ran.out.lines().nth(1).unwrap().split_once(": ").unwrap().1.to_owned();
        assert_eq!(marking(ask(&format!("{there} {back}"))), marking(ask("")));
    }
}

#[test]
fn a_dead_end_has_no_way_back_and_steps_must_fire() {
    let desk = Desk::new();
    desk.run("explain workflow.petri --way-back check").exits(0).says("There is no way back");
    desk.run("explain pool.petri --way-back GetK").exits(2).complains("GetK is not enabled");
}

#[test]
fn a_marking_is_reached_or_ruled_out() {
    let desk = Desk::new();
    let ran = desk.run("explain pool.petri --marking Out=14,InBath=1,Bags=9,Cabins=6").exits(0);
    ran.says("It solves the state equation").says("live from it").says("It is reached by");
    desk.run("explain pool.petri --marking Out=14").says("not reachable: it does not solve the state equation");
    desk.run("explain pool.petri --marking Sauna=1").exits(2).complains("no place `Sauna`");
}

#[test]
fn the_theta_net_and_the_program_are_exported() {
    let desk = Desk::new();
    desk.run("explain pool.petri --theta theta.net --ilp -").exits(0).says("Subject To");
    let theta = desk.json("check theta.net");
    assert!(theta["net"]["places"].as_u64() > Some(9) && theta["verdicts"]["live"]["value"] == true, "{theta}");
    desk.run("explain philosophers.petri --ilp x.lp").exits(1).complains("there is no integer program");
    assert!(!desk.path("x.lp").exists());
}
