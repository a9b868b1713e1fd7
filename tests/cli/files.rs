//! `fmt` and `convert`, and that nothing is lost when a write goes wrong.

use crate::{Desk, Ran, examples};

const UNTIDY: &str = "place   a=1 # kept\ntrans t:a->a";
const TIDY: &str = "place a = 1  # kept\ntrans t: a -> a\n";

#[test]
fn the_examples_are_formatted() {
    let texts: Vec<_> = examples().into_iter().filter(|name| !name.ends_with(".pnml")).collect();
    Desk::new().run(&format!("fmt --check {}", texts.join(" "))).exits(0);
}

#[test]
fn fmt_checks_without_writing_and_then_writes() {
    let desk = Desk::with("a.petri", UNTIDY);
    desk.run("fmt --check a.petri").exits(1).says("a.petri is not formatted");
    assert_eq!(desk.read("a.petri"), UNTIDY);
    desk.run("fmt a.petri").exits(0);
    assert_eq!(desk.read("a.petri"), TIDY);
}

#[test]
fn fmt_leaves_a_broken_file_and_goes_on() {
    let desk = Desk::with("a.petri", UNTIDY);
    desk.write("broken.petri", "place   a = = 1");
    desk.run("fmt broken.petri a.petri").exits(1).complains("error[syntax]");
    assert_eq!([desk.read("broken.petri"), desk.read("a.petri")], ["place   a = = 1", TIDY]);
}

#[test]
fn a_net_survives_a_tour_of_the_formats() {
    let desk = Desk::new();
    desk.run("convert readers-writers.petri -o one.net").exits(0).complains("`expect` claims are left out");
    desk.run("convert one.net -o two.PNML").exits(0);
    desk.run("convert two.PNML --to petri -o three").exits(0);
    assert_eq!(desk.run("convert three --to net").exits(0).out, desk.read("one.net"));
}

#[test]
fn every_picture_names_the_nodes() {
    for (target, mark) in [("dot", "digraph"), ("svg", "<svg"), ("tikz", "tikzpicture")] {
        Desk::new().run(&format!("convert pool.petri --to {target}")).exits(0).says(mark).says("Cabins");
    }
}

#[test]
fn a_failed_conversion_leaves_the_output_as_it_was() {
    let desk = Desk::with("broken.petri", "trans t: nowhere ->");
    let before = desk.read("mutex.net");
    desk.run("convert broken.petri -o mutex.net").exits(1).complains("error[undeclared]");
    assert_eq!(desk.read("mutex.net"), before);
    desk.run("convert pool.petri -o no/such/folder.net").exits(2).complains("cannot write");
    desk.run("convert pool.petri -o picture.png").exits(2).complains("add --to");
}

#[test]
fn a_closed_pipe_changes_nothing_but_the_output() {
    for (line, status) in
        [("convert mutex.net --to dot", 0), ("check pool.petri --set cabins=5", 1), ("completions bash", 0)]
    {
        let (desk, (reader, writer)) = (Desk::new(), std::io::pipe().unwrap());
        drop(reader);
        assert_eq!(Ran::from(desk.command(line).stdout(writer).output().unwrap()).exits(status).err, "");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_told_in_plain_words() {
    let (desk, full) = (Desk::new(), std::fs::File::options().write(true).open("/dev/full").unwrap());
    Ran::from(desk.command("check mutex.net").stdout(full).output().unwrap()).exits(2).complains("no space left");
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    use std::fs::{self, Permissions};
    use std::os::unix::fs::{PermissionsExt, symlink};

    let desk = Desk::with("real.petri", UNTIDY);
    symlink("real.petri", desk.path("link.petri")).unwrap();
    fs::set_permissions(desk.path("real.petri"), Permissions::from_mode(0o444)).unwrap();
    desk.run("fmt link.petri").exits(2).complains("read-only");
    fs::set_permissions(desk.path("real.petri"), Permissions::from_mode(0o640)).unwrap();
    desk.run("fmt link.petri").exits(0);
    assert!(desk.path("link.petri").is_symlink());
    assert_eq!(desk.read("real.petri"), TIDY);
    assert_eq!(fs::metadata(desk.path("real.petri")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_halfway_leaves_the_old_file_and_no_other() {
    let desk = Desk::with("old.pnml", "old");
    let files = || std::fs::read_dir(desk.path("")).unwrap().count();
    let (before, script) = (files(), "trap '' XFSZ; ulimit -f 1; exec \"$0\" convert mutex.net -o old.pnml");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_petrel")]).current_dir(desk.path(""));
    Ran::from(shell.output().unwrap()).exits(2).complains("cannot write old.pnml");
    assert_eq!((desk.read("old.pnml"), files()), ("old".to_owned(), before));
}
