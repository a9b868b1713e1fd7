use petrel_net::{Fairness, Unmodelled};
use petrel_syntax::Format::{self, Apt, Lola, Ndr, Pep, Stg};

use crate::{net, outline, problems, read};

const LOLA: &str = "\
{ A {nested} comment, }
{ and one
  of two lines. }
PLACE a, b.1#x; SAFE 2: 7; /* SAFE is only a promise. */
MARKING a: 2, 7, a;
TRANSITION go WEAK FAIR
  CONSUME a: 1, 7, a;
  PRODUCE b.1#x: 3;
TRANSITION a STRONG FAIR CONSUME; PRODUCE a;
";

const NDR: &str = r"p 10.0 20.5 a 2K n
p 30.0 -4e1 {b \} c} 0 w {a label} ne
t 50.0 60.0 go 0 w n
t 70.0 80.0 7 c 0 w n {the label} s
n 1.0 2.0 n0 1 {a\nnote}
e a go 2 n
e go 0.25 40.0 {b \} c} 0.5 12.1 1 nw
e a 7 ?3 n
e {b \} c} 0.1 1.0 7 ?-1 n
e 7 a 0.1 1.0 1 n
h {my net} small
";

const APT: &str = r#"// A comment.
.name "my net" .type LPN
.description "Two
lines."
.options kind="x", depth=-3
.flows
go: {2*a, 7, a} -> {b}  /* Sections come in any order. */
stop: {b} -> {} [inhibitor="true"]
.places a[xCoord=1.5, yCoord=-2.0] b 7[flag]
.transitions go[label="x", weakFair="true"] stop[label="stop"]
.initial_marking {3*a, 7}
.final_markings {b} {}
"#;

const PEP: &str = r#"PEP
PetriBox
FORMAT_N2
DPL s7n10@-9t2
DPT w2t1
BL
1 "B1"5@5 b"M9"
PL
% A comment.
4"a"10@20n1@1eM3m1u"(1)"
9'b'30@40b"x M5"x
2"a"50@60
TR
"go"70@80v73S
"go"
PTR
1"phantom"1@1
TP
1<9w1J5@5,6@6
PT
4>1v4
RA
2<2w1
PTP
1<4
TX
N1@1"a text"
"#;

const STG: &str = "\
# A comment.
.model my net
.inputs a
.outputs b
.dummy skip
.initial state !a b
.graph
a+ b+/1 p
b+/1 a-  # Beside.
p skip(2)
skip b
a-/0 a+/0
.marking { <a- , a+>
  p=3 }
.end
Whatever follows.
";

/// Each uses every construct of its format.
pub const SAMPLES: [(&str, Format); 5] = [(LOLA, Lola), (NDR, Ndr), (APT, Apt), (PEP, Pep), (STG, Stg)];

#[track_caller]
fn check(text: &str, format: Format, expected: &str) {
    assert_eq!((outline(&net(text, format)), problems(text, format)), (expected.to_owned(), String::new()));
}

fn labels(text: &str, format: Format) -> Vec<Option<String>> {
    read(text, format).map.transitions.into_iter().map(|transition| transition.label).collect()
}

fn first_position(text: &str, format: Format) -> Option<(f32, f32)> {
    read(text, format).map.places[0].position.map(|at| (at.x, at.y))
}

#[test]
fn lola() {
    check(LOLA, Lola, "a=3 b.1#x 7=1 | go: 2a 7 > 3b.1#x | a: > a");
    assert_eq!(read(LOLA, Lola).fairness, [Fairness::weak(vec![0]), Fairness::strong(vec![1])]);
    check("PLACE; MARKING;", Lola, "");
    let with_task = "PLACE a; MARKING; FORMULA EXPATH EVENTUALLY (a > 0)";
    assert!(outline(&net(with_task, Lola)) == "a" && problems(with_task, Lola).contains("left out"));
}

#[test]
fn an_invisible_blank_does_not_split_a_name_written_for_lola() {
    let original = net("place \"a\u{200b}b\", \"c\u{2060}d\"\ntrans t: ->", Format::Petri);
    let written = petrel_syntax::write(&original, Lola).unwrap();
    check(&written.text, Lola, "a_b c_d | t: >");
}

#[test]
fn ndr() {
    check(NDR, Ndr, "a=2000 b } c | go: 2a > b } c | 7: ?3a !1b } c > a");
    assert_eq!((net(NDR, Ndr).name(), first_position(NDR, Ndr)), ("my net", Some((10.0, 20.5))));
    assert_eq!(labels(NDR, Ndr), [None, Some("the label".into())]);
    assert!(read(NDR, Ndr).notes.is_empty());
    for interval in ["1 w", "-0 w", "0 -3"] {
        assert!(read(&format!("t 0 0 t {interval} n"), Ndr).notes[0].contains("untimed"));
    }
}

#[test]
fn an_edge_between_transitions_is_a_priority() {
    let text = "t 0 0 low 0 w n\nt 9 9 high 0 w n\ne high low 1 n";
    assert_eq!(net(text, Ndr).enabled_with_priorities(&[]), [1]);
    assert!(net(&text.replace("low 0", "low 2"), Ndr).priorities().is_empty());
    assert_eq!(net("p 0 0 p 0 n\nt 0 0 t 0 w n\ne p t !-1 n", Ndr).unmodelled(), Some(Unmodelled::Stopwatches));
}

#[test]
fn apt() {
    check(APT, Apt, "a=3 b 7=1 | go: 3a 7 > b | stop: !1b >");
    assert_eq!((net(APT, Apt).name(), first_position(APT, Apt)), ("my net", Some((1.5, -2.0))));
    assert_eq!(labels(APT, Apt), [Some("x".into()), None]);
    let document = read(APT, Apt);
    assert_eq!(document.fairness, [Fairness::weak(vec![0])]);
    let ends = document.ends.unwrap();
    assert_eq!([[0, 1, 0], [0, 0, 0], [1, 0, 0]].map(|marking| ends.holds(&marking).unwrap()), [true, true, false]);
    assert!(read(".places p[env=\"true\"]", Apt).notes[0].contains("players"));
}

#[test]
fn pep() {
    check(PEP, Pep, "a=3 b a (2) | go: 2a > b | go (2): ?1a (2) >");
    assert_eq!(first_position(PEP, Pep), Some((10.0, 20.0)));
    assert!(read(&PEP.replace("M3", "M3k3"), Pep).notes[0].contains("capacities"));
    check(&PEP.replace("RA\n2<2", "RD\n2>2"), Pep, &outline(&net(PEP, Pep)));
}

#[test]
fn signal_transition_graphs() {
    let places = "<a+,b+/1> p=3 <b+/1,a-> <skip,b> <a-,a+>=1";
    let transitions = "a+: <a-,a+> > <a+,b+/1> p | b+/1: <a+,b+/1> > <b+/1,a-> | a-: <b+/1,a-> > <a-,a+>";
    check(STG, Stg, &format!("{places} | {transitions} | skip: 2p > <skip,b> | b: <skip,b> >"));
    assert_eq!(labels(STG, Stg), [None, Some("b+".into()), None, Some(String::new()), None]);
}

#[test]
fn line_ends_and_blanks_do_not_matter() {
    for (text, format) in SAMPLES {
        let wanted = net(text, format);
        let variants = ["\r\n", "\r", " \t\n", "\n\n", "\n  "].map(|end| text.replace('\n', end));
        for variant in variants.into_iter().chain([format!("\u{feff}\n{}", text.trim_end())]) {
            assert_eq!(net(&variant, format), wanted, "{variant:?}");
        }
    }
}

#[test]
fn a_colour_code_is_no_part_of_a_name() {
    for (text, format) in SAMPLES.into_iter().filter(|&(_, format)| matches!(format, Lola | Stg)) {
        let coloured = text.replace("b.1#x;", "b.1#x\u{1b}[0m;").replace("b+/1 p", "b+/1 p\u{1b}[0m");
        assert!(problems(&coloured, format).contains("colour code"), "{format:?}");
    }
}

#[test]
fn a_mention_leads_to_its_declaration() {
    let mentions = [
        (LOLA, Lola, "b.1#x: 3", "b.1#x"),
        (NDR, Ndr, "go 2", "go"),
        (APT, Apt, "stop:", "stop"),
        (PEP, Pep, "9w1", "'b'"),
    ];
    for (text, format, mention, declared) in mentions {
        let map = read(text, format).map;
        let occurrence = map.occurrence_at(text.find(mention).unwrap()).unwrap();
        assert_eq!((occurrence.is_declaration, &text[map.span(occurrence.nodes[0]).range()]), (false, declared));
    }
}

#[test]
fn messages() {
    let pep = |blocks: &str| (format!("PEP\nPTNet\nFORMAT_N\n{blocks}"), Pep);
    let stg = |lines: &str| (format!(".inputs a\n.graph\n{lines}\n.end"), Stg);
    let mut texts = Vec::from(SAMPLES.map(|(_, format)| (String::new(), format)));
    texts.extend(
        SAMPLES
            .map(|(_, format)| ("Dear reader,\nthis is no net.".to_owned(), format))
            .into_iter()
            .filter(|(_, format)| *format != Ndr),
    );
    texts.extend(
        [
            ("PLACE a b; MARKING;", Lola),
            (
                "PLACE idle, idle; MARKING idel: 1;\nTRANSITION t CONSUME idle: -1; PRODUCE;\nTRANSITION u CONSUME;",
                Lola,
            ),
            ("PLACE a; MARKING a: 9223372036854775807, a; { open", Lola),
            ("PLACE a; MARKING; /* open", Lola),
            ("p 0 x a 0 n\np 0 0 b 1.5 n\nt 0 0 b 0 w n\nt 0 0 t 0 w up\nq 1", Ndr),
            ("p 0 0 a 0 n\nt 0 0 t 0 w n\ne a t\ne a a 1 n\ne t a ?1 n\ne a tt 1 n\ne a t 10E n\nh {open", Ndr),
            (".places a .flows t: {a} → {} .type XY .markings", Apt),
            (".places a .transitions t .flows u: {b} -> {a} .initial_marking {a}", Apt),
            (".initial_marking {} .initial_marking {x*a}", Apt),
            ("PEP\nMNet\nFORMAT_N", Pep),
            (".inputs a\na+ a-\n.end", Stg),
        ]
        .map(|(text, format)| (text.to_owned(), format)),
    );
    texts.extend([
        pep("PL\n\"a\"\nTR\n\"t\"\nTP\n1>1\n1<2\nPT\n1>1w"),
        pep("PL\n1\"a\"\n1\"b\"\nM1\n\"c\"M-1\nTR"),
        pep("PL\n\"a\"\nTR\n\"t\"\nTP\nPT\nRS\n1>1\n1>1"),
        pep("PL\nXY"),
        stg("a+ b+\np q\na+ a-\na+ a-\n.marking {<a-,a+>}"),
        stg("p a+\n.frequency 3\n.marking {p p}\n.dummy a"),
    ]);
    assert!(texts.iter().all(|(text, format)| read(text, *format).net.is_none()));
    let entry = |(text, format): &(String, Format)| format!("{format:?} {text:?}\n{}\n", problems(text, *format));
    insta::assert_snapshot!(texts.iter().map(entry).collect::<Vec<_>>().join("\n"));
}
