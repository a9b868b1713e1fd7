//! Coloured nets. `random` makes some, and `interpreter` runs them without unfolding.

mod interpreter;
pub mod random;

use petrel_net::Formula;
use petrel_syntax::Format::Pnml;
use petrel_syntax::{Document, ReadOptions};

use crate::{net, outline, problems, read};

fn apply(operator: &str, operands: &[&str]) -> String {
    let inside: String = operands.iter().map(|operand| format!("<subterm>{operand}</subterm>")).collect();
    format!("<{operator}>{inside}</{}>", operator.split(' ').next().unwrap())
}

fn label(tag: &str, structure: &str) -> String {
    if structure.is_empty() {
        String::new()
    } else {
        format!("<{tag}><text>?</text><structure>{structure}</structure></{tag}>")
    }
}

fn sort(id: &str) -> String {
    format!("<usersort declaration='{id}'/>")
}

fn variable(id: &str) -> String {
    format!("<variable refvariable='{id}'/>")
}

fn constant(id: &str) -> String {
    format!("<useroperator declaration='{id}'/>")
}

fn number(value: i64) -> String {
    format!("<numberconstant value='{value}'><natural/></numberconstant>")
}

fn all(id: &str) -> String {
    format!("<all>{}</all>", sort(id))
}

fn place(id: &str, of: &str, marking: &str) -> String {
    format!("<place id='{id}'>{}{}</place>", label("type", &sort(of)), label("hlinitialMarking", marking))
}

fn transition(id: &str, guard: &str) -> String {
    format!("<transition id='{id}'>{}</transition>", label("condition", guard))
}

fn arc(source: &str, target: &str, inscription: &str) -> String {
    format!("<arc source='{source}' target='{target}'>{}</arc>", label("hlinscription", inscription))
}

fn named_sort(id: &str, definition: &str) -> String {
    format!("<namedsort id='{id}' name='{id}'>{definition}</namedsort>")
}

fn declared_variable(id: &str, of: &str) -> String {
    format!("<variabledecl id='{id}' name='{id}'>{}</variabledecl>", sort(of))
}

fn file_with(declarations: &str, nodes: &[String]) -> String {
    let declarations = label("declaration", &format!("<declarations>{declarations}</declarations>"));
    let kind = "http://www.pnml.org/version-2009/grammar/symmetricnet";
    format!("<pnml><net id='n' type='{kind}'><page id='g'>{}</page>{declarations}</net></pnml>", nodes.concat())
}

/// With `x` and `y` of the range `N`, `c` of the enumeration `C`, and `h` and `k` of the huge range `H`.
fn file(nodes: &[String]) -> String {
    let colours = "<feconstant id='c0' name='red'/><feconstant id='c1' name='green'/><feconstant id='c2' name='blue'/>";
    let part = |id: &str, members: &[&str]| {
        format!(
            "<partitionelement id='{id}'>{}</partitionelement>",
            members.iter().map(|id| constant(id)).collect::<String>()
        )
    };
    let declarations = [
        named_sort("NC", &format!("<productsort>{}{}</productsort>", sort("N"), sort("C"))),
        named_sort("N", "<finiteintrange start='1' end='3'/>"),
        named_sort("H", "<finiteintrange start='0' end='1000000000000'/>"),
        named_sort("C", &format!("<cyclicenumeration>{colours}</cyclicenumeration>")),
        named_sort("Z", "<integer/>"),
        named_sort("Loop", &sort("Loop")),
        format!("<partition id='P'>{}{}{}</partition>", sort("C"), part("warm", &["c0"]), part("cold", &["c1", "c2"])),
        format!("<namedoperator id='forever'><parameter/><def>{}</def></namedoperator>", constant("forever")),
        [("x", "N"), ("y", "N"), ("c", "C"), ("h", "H"), ("k", "H"), ("z", "Z")]
            .map(|(id, of)| declared_variable(id, of))
            .concat(),
    ];
    file_with(&declarations.concat(), nodes)
}

#[track_caller]
fn check(nodes: &[String], expected: &str) {
    assert_eq!(outline(&net(&file(nodes), Pnml)), expected);
}

fn ring() -> Vec<String> {
    let x = variable("x");
    let next = apply("tuple", &[&apply("successor", &[&x]), &constant("c0")]);
    vec![
        place("fork", "N", &all("N")),
        place("held", "NC", ""),
        transition("take", ""),
        arc("fork", "take", &x),
        arc("take", "held", &next),
    ]
}

#[test]
fn names_have_their_colours_as_indices() {
    let places = "fork[1]=1 fork[2]=1 fork[3]=1 held[1][red] held[2][red] held[3][red]";
    let steps = "take[1]: fork[1] > held[2][red] | take[2]: fork[2] > held[3][red] | take[3]: fork[3] > held[1][red]";
    check(&ring(), &format!("{places} | {steps}"));
    assert!(read(&file(&ring()), Pnml).notes[0].contains("unfolding"));
}

#[test]
fn a_huge_sort_costs_only_the_colours_that_occur() {
    let (h, k) = (variable("h"), variable("k"));
    let guard = apply("and", &[&apply("lt", &[&h, &number(2)]), &apply("equality", &[&k, &apply("successor", &[&h])])]);
    let mut nodes = [place("p", "H", &number(0)), transition("t", &guard), arc("p", "t", &h), arc("t", "p", &k)];
    nodes[1] =
        transition("t", &guard.replace("'2'", "'1'").replace("<lt>", "<inequality>").replace("</lt>", "</inequality>"));
    // The binding with 2 never fires, and is kept so that the net is no more live than its full unfolding.
    check(&nodes, "p[0]=1 p[1] p[2] p[3] | t[0][1]: p[0] > p[1] | t[2][3]: p[2] > p[3]");
    nodes[1] = transition("t", &guard);
    check(&nodes, "p[0]=1 p[1] p[2] | t[0][1]: p[0] > p[1] | t[1][2]: p[1] > p[2]");
    assert!(read(&file(&nodes), Pnml).notes[1].starts_with("liveness is about the bindings that can occur"));
}

#[test]
fn in_a_large_net_bindings_with_the_same_arcs_are_merged() {
    let text = |colours: usize| {
        let range = named_sort("N", &format!("<finiteintrange start='1' end='{colours}'/>"));
        let both = apply("add", &[&variable("x"), &variable("y")]);
        let nodes = [place("p", "N", &all("N")), transition("t", ""), arc("p", "t", &both)];
        file_with(&[range, declared_variable("x", "N"), declared_variable("y", "N")].concat(), &nodes)
    };
    assert_eq!(net(&text(100), Pnml).transitions().len(), 100 * 100);
    let merged = read(&text(101), Pnml);
    let names: Vec<_> = merged.map.transitions.iter().map(|own| own.name.clone()).collect();
    let wanted: Vec<_> = (1..=101).flat_map(|x| (x..=101).map(move |y| format!("t[{x}][{y}]"))).collect();
    assert!(names == wanted && merged.notes[1].contains("merged"));
    // Taking `t[2][1]` for a binding that never fires would make this claim hold.
    let mut options = ReadOptions::default();
    options.claims.push("expect always not enabled(t[2][1])".to_owned());
    assert!(petrel_syntax::read(&text(101), Pnml, &options).problems[0].message.contains("not declared"));
}

#[test]
fn an_element_of_a_partition_stands_for_its_members() {
    let marking = apply("tuple", &[&number(2), &constant("cold")]);
    let nodes = [place("p", "NC", &marking), transition("t", &apply("equality", &[&constant("cold"), &variable("c")]))];
    check(&nodes, "p[2][green]=1 p[2][blue]=1 | t[green]: > | t[blue]: >");
}

#[test]
fn a_long_sum_may_be_nested() {
    let sum = (0..3000).fold(number(1), |sum, _| apply("add", &[&sum, &number(1)]));
    check(&[place("p", "N", &sum)], "p[1]=3001");
}

#[test]
fn the_deepest_term_fits_on_a_small_stack() {
    for operator in ["subtract", "numberof", "tuple", "successor"] {
        let nested = |depth| (1..depth).fold(variable("x"), |inner, _| apply(operator, &[&inner]));
        let text = |depth| file(&[place("p", "N", ""), transition("t", ""), arc("t", "p", &nested(depth))]);
        let deepest = petrel_syntax::limits::TERM_DEPTH;
        let (within, past) = (text(deepest), text(deepest + 1));
        let reader = std::thread::Builder::new().stack_size(1 << 20);
        let reader = reader.spawn(move || (problems(&within, Pnml), problems(&past, Pnml)));
        let (within, past) = reader.unwrap().join().unwrap();
        assert!(within.is_empty() && past.contains("levels in a term"), "{within} {past}");
    }
}

#[test]
fn tapaal() {
    let twice = |id: &str| {
        named_sort(
            id,
            "<cyclicenumeration><feconstant id='a' name='?'/><feconstant id='b' name='?'/></cyclicenumeration>",
        )
    };
    let declarations =
        [twice("A"), twice("B"), named_sort("N", "<finiteintrange start='4' end='5'/>"), declared_variable("v", "B")];
    let shared = place("s", "B", &apply("numberof", &[&constant("a"), &constant("b")]))
        .replace("place id", "shared-place name")
        .replace("/place", "/shared-place");
    let inhibitor =
        |weight| arc("s", "u", &all("B")).replace("<arc", &format!("<arc type='tapnInhibitor' weight='{weight}'"));
    let text = |weight: u8| {
        let first = [
            place("s", "B", ""),
            transition("t", &apply("neq", &[&constant("a"), &variable("v")])),
            arc("s", "t", &variable("v")),
        ];
        let second = [
            place("s", "B", ""),
            place("n", "N", &constant("5")),
            place("d", "dot", &constant("dot")),
            transition("u", ""),
            inhibitor(weight),
        ];
        format!(
            "<pnml>{}{shared}<net active='true'>{}</net><net active='true'>{}</net><feature isColored='true'/></pnml>",
            label("declaration", &format!("<declarations>{}</declarations>", declarations.concat())),
            first.concat(),
            second.concat()
        )
    };
    assert_eq!(outline(&net(&text(1), Pnml)), "s[a]=1 s[b]=1 n[5]=1 d=1 | t[b]: s[b] > | u: !1s[a] !1s[b] >");
    let counted = "s[a]=1 s[b]=1 s (total)=2 n[5]=1 d=1 | t[b]: s[b] s (total) > | u: !2s (total) >";
    assert_eq!(outline(&net(&text(2), Pnml)), counted);
}

#[test]
fn a_net_of_dots_is_plain() {
    let dots = apply("numberof", &[&number(2), "<dotconstant/>"]);
    let drawn = place("p", "dot", &dots)
        .replace("</place>", "<graphics><position x='1' y='2'/></graphics><capacity>3</capacity></place>");
    let document = read(&file(&[drawn, transition("t", ""), arc("t", "p", "")]), Pnml);
    assert_eq!(outline(&document.net.unwrap()), "p=2 | t: !3p > p");
    assert!(document.map.places[0].position.is_some() && !document.notes.concat().contains("unfolding"));
}

#[test]
fn each_binding_has_the_priority_of_its_transition() {
    let timed = |id: &str, is_timed: bool, guard: &str| {
        transition(id, guard).replace(" id", &format!(" timed='{is_timed}' id"))
    };
    let net = net(
        &file(&[
            timed("slow", true, &apply("gt", &[&variable("x"), &number(1)])),
            timed("fast", false, ""),
            place("p", "N", ""),
        ]),
        Pnml,
    );
    assert_eq!((net.transitions().len(), net.enabled_with_priorities(&[0])), (3, vec![2]));
}

fn with_claims(claims: &str) -> Document {
    let mut options = ReadOptions::default();
    options.claims.push(claims.to_owned());
    let text = file(&ring()).replace("<place id='fork'>", "<place id='fork'><name><text>Fork</text></name>");
    petrel_syntax::read(&text, Pnml, &options)
}

#[test]
fn a_name_in_a_claim_stands_for_all_that_unfolds_from_it() {
    let places = |document: Document| -> Vec<Vec<usize>> {
        document.asks.iter().map(|ask| ask.sum.terms.iter().map(|term| term.0).collect()).collect()
    };
    let asked = with_claims("ask max Fork, max fork, max Fork[2], max held, max held[3], max \"held[3][red]\"");
    assert_eq!(places(asked), [vec![0, 1, 2], vec![0, 1, 2], vec![1], vec![3, 4, 5], vec![5], vec![5]]);
    assert_eq!(
        with_claims("expect next enabled(take)").expectations[0].formula,
        Some(Formula::Next(Box::new(Formula::Enabled(vec![0, 1, 2]))))
    );
    assert_eq!(places(with_claims("ask max held[2][red], max held[2][blue]")), [vec![4], vec![]]);
    assert!(with_claims("ask max Fork[4]").problems[0].message.contains("`Fork[4]` is not declared"));

    let property =
        |body: &str| format!("<property-set><property><id>a</id><formula>{body}</formula></property></property-set>");
    let bound = |name: &str| with_claims(&property(&format!("<place-bound><place>{name}</place></place-bound>")));
    assert_eq!(
        ["fork", "held[1]", "held[1][blue]"].map(|name| places(bound(name)).concat()),
        [vec![0, 1, 2], vec![3], vec![]]
    );
    assert!(bound("held[1][pink]").net.is_none());
    let fireable = with_claims(&property("<is-fireable><transition>take</transition></is-fireable>"));
    assert_eq!(fireable.expectations[0].formula, Some(Formula::Enabled(vec![0, 1, 2])));
}

#[test]
fn an_id_that_components_share_names_no_coloured_place() {
    for other in ["N", "dot"] {
        let second = format!("</net><net active='true'>{}</net>", place("p", other, ""));
        let text = file(&[place("p", "N", "")]).replace("<net ", "<net active='true' ").replace("</net>", &second);
        let mut options = ReadOptions::default();
        let bound = "<place-bound><place>p</place></place-bound>";
        options
            .claims
            .push(format!("<property-set><property><id>a</id><formula>{bound}</formula></property></property-set>"));
        assert!(petrel_syntax::read(&text, Pnml, &options).problems[0].message.contains("several nodes"));
    }
}

#[test]
fn operators_that_double_at_each_level_meet_a_limit() {
    let body = |level: usize| {
        if level == 0 {
            "<dotconstant/>".to_owned()
        } else {
            apply("add", &[constant(&format!("f{}", level - 1)).as_str(); 2])
        }
    };
    let operator = |level| format!("<namedoperator id='f{level}'><def>{}</def></namedoperator>", body(level));
    let text = file_with(&(0..50).map(operator).collect::<String>(), &[place("p", "dot", &constant("f49"))]);
    assert!(problems(&text, Pnml).contains("operators in terms"));
}

#[test]
fn messages() {
    let (x, h) = (variable("x"), variable("h"));
    let marked = |of: &str, marking: &str| vec![place("p", of, marking)];
    let guarded = |guard: &str| vec![place("p", "N", ""), transition("t", guard)];
    let cases = [
        ("integers", marked("Z", "")),
        ("an endless variable", guarded(&apply("lt", &[&variable("z"), &x]))),
        ("strings", vec![place("p", "N", "").replace(&sort("N"), "<string/>")]),
        ("a circle of sorts", marked("Loop", "")),
        ("a circle of operators", marked("N", &constant("forever"))),
        ("unknown names", vec![place("p", "M", ""), place("q", "C", &constant("c9")), place("r", "N", &variable("w"))]),
        ("an unknown operator", marked("N", "<stringlength/>")),
        ("another sort", marked("NC", &apply("tuple", &[&constant("c0"), &number(1)]))),
        ("outside the range", marked("N", &number(4))),
        ("a variable in a marking", marked("N", &x)),
        ("a division by zero", marked("N", &apply("div", &[&number(1), &number(0)]))),
        (
            "an overflow",
            marked("N", &apply("numberof", &[&number(i64::MAX), &apply("add", &[&number(1), &number(1)])])),
        ),
        ("an arc without colours", [guarded(""), vec![arc("p", "t", "")]].concat()),
        ("no condition", guarded(&x)),
        ("no order", guarded(&apply("lessthan", &[&apply("tuple", &[&x, &x]), &apply("tuple", &[&x, &x])]))),
        ("no binding", guarded(&apply("lt", &[&x, &x]))),
        ("too many colours", marked("H", &all("H"))),
        ("too many bindings", guarded(&apply("equality", &[&h, &h]))),
        ("a capacity", vec![place("p", "N", "").replace("</place>", "<capacity>1</capacity></place>")]),
    ];
    let entry = |(title, nodes): (&str, Vec<String>)| format!("{title}\n{}\n", problems(&file(&nodes), Pnml));
    insta::assert_snapshot!(cases.map(entry).join("\n"));
}
