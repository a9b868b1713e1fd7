use std::fs;

use serde_json::{Value, json};

use crate::Desk;

const SOUND: &str = "place start = 1, end\ntrans work: start -> end\n";
const UNSOUND: &str = "\
place start = 1, left, right, end
trans one: start -> left
trans other: start -> right
trans join: left + right -> end
";
const RING: &str = "place a = 1, b\ntrans go: a -> b\ntrans back: b -> a\n";

fn class() -> Desk {
    let desk = Desk::new();
    fs::create_dir_all(desk.path("class/late")).unwrap();
    desk.write("class/a.petri", SOUND);
    desk.write("class/b.petri", UNSOUND);
    desk.write("class/late/c.petri", "place start = 1\ntrans work: start -> nowhere\n");
    desk
}

fn files(lines: &str) -> Vec<String> {
    let file = |line| serde_json::from_str::<Value>(line).unwrap()["file"].as_str().unwrap().replace('\\', "/");
    lines.lines().map(file).collect()
}

#[test]
fn denied_warnings_fail_in_every_format_and_information_does_not() {
    let desk = class();
    desk.write("once.petri", "place a = 2, b\ntrans t: a -> b\ntrans u: 2*b -> a + b");
    for format in ["text", "json", "table", "github", "sarif", "junit"] {
        desk.run(&format!("check class/b.petri --format {format}")).exits(0);
        desk.run(&format!("check class/b.petri --format {format} --deny warnings")).exits(1).complains("fails 1 file");
        desk.run(&format!("check class/a.petri --format {format} --deny warnings")).exits(0);
        desk.run(&format!("check class/b.petri missing.petri --format {format} --deny warnings")).exits(2);
    }
    desk.run("check once.petri --deny warnings").exits(0).says("note[not-reversible]");
}

#[test]
fn a_folder_stands_for_its_nets_in_order() {
    let desk = class();
    fs::create_dir_all(desk.path("class/.git")).unwrap();
    desk.write("class/.git/hidden.petri", SOUND);
    desk.write("class/notes.txt", "tr t a -> b");
    desk.write("class/pom.xml", "<project/>");
    desk.write("class/LTL.xml", "<property-set><place>a</place></property-set>");
    desk.write("class/marks.petri", "expect bounded");
    let utf16 = "\u{feff}<pnml><net id='n'><place id='p'/></net></pnml>".encode_utf16().flat_map(u16::to_le_bytes);
    desk.write("class/D.XML", Vec::from_iter(utf16));
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", desk.path("class/late/round")).unwrap();
    let listed = files(&desk.run("check mutex.net class --claims class/marks.petri --format json").exits(1).out);
    assert_eq!(listed, ["mutex.net", "class/D.XML", "class/a.petri", "class/b.petri", "class/late/c.petri"]);

    fs::create_dir(desk.path("empty")).unwrap();
    desk.run("check empty class/a.petri").exits(2).complains("no net in the folder empty").says("class/a.petri");
}

#[test]
fn files_side_by_side_get_the_answers_that_each_gets_alone() {
    let desk = Desk::new();
    fs::create_dir(desk.path("many")).unwrap();
    for number in 0..24 {
        let text = [SOUND, UNSOUND, RING, "place ,"][number % 4].replace("= 1", &format!("= {}", 1 + number / 8));
        desk.write(&format!("many/{number:02}.petri"), text);
    }
    // One is too large for a first attempt, and the other leaves it with verdicts that are unknown.
    desk.write("many/05-large.petri", format!("{RING}# {}\n", "x".repeat(1 << 20)));
    desk.write("many/07-timed.net", "tr t [1,2] a -> b\ntr u a -> b\ntr v b -> a\npl a (1)\npr t > u\n");
    let together = desk.run("check many --format table").exits(1).says("26 files").says("unknown");
    assert_eq!(together.out, desk.run("check many --format table --threads 1").out);
}

#[test]
fn a_table_has_a_row_for_each_file() {
    let desk = class();
    desk.write("class/ring.petri", RING);
    assert_eq!(
        desk.run("check class --format table").exits(1).out.replace('\\', "/"),
        "\
file                result   places  transitions  bounded  deadlock-free  live  reversible  sound  problem
class/a.petri       ok       2       1            yes      -              -     -           yes
class/b.petri       warning  4       3            yes      -              -     -           no     unsound: after 1 step the workflow cannot finish
class/late/c.petri  error    -       -            -        -              -     -           -      undeclared: `nowhere` is not declared
class/ring.petri    ok       2       2            yes      yes            yes   yes         -

4 files: 3 pass (1 with warnings), 1 fails
"
    );
    desk.write("marks.petri", "expect safe, ends: always reachable end == 1, sound");
    let marked = desk.run("check class/a.petri class/b.petri --claims marks.petri --only claims --format table");
    marked.exits(1).says("3/3\n").says("1/3     not met: ends, sound\n").says("2 files: 1 passes, 1 fails");
}

#[test]
fn annotations_sit_on_their_lines_and_no_name_can_start_a_command() {
    let desk = class();
    let out = desk.run("check ./class/b.petri --format github").exits(0).out;
    assert!(
        out.starts_with("::warning file=class/b.petri,line=4,endLine=4,col=7,endColumn=11,title=petrel (unsound)::")
    );

    desk.write("twice.petri", "place a\nplace a");
    desk.run("check twice.petri --format github").exits(1).says("%0Atwice.petri:1:7: ");

    desk.write("a,b%.petri", "place \"100%\\n::stop-commands::x\"\n");
    let out = desk.run("check a,b%.petri gone.petri --format github").exits(2).out;
    let [isolated, gone, tally] = out.lines().collect::<Vec<_>>()[..] else { panic!("{out}") };
    assert!(isolated.starts_with("::warning file=a%2Cb%25.petri,line=1,") && isolated.contains("100%25"), "{isolated}");
    assert!(gone.starts_with("::error title=petrel::cannot read gone.petri"), "{gone}");
    assert_eq!(tally, "2 files: 1 passes (1 with warnings), 1 fails");
}

#[test]
fn sarif_puts_each_finding_in_the_file_that_has_it() {
    let desk = class();
    desk.write("é 1.petri", UNSOUND.replace("join", "\"[{0}](x)\""));
    desk.write("marks.petri", "# The marks.\nexpect sound");
    let mut command = desk.command("check gone.petri --format sarif --claims marks.petri --expect live");
    let log: Value = serde_json::from_slice(&command.arg("é 1.petri").output().unwrap().stdout).unwrap();
    let run = &log["runs"][0];
    let told = |result: &Value| {
        assert_eq!(
            run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
            result["ruleId"]
        );
        let at = &result["locations"][0]["physicalLocation"];
        json!([result["ruleId"], result["level"], at["artifactLocation"]["uri"], at["region"]["startLine"]])
    };
    assert_eq!(
        run["results"].as_array().unwrap().iter().map(told).collect::<Vec<_>>(),
        [
            json!(["unsound", "warning", "%C3%A9%201.petri", 4]),
            json!(["expectation", "error", "marks.petri", 2]),
            json!(["expectation", "error", "%C3%A9%201.petri", 1]),
        ]
    );
    let message = |result: usize| run["results"][result]["message"]["text"].as_str().unwrap();
    assert!(message(0).contains("[{{0}}] (x)") && message(1).contains("in the check of é 1.petri"));
    assert_eq!(run["invocations"][0]["executionSuccessful"], false);
}

#[test]
fn junit_has_a_test_for_each_claim_and_fails_where_the_command_does() {
    let desk = class();
    desk.write("class/d.petri", "place \"<a>&\u{1}\" = 1\nexpect safe, safe, empty: always \"<a>&\u{1}\" == 0");
    let cases = |options: &str| {
        let out = desk.run(&format!("check class gone.petri --format junit {options}")).exits(2).out;
        let report = roxmltree::Document::parse(&out).unwrap();
        for (count, tag) in [("tests", "testcase"), ("failures", "failure"), ("errors", "error")] {
            let found = report.descendants().filter(|node| node.has_tag_name(tag)).count();
            assert_eq!(report.root_element().attribute(count), Some(&*found.to_string()));
        }
        let told = |case: roxmltree::Node| {
            let fault = case.children().find_map(|child| Some((child.tag_name().name(), child.attribute("type")?)));
            format!("{} {:?}", case.attribute("name").unwrap(), fault.unwrap_or_default())
        };
        report.descendants().filter(|node| node.has_tag_name("testcase")).map(told).collect::<Vec<_>>()
    };
    assert_eq!(
        cases(""),
        [
            r#"diagnostics ("", "")"#,
            r#"diagnostics ("", "")"#,
            r#"diagnostics ("", "")"#,
            r#"safe ("", "")"#,
            r#"safe #2 ("", "")"#,
            r#"empty: always "<a>& " == 0 ("failure", "expectation")"#,
            r#"diagnostics ("error", "undeclared")"#,
            r#"diagnostics ("error", "unreadable")"#,
        ]
    );
    assert_eq!(cases("--deny warnings")[1], r#"diagnostics ("failure", "unsound")"#);
}
