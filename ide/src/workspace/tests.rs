//! The queue as a shell with one thread sees it. No test here depends on how long a job takes.

use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use petrel_analysis::{Limits, Property};
use petrel_syntax::{Format, Span};

use super::{Allowance, Job, Snapshot, Workspace};
use crate::quick_fixes;

const STUCK: &str = "const k = 0\nplace a = k, b\ntrans t: a -> b\ntrans u: b -> a";

fn workspace() -> Workspace {
    Workspace::new(Allowance { time: Duration::from_secs(3600), ..Allowance::default() })
}

/// Too large for a glance, and quickly decided.
fn ring(tokens: u32) -> String {
    format!(
        "place p[0] = {tokens}\nfor i in 1..501 {{ place p[i] }}\nfor i in 0..501 {{ trans t[i]: p[i] -> p[(i + 1) % 501] }}"
    )
}

fn read(workspace: &mut Workspace, name: &str) -> Arc<Snapshot> {
    let snapshot = Arc::new(workspace.reading(name).unwrap().run(&mut |_| {}));
    workspace.accept(name, &snapshot);
    snapshot
}

fn open(workspace: &mut Workspace, name: &str, text: &str) -> Arc<Snapshot> {
    workspace.open(name, text.to_owned(), Format::Petri);
    read(workspace, name)
}

fn type_in(workspace: &mut Workspace, name: &str, text: &str) -> Arc<Snapshot> {
    workspace.edit(name, |old| text.clone_into(old));
    read(workspace, name)
}

fn run(job: Job) {
    job.run(&Limits::default(), &|| {});
}

fn run_all(workspace: &mut Workspace) {
    while let Some(job) = workspace.next_job() {
        run(job);
    }
}

fn is_done(snapshot: &Snapshot) -> bool {
    snapshot.final_report().is_some()
}

#[test]
fn the_file_last_typed_in_takes_the_turn_and_the_other_resumes() {
    let mut workspace = workspace();
    open(&mut workspace, "typed", "");
    let other = open(&mut workspace, "other", &ring(1));
    let displaced = workspace.next_job().unwrap();
    let typed = type_in(&mut workspace, "typed", &ring(1));
    let first = workspace.next_job().unwrap();
    assert!(workspace.next_job().is_none());
    run(displaced);
    run(first);
    assert_eq!((is_done(&typed), is_done(&other)), (true, false));
    run_all(&mut workspace);
    assert_eq!(other.final_report().unwrap().value(Property::Live), Some(true));
}

#[test]
fn a_file_that_is_opened_later_neither_takes_the_turn_nor_waits_for_it() {
    let mut workspace = workspace();
    open(&mut workspace, "typed", "");
    let typed = type_in(&mut workspace, "typed", &ring(1));
    let turn = workspace.next_job().unwrap();
    open(&mut workspace, "opened", &ring(1));
    let trial = workspace.next_job();
    run(turn);
    assert!(trial.is_some() && is_done(&typed));
}

#[test]
fn a_small_net_leaves_a_running_analysis_alone() {
    let mut workspace = workspace();
    let other = open(&mut workspace, "other", &ring(1));
    let turn = workspace.next_job().unwrap();
    open(&mut workspace, "small", STUCK);
    let glance = workspace.next_job();
    run(turn);
    assert!(glance.is_some() && is_done(&other));
}

#[test]
fn an_error_stops_the_analysis_and_the_same_net_takes_it_up_again() {
    let mut workspace = workspace();
    let first = open(&mut workspace, "file", STUCK);
    let stopped = workspace.next_job().unwrap();
    type_in(&mut workspace, "file", "place +");
    assert!(workspace.next_job().is_none());
    run(stopped);
    assert!(!is_done(&first));
    type_in(&mut workspace, "file", &format!("# again\n{STUCK}"));
    run_all(&mut workspace);
    assert!(is_done(&first));
    assert!(is_done(&type_in(&mut workspace, "file", STUCK)) && workspace.next_job().is_none());
}

#[test]
fn a_text_that_was_overtaken_gets_no_analysis() {
    let mut workspace = workspace();
    workspace.open("file", STUCK.to_owned(), Format::Petri);
    let slow = workspace.reading("file").unwrap();
    let latest = type_in(&mut workspace, "file", "place a");
    let overtaken = Arc::new(slow.run(&mut |_| {}));
    workspace.accept("file", &overtaken);
    run_all(&mut workspace);
    assert_eq!((is_done(&latest), is_done(&overtaken)), (true, false));
}

#[test]
fn repairs_are_worked_out_when_asked_for_and_given_up_at_an_edit() {
    let mut workspace = workspace();
    let snapshot = open(&mut workspace, "file", STUCK);
    run_all(&mut workspace);
    let everywhere = Span::new(0, STUCK.len());
    let report = snapshot.report().unwrap();
    let aims = quick_fixes::repairable(&snapshot.model, &report, &snapshot.diagnostics(Some(&report)), everywhere);
    assert!(snapshot.repairs(&aims).is_pending());
    assert!(workspace.next_job().map(run).is_some());
    assert!(snapshot.thresholds("k").is_pending());
    workspace.edit("file", String::clear);
    assert_eq!(snapshot.thresholds("k"), Poll::Ready(None));
    assert!(snapshot.repairs(&aims).is_ready() && workspace.next_job().is_none());
}

#[test]
fn nobody_waits_for_a_job_that_was_lost() {
    let mut workspace = workspace();
    let snapshot = open(&mut workspace, "file", STUCK);
    let analysis = snapshot.analysis.as_ref().unwrap();
    assert!(analysis.structure().is_pending());
    while workspace.next_job().is_some() {}
    assert!(analysis.is_done() && analysis.findings().report.is_none());
    assert!(matches!(analysis.structure(), Poll::Ready(None)));
}
