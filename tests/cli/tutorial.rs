//! Follows docs/tutorial.md. Its `petri` blocks are typed into one file, and its `console` blocks are run.

use crate::{Desk, Ran, project};

/// Each line shown must be printed, in that order. `…` stands for lines that the page leaves out.
fn assert_shown(ran: &Ran, shown: &[&str]) {
    let mut printed = ran.out.lines().map(str::trim_end);
    for line in shown.iter().filter(|line| !["", "…"].contains(&line.trim())) {
        assert!(printed.any(|printed| printed == *line), "no `{line}` in:\n{}{}", ran.out, ran.err);
    }
}

#[test]
fn the_tutorial_works_as_written() {
    let page = std::fs::read_to_string(project().join("docs/tutorial.md")).unwrap().replace("\r\n", "\n");
    let (desk, mut commands) = (Desk::with("office.petri", ""), 0);
    for (language, block) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if language == "petri" {
            desk.write("office.petri", desk.read("office.petri") + block);
        }
        let mut last: Option<Ran> = None;
        for exchange in block.split("$ ").skip(1).filter(|_| language == "console") {
            let lines: Vec<_> = exchange.lines().collect();
            if lines[0] == "echo $?" {
                last.take().unwrap().exits(lines[1].parse().unwrap());
                continue;
            }
            let ran = desk.run(lines[0].strip_prefix("petrel ").unwrap());
            assert_ne!(ran.status, Some(2), "{}", ran.err);
            assert_shown(&ran, &lines[1..]);
            (last, commands) = (Some(ran), commands + 1);
        }
    }
    assert!(commands >= 6);
    assert_eq!(desk.json("check office.petri")["verdicts"]["live"]["value"], true);
}
