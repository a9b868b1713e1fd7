use petrel_net::Node;
use petrel_syntax::{Code, Document, Format, Problem, ReadOptions, Value, limits};

use super::outline;

const MACHINE: &str = "\
net test
enum Stage = saw, drill
const spare = 1
module Machine(place input, const slots) {
    place free = slots + spare
    trans load: input + free ->
    expect always free <= 9
}
place belt
part m = Machine(belt, 2)
expect live
";

/// Reads the first of the files, and gives the paths that were asked for.
fn read_with(files: &[(&str, &str)], mut options: ReadOptions) -> (Document, Vec<String>) {
    let mut asked = Vec::new();
    options.load_imports(None, files[0].0, files[0].1, &mut |path| {
        asked.push(path.to_owned());
        let found = files.iter().find(|(name, _)| *name == path);
        found.map(|(_, text)| text.to_string()).ok_or("there is no such file".to_owned())
    });
    (petrel_syntax::read(files[0].1, Format::Petri, &options), asked)
}

fn read(files: &[(&str, &str)]) -> Document {
    read_with(files, ReadOptions::default()).0
}

fn only_problem(files: &[(&str, &str)]) -> Problem {
    let mut problems = read(files).problems;
    assert_eq!(problems.len(), 1, "{problems:#?}");
    problems.remove(0)
}

#[test]
fn an_import_brings_modules_enums_and_constants_but_no_net() {
    let main = "import \"../lib/machine.petri\"\nplace belt = spare\npart at[drill] = Machine(belt, len(Stage))";
    let files = [("/w/models/main.petri", main), ("/w/lib/machine.petri", MACHINE)];
    let Document { net, map, expectations, .. } = read(&files);
    let net = net.unwrap();
    assert_eq!((net.name(), &*outline(&net)), ("", "belt=1 at[drill].free=3 | at[drill].load: belt at[drill].free >"));
    assert_eq!(&main[map.span(Node::Place(1)).range()], "at[drill]");
    let declared = map.declaration(Node::Place(1)).location();
    assert_eq!((&*declared.file.unwrap().name, &MACHINE[declared.span.range()]), ("../lib/machine.petri", "free"));
    let [claim] = &expectations[..] else { panic!("{expectations:?}") };
    assert_eq!(&main[claim.span.range()], "at[drill]");
    assert_eq!(&MACHINE[claim.imported.as_ref().unwrap().span.range()], "always free <= 9");
    let spans = map.declarations.iter().map(|one| one.statement).chain(map.occurrences.iter().map(|one| one.span));
    assert!(spans.chain(map.symbols.iter().map(|symbol| symbol.scope)).all(|span| span.end <= main.len()));

    let mut options = ReadOptions::default().with("spare", Value::Number(5));
    options.claims.push("expect all(s in drill..len(Stage): at[s].free > spare)".to_owned());
    assert_eq!(read_with(&files, options).0.net.unwrap().initial_marking(), [5, 7]);
}

#[test]
fn a_file_that_comes_by_two_ways_is_read_once() {
    let files = [
        ("main.petri", "import \"a/a.petri\"; import \"./b.petri\"\nconst hidden = 7\nplace p = a + b + deep + hidden"),
        ("a/a.petri", "import \"../c.petri\"\nconst a = deep"),
        ("b.petri", "import \"a/../c.petri\"\nconst b = hidden"),
        ("c.petri", "const deep = 10, hidden = 100"),
    ];
    let (document, asked) = read_with(&files, ReadOptions::default());
    assert_eq!((document.net.unwrap().initial_marking(), asked.len()), (&[127][..], 3));
}

#[test]
fn what_cannot_be_imported_is_one_error_on_its_import() {
    let missing = only_problem(&[("main.petri", "import \"gone.petri\"\npart m = M(n)\nplace p = n")]);
    assert_eq!((missing.code, &*missing.message), (Code::Import, "cannot import `gone.petri`: there is no such file"));
    let (other, asked) =
        read_with(&[("main.petri", "import \"notes.txt\""), ("notes.txt", "private")], ReadOptions::default());
    assert_eq!((other.problems[0].code, asked.len()), (Code::Import, 0));
    for path in ["//host/share/a.petri", r"\\\\host\\share\\a.petri", "/??/UNC/host/share/a.petri"] {
        let (remote, asked) = read_with(&[("C:/main.petri", &format!("import \"{path}\""))], ReadOptions::default());
        assert!(remote.problems[0].message.ends_with("may name another computer") && asked.is_empty(), "{path}");
    }
    let circle = only_problem(&[("a.petri", "import \"b.petri\""), ("b.petri", "\nimport \"a.petri\"")]);
    assert_eq!(
        circle.message,
        "`b.petri` has errors; on line 2: cannot import `a.petri`: the imports go round in a circle, `a.petri` → `b.petri` → `a.petri`"
    );
    assert!(only_problem(&[("a.petri", "import \"a.petri\"")]).message.contains("circle"));
}

#[test]
fn the_errors_of_an_imported_file_are_its_own() {
    let broken = "const n = 1\nmodule M() { place p = ghost }";
    let document =
        read(&[("main.petri", "import \"a.petri\""), ("a.petri", "import \"b.petri\""), ("b.petri", broken)]);
    let [problem] = &document.problems[..] else { panic!("{:?}", document.problems) };
    assert_eq!(problem.message, "`a.petri` has errors; on line 2 of `b.petri`: `ghost` is not declared");
    let codes: Vec<_> = document
        .map
        .imports
        .iter()
        .map(|import| (&*import.file.name, import.problems[0].code, import.is_direct))
        .collect();
    assert_eq!(codes, [("a.petri", Code::Import, true), ("b.petri", Code::Undeclared, false)]);
    assert_eq!(&broken[document.map.imports[1].problems[0].span.range()], "ghost");
}

#[test]
fn an_error_of_a_part_sits_on_its_line_and_points_into_the_module() {
    let main = "import \"m.petri\"\nplace belt\npart bad = Machine(belt, -5)";
    let problem = only_problem(&[("main.petri", main), ("m.petri", MACHINE)]);
    assert_eq!((problem.code, &main[problem.span.range()]), (Code::OutOfRange, "bad"));
    assert!(problem.message.ends_with("cannot be negative (in bad)"), "{problem}");
    assert_eq!(&MACHINE[problem.context()[0].0.span.range()], "slots + spare");
}

#[test]
fn imported_names_clash_with_the_files_own_and_with_each_other() {
    for own in ["const spare = 2", "place saw", "module Machine() { }", "import \"other.petri\""] {
        let main = format!("import \"m.petri\"\n{own}");
        let problem = only_problem(&[("main.petri", &main), ("m.petri", MACHINE), ("other.petri", "const spare = 3")]);
        assert_eq!(
            (problem.code, problem.context()[0].0.file.as_ref().unwrap().name.as_str()),
            (Code::Duplicate, "m.petri")
        );
    }
}

#[test]
fn the_limits_count_over_all_files() {
    let half = format!("# {}\n", "x".repeat(limits::FILE_BYTES / 2));
    let main = "import \"a.petri\"; import \"b.petri\"";
    let too_long = only_problem(&[("main.petri", main), ("a.petri", &half), ("b.petri", &half)]);
    assert_eq!(too_long.code, Code::Limit);

    let turns = |name: &str| format!("const {name} = sum(i in 0..3_000_000 : 0)");
    let problem = only_problem(&[("main.petri", main), ("a.petri", &turns("a")), ("b.petri", &turns("b"))]);
    assert_eq!((problem.code, &main[problem.span.range()]), (Code::Limit, "\"b.petri\""));

    let mut options = ReadOptions::default();
    let endless = "import \"deeper/a.petri\"";
    options.load_imports(None, "a.petri", endless, &mut |_| Ok(endless.to_owned()));
    let problems = petrel_syntax::read(endless, Format::Petri, &options).problems;
    assert!(problems[0].message.contains("64 nested imports"), "{problems:?}");

    let many: String = (0..=limits::IMPORTS).map(|file| format!("import \"{file}.petri\"\n")).collect();
    options = ReadOptions::default();
    options.load_imports(None, "a.petri", &many, &mut |_| Ok(String::new()));
    let problems = petrel_syntax::read(&many, Format::Petri, &options).problems;
    assert!(problems[0].message.contains("1,000 imported files"), "{problems:?}");
}
