//! `--threads`, `--stats` and `--timeout`, which all the commands that analyse share.

use std::process::Stdio;

use crate::{Desk, Ran};

const COMMANDS: [&str; 5] = ["check", "explain", "trace", "repair", "sweep --param n --to 4"];

#[test]
fn with_one_thread_every_command_prints_the_same_on_each_run() {
    let desk = Desk::new();
    for command in COMMANDS.into_iter().chain(["check --format json", "repair --format json"]) {
        let line = format!("{command} philosophers.petri --threads 1");
        // Runs at once compete for the cores, which would show in any result that rests on the clock.
        let runs = [(); 3].map(|()| desk.command(&line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap());
        let [first, others @ ..] = runs.map(|run| Ran::from(run.wait_with_output().unwrap()).exits(0));
        assert!(first.out.len() > 100, "{line}: {}", first.out);
        others.iter().for_each(|other| assert_eq!((&other.out, &other.err), (&first.out, &first.err), "{line}"));
    }
    desk.run("check philosophers.petri --threads 1").says("help: Add a monitor place");
    desk.run("check pool.petri --threads 0").exits(2);
}

#[test]
fn statistics_go_to_standard_error_and_change_nothing_else() {
    let desk = Desk::new();
    for command in COMMANDS {
        let line = format!("{command} philosophers.petri --threads 1");
        let (plain, with_stats) = (desk.run(&line), desk.run(&format!("{line} --stats")));
        assert_eq!((&plain.out[..], &plain.err[..]), (&with_stats.out[..], ""));
        with_stats.exits(0).complains("philosophers.petri: what the engines did").complains("deadlock_free");
    }
}

#[test]
fn the_timeout_of_every_command_covers_a_file_that_never_ends() {
    for command in &COMMANDS[1..] {
        let desk = Desk::new();
        let mut command = desk.command(&format!("{command} - --timeout 0.1"));
        let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let _still_open = child.stdin.take();
        Ran::from(child.wait_with_output().unwrap())
            .exits(1)
            .complains("the time ran out while the file was being read");
    }
}
