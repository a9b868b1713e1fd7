//! Modules, parts and imports on the command line.

use serde_json::json;

use crate::Desk;

const MACHINE: &str = "\
module Machine(place input, place output, const slots) {
    place free = slots, busy
    trans load:   input + free -> busy
    trans unload: busy -> output + free
    expect always busy <= 2
}
";

const LINE: &str = "\
import \"lib/machine.petri\"
enum Stage = saw, drill, paint
const slots = [2, 1, 1]
place belt[saw] = 4, belt[drill], belt[paint]
for s in Stage {
    part at[s] = Machine(belt[s], belt[(s + 1) % len(Stage)], slots[s])
}
expect live, reachable at[saw].busy == 2
";

fn factory() -> Desk {
    let desk = Desk::with("line.petri", LINE);
    std::fs::create_dir(desk.path("lib")).unwrap();
    desk.write("lib/machine.petri", MACHINE);
    desk
}

#[test]
fn the_railway_is_short_and_live() {
    let desk = Desk::new();
    assert!(desk.read("railway.petri").lines().count() < 100);
    let found = desk.json("check railway.petri --only live,safe,claims");
    assert_eq!(found["net"], json!({"name": "railway", "places": 264, "transitions": 238, "tokens": 52}));
    assert_eq!(
        (&found["verdicts"]["live"]["value"], &found["verdicts"]["safe"]["value"]),
        (&json!(true), &json!(true))
    );
    let claims = found["expectations"].as_array().unwrap();
    assert_eq!(claims.iter().filter(|claim| claim["value"] == true).count(), 27);
    assert!(claims.iter().any(|claim| claim["name"] == "at[Dent].one_train[1]"));
}

#[test]
fn a_claim_that_fails_in_a_part_shows_both_lines() {
    let desk = factory();
    desk.run("check line.petri").exits(0).says("5 of 5 expectations met");
    let ran =
        desk.run("check line.petri --set slots[drill]=3").exits(1).says("`always busy <= 2 (in at[drill])` fails");
    ran.says("line.petri:6:10")
        .says("part at[s] = Machine")
        .says("lib/machine.petri:5:12")
        .says("expect always busy <= 2");
    let found = desk.json("check line.petri --set slots[drill]=3");
    let failed = found["diagnostics"].as_array().unwrap().iter().find(|one| one["code"] == "expectation").unwrap();
    assert_eq!(
        [&failed["line"], &failed["related"][0]["import"], &failed["related"][0]["line"]],
        [&json!(6), &json!("lib/machine.petri"), &json!(5)]
    );
}

#[test]
fn errors_and_warnings_in_a_module_of_the_same_file_show_the_part_line() {
    let desk =
        Desk::with("one.petri", MACHINE.to_owned() + "const n = 0\nplace a = 1\n\npart idle = Machine(a, a, n)\n");
    desk.run("check one.petri")
        .exits(0)
        .says("place free = slots")
        .says("part idle = Machine")
        .says("in the part `idle`");
    desk.run("check one.petri --set n=-1").exits(1).says("negative (in idle)").says("part idle = Machine");
}

#[test]
fn dotted_names_work_on_the_command_line_and_in_every_export() {
    let desk = factory();
    for (target, file) in [("petri", "flat.petri"), ("net", "flat.net"), ("pnml", "flat.pnml")] {
        desk.write(file, desk.run(&format!("convert line.petri --to {target}")).exits(0).out);
        desk.run(&format!("check {file} --claims line.petri")).exits(0).says("5 of 5 expectations met");
        desk.run(&format!("check {file} --expect live(at[paint].load) --expect at[saw].free+belt[saw]==6")).exits(0);
    }
    desk.run("explain line.petri --place at[saw].busy").exits(0).says("at[saw].busy");
    desk.run("explain line.petri --way-back at[saw].load").exits(0).says("at[saw].unload");
}

#[test]
fn advice_names_the_nodes_of_imported_parts() {
    let library = "module Job() { place todo = 1, done; trans work: todo -> done; expect eventually done == 1 }";
    let desk = Desk::with("job.petri", library);
    desk.run("check job.petri").exits(0).says("no net of its own");
    desk.write("two.petri", "import \"job.petri\"\nfor i in 0..2 { part j[i] = Job() }\n");
    desk.run("check two.petri").exits(0).says("declare it: `final j[0].");
    desk.write("busy.petri", desk.read("two.petri") + "place p = 1; trans spin: p -> p\n");
    desk.run("check busy.petri").exits(1).says("with `fair j[0].work, j[1].work`, the claim holds");
}

#[test]
fn an_import_starts_from_the_folder_of_its_file() {
    let desk = factory();
    let ran = crate::Ran::from(desk.command("check ../line.petri").current_dir(desk.path("lib")).output().unwrap());
    ran.exits(0);
    desk.write("lib/machine.petri", MACHINE.replace("-> busy", "-> bussy"));
    desk.run("check line.petri")
        .exits(1)
        .says("error[import]")
        .says("lib/machine.petri:3:35")
        .says("did you mean `busy`?");
    std::fs::remove_file(desk.path("lib/machine.petri")).unwrap();
    desk.run("check line.petri").exits(1).says("cannot import `lib/machine.petri`: there is no such file");
}

#[cfg(unix)]
#[test]
fn no_error_quotes_a_file_of_another_kind() {
    let desk = Desk::with("notes.txt", "private words");
    std::os::unix::fs::symlink(desk.path("notes.txt"), desk.path("link.petri")).unwrap();
    std::fs::create_dir(desk.path("folder.petri")).unwrap();
    for (name, why) in [("notes.txt", "only files"), ("link.petri", "it is a link"), ("folder.petri", "no plain file")]
    {
        desk.write("main.petri", format!("import \"{name}\""));
        let ran = desk.run("check main.petri").exits(1).says("error[import]").says(why);
        assert!(!ran.out.contains("private") && !ran.err.contains("private"));
    }
}
