//! What differs on Windows, as far as every platform can try it.

use super::{Desk, examples};

#[test]
fn a_checkout_with_windows_line_ends_is_read_alike_and_keeps_them() {
    let (unix, windows) = (Desk::new(), Desk::new());
    for name in examples() {
        windows.write(&name, unix.read(&name).replace('\n', "\r\n"));
        let line = format!("convert {name} --to net");
        assert_eq!(windows.run(&line).exits(0).out, unix.run(&line).out, "{name}");
        if name.ends_with(".petri") {
            windows.run(&format!("fmt --check {name}")).exits(0);
        }
    }
    let before = windows.read("philosophers.petri");
    windows.run("repair philosophers.petri --apply").exits(0);
    let after = windows.read("philosophers.petri");
    assert!(after != before && !after.replace("\r\n", "").contains('\n'), "{after:?}");
}

#[cfg(unix)]
#[test]
fn a_small_main_stack_is_enough_for_the_deepest_nesting() {
    let depth = petrel_syntax::limits::NESTING;
    let claim = format!("expect {}p < 1{}", "p > 0 and not next (".repeat(depth), ")".repeat(depth));
    let desk = Desk::with("deep.petri", format!("place p\n{}{claim}{}", "if 1 < 2 {".repeat(depth), "}".repeat(depth)));
    let mut shell = std::process::Command::new("sh");
    let line = r#"ulimit -s 128 && "$0" fmt deep.petri && "$0" convert deep.petri --to net"#;
    shell.args(["-c", line, env!("CARGO_BIN_EXE_petrel")]).current_dir(desk.path(""));
    super::Ran::from(shell.output().unwrap()).exits(0).says("pl p");
}

#[test]
fn patterns_are_expanded_only_where_no_shell_does() {
    let desk = Desk::new();
    for command in ["check --format table --expect 2*1>1", "fmt --check"] {
        if cfg!(windows) {
            desk.run(&format!("{command} poo?.*")).exits(0);
            desk.run(&format!("{command} *.absent")).exits(2).complains("no file matches *.absent");
        } else {
            desk.run(&format!("{command} poo?.*")).exits(2).complains("cannot read poo?.*");
        }
    }
}
