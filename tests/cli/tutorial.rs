//! Follows the pages that teach. A page's `petri` blocks are typed into one file, and its `console` blocks are run.

use crate::{Desk, Ran, project};

/// Each line shown must be printed, in that order. `…` stands for lines that the page leaves out.
fn assert_shown(ran: &Ran, shown: &[&str]) {
    let mut printed = ran.out.lines().map(str::trim_end);
    for line in shown.iter().filter(|line| !["", "…"].contains(&line.trim())) {
        assert!(printed.any(|printed| printed == *line), "no `{line}` in:\n{}{}", ran.out, ran.err);
    }
}

fn page(name: &str) -> String {
    std::fs::read_to_string(project().join("docs").join(name)).unwrap().replace("\r\n", "\n")
}

/// Gives the folder with the finished file.
fn follow(page: &str, file: &str) -> Desk {
    let (desk, mut commands) = (Desk::with(file, ""), 0);
    for (language, block) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if language == "petri" {
            desk.write(file, desk.read(file) + block);
        }
        let mut last: Option<Ran> = None;
        for exchange in block.split("$ ").skip(1).filter(|_| language == "console") {
            let lines: Vec<_> = exchange.lines().collect();
            if lines[0] == "echo $?" {
                last.take().unwrap().exits(lines[1].parse().unwrap());
                continue;
            }
            // A command may end in one argument in quotes.
            let mut parts = lines[0].strip_prefix("petrel ").unwrap().split_terminator('\'');
            let ran = Ran::from(desk.command(parts.next().unwrap()).args(parts).output().unwrap());
            assert_ne!(ran.status, Some(2), "{}", ran.err);
            assert_shown(&ran, &lines[1..]);
            (last, commands) = (Some(ran), commands + 1);
        }
    }
    assert_eq!(commands, page.matches("\n$ petrel ").count());
    assert!(commands > 0);
    desk
}

#[test]
fn the_tutorial_works_as_written() {
    let desk = follow(&page("tutorial.md"), "office.petri");
    assert_eq!(desk.json("check office.petri")["verdicts"]["live"]["value"], true);
}

#[test]
fn the_page_on_claims_works_as_written() {
    follow(&page("claims.md"), "upload.petri").run("check upload.petri").exits(0).says("max in_flight = 1");
}

#[test]
fn each_row_of_the_table_of_logics_means_what_its_symbols_do() {
    // One run stays in `p` for ever, and the others go from `p` through `q` to a deadlock with neither.
    let net = "place a = 1, b; trans stay: a -> a; trans go: a -> b; trans stop: b ->; let p = a > 0, q = b > 0\n";
    let holding = ["F p, ◇ p", "p W q", "AF p", "EG p", "EF p", "EX p", "E (p U q)"];
    let page = page("claims.md");
    let rows = page.lines().skip_while(|line| !line.starts_with("| usual symbols")).skip(2);
    let rows: Vec<Vec<&str>> =
        rows.take_while(|line| line.starts_with('|')).map(|row| row.split('|').map(str::trim).collect()).collect();
    let claims: String = rows.iter().map(|row| format!("expect {}\n", row[2].trim_matches('`'))).collect();
    let report = Desk::with("table.petri", format!("{net}{claims}")).json("check table.petri --only claims");
    assert!(rows.len() >= 19);
    for (row, claim) in rows.iter().zip(report["expectations"].as_array().unwrap()) {
        assert_eq!(claim["value"], holding.contains(&row[1]), "{}", row[1]);
    }
    assert_eq!(report["expectations"].as_array().unwrap().len(), rows.len());
}

#[test]
fn the_page_on_repairs_works_as_written() {
    follow(&page("repairs.md"), "unused.petri");
}

#[test]
fn the_page_on_the_command_line_works_as_written() {
    follow(&page("cli.md"), "line.petri");
}
