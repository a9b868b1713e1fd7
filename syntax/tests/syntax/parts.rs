use petrel_net::Node;
use petrel_syntax::Format::Petri;
use petrel_syntax::{Format, ReadOptions, Value, stretch, write};

use super::{PARTS, net, outline, problems, read};

fn built(text: &str) -> String {
    outline(&net(text, Petri))
}

#[test]
fn every_construct_has_its_meaning() {
    assert_eq!(
        built(PARTS),
        "belt[saw]=2 belt[drill] at[saw].free=2 at[saw].busy at[drill].free=1 at[drill].busy \
        | step[saw]: at[saw].busy > belt[drill] at[saw].free | at[saw].load: belt[saw] at[saw].free > at[saw].busy \
        | step[drill]: at[drill].busy > belt[saw] at[drill].free \
        | at[drill].load: belt[drill] at[drill].free > at[drill].busy | peek: ?1at[drill].busy > at[saw].free"
    );
    assert_eq!(petrel_syntax::format(PARTS, Petri).unwrap(), PARTS);
}

#[test]
fn claims_and_fairness_count_for_each_part() {
    let document = read(PARTS, Petri);
    let claims: Vec<_> =
        document.expectations.iter().map(|claim| (claim.name.as_deref(), &*claim.text, claim.part)).collect();
    assert_eq!(claims[0], (Some("at[saw].within"), "always busy <= room (in at[saw])", Some(0)));
    assert_eq!(claims[1], (Some("at[drill].within"), "always busy <= room (in at[drill])", Some(1)));
    let fair: Vec<_> = document.fairness.iter().map(|fair| fair.transitions.clone()).collect();
    assert_eq!(fair, [[0], [1], [2], [3]]);
}

#[test]
fn the_map_lists_the_parts() {
    let text = "module Cell(trans t) { place p; trans t: p -> }\n\
        module Pair(trans t) { place before; part a = Cell(t), b = Cell(t); place after }\n\
        place first; trans go: ->; part x = Pair(go); place last";
    let map = read(text, Petri).map;
    let parts: Vec<_> = map
        .parts
        .iter()
        .map(|part| (&*part.name, part.module, part.parent, part.places.clone(), &*part.joined))
        .collect();
    assert_eq!(
        parts,
        [("x", 1, None, 1..5, &[0][..]), ("x.a", 0, Some(0), 2..3, &[0]), ("x.b", 0, Some(0), 3..4, &[0])]
    );
    let owners: Vec<_> = (0..6).map(|place| map.part_of(Node::Place(place))).collect();
    assert_eq!(owners, [None, Some(0), Some(1), Some(2), Some(0), None]);
    assert_eq!(map.mention(Node::Place(2)), "x.a.p");
    assert_eq!(map.module_at(text.find("place p").unwrap()), Some(0));
    assert_eq!(map.module_at(text.len()), None);
}

#[test]
fn an_argument_may_come_later_lie_in_a_part_or_be_a_family() {
    let ring = "for i in 0..2 { part c[i] = Cell(c[(i + 1) % 2].own) }\nmodule Cell(place next) { place own; trans t: own -> next }";
    assert_eq!(built(ring), "c[0].own c[1].own | c[0].t: c[0].own > c[1].own | c[1].t: c[1].own > c[0].own");
    let family = "module All(place p, trans t, const w) { for i in 0..len(w) { trans t[i]: w[i]*p[i] -> } }\n\
        for i in 0..2 { place f[7][i]; trans u[i]: -> }\npart a = All(f[7], u, [2, 3])";
    assert_eq!(built(family), "f[7][0] f[7][1] | u[0]: 2f[7][0] > | u[1]: 3f[7][1] >");
}

#[test]
fn a_parameter_keeps_an_index_inside_its_quotes() {
    let text = "module M(place p) { trans t: \"p[1]\" -> p }\nplace f, f[1]\npart m = M(f)";
    assert_eq!(built(text), "f f[1] | m.t: f[1] > f");
}

#[test]
fn a_table_is_no_number() {
    assert_eq!(problems("place p = abs([1])", Petri), "syntax «[1]» `[1]` is a table, but a number is needed here");
}

#[test]
fn a_module_may_be_a_part_of_itself_and_hide_its_files_constants() {
    let text = "part r = Row(2)\nconst n = 9, k = 5\n\
        module Row(const n) { const m = n; if n > 0 { part r = Row(n - 1) }; place p = m + k; let s = m*p; expect s >= 0 }";
    assert_eq!(built(text), "r.r.r.p=5 r.r.p=6 r.p=7");
}

#[test]
fn an_index_prints_as_a_name_while_it_keeps_its_enum() {
    let text = "enum E = a, b, c\nconst t = [c, a], x = b\n\
        place p[a + 1], q[(c + 1) % 3], r[c - a], s[2 - x], u[t[0]], v[1*b], w[c + 1], y[max(a, b)], z[E[2]] = c\n\
        for e in b..len(E) { place o[e] }";
    assert_eq!(built(text), "p[b] q[a] r[2] s[b] u[c] v[1] w[3] y[b] z[c]=2 o[b] o[c]");
    let options = ReadOptions::default().with("x", Value::Number(2)).with("t[a]", Value::Number(1));
    assert!(outline(&petrel_syntax::read(text, Petri, &options).net.unwrap()).contains("s[a] u[b]"));
}

#[test]
fn tables_nest_and_have_functions() {
    let text = "const m = [[1, 2], [3]], row = m[0]\n\
        place a = m[1][0], b = len(m[0]) + len(m), c = max(row), d = min(4, 2, 3), e = abs(-7), f = sum(x in row: x)\n\
        place g = sum(j in 0..4 if j != 1 and j < 3: j), h = max(j in 0..3: m[0][j % 2])";
    assert_eq!(built(text), "a=3 b=4 c=2 d=2 e=7 f=3 g=2 h=2");
    let options = ReadOptions::default().with("m[1][0]", Value::Number(8)).with("m[0]", Value::Table(vec![5, 6, 7]));
    let document = petrel_syntax::read(text, Petri, &options);
    assert_eq!(
        (&document.net.unwrap().initial_marking()[..3], document.map.number("m[0][2]")),
        (&[8, 5, 7][..], Some(7))
    );
}

#[test]
fn the_new_words_stay_names() {
    let text = "const len = 2, min = 1, enum = [1]\nplace part = len, module, import, max,\n  abs\n\
        trans t: part +\n  module -> min*import + enum[0]*max if abs < 1\nask max (max), min abs";
    assert_eq!(built(text), "part=2 module import max abs | t: part module !1abs > import max");
    assert_eq!(
        built("module max(place sum) { place next, live }\nplace p\npart len = max(p)\nexpect len.live + len.next > 0"),
        "p len.next len.live"
    );
}

#[test]
fn a_dotted_name_means_the_same_in_every_spelling_and_after_an_export() {
    let claims = [
        "expect at[saw].busy + belt[drill] > 0, live(at[drill].load)",
        "expect \"at[saw].busy\" + \"belt[drill]\" > 0, live(\"at[drill].load\")",
    ];
    let formulas = |text: &str, format, outside: &[&str]| {
        let mut options = ReadOptions::default();
        options.claims = outside.iter().map(|&text| text.to_owned()).collect();
        let document = petrel_syntax::read(text, format, &options);
        assert_eq!(document.problems, [], "{text}");
        document.expectations.into_iter().rev().take(2).map(|claim| claim.formula).collect::<Vec<_>>()
    };
    let expected = formulas(&format!("{PARTS}{}", claims[0]), Petri, &[]);
    let exported = |format| write(&net(PARTS, Petri), format).unwrap().text;
    for claim in claims {
        for text in [PARTS.to_owned(), exported(Petri)] {
            assert_eq!(formulas(&format!("{text}{claim}"), Petri, &[]), expected);
            assert_eq!(formulas(&text, Petri, &[claim]), expected);
        }
        for format in [Format::Tina, Format::Pnml] {
            assert_eq!(formulas(&exported(format), format, &[claim]), expected);
        }
    }
}

#[test]
fn a_whole_model_gives_its_claims_to_its_export() {
    let mut options = ReadOptions::default();
    options.claims.push(PARTS.to_owned());
    let (own, exported) = (read(PARTS, Petri), write(&net(PARTS, Petri), Format::Pnml).unwrap().text);
    let again = petrel_syntax::read(&exported, Format::Pnml, &options);
    let claims = |all: &[petrel_syntax::Expectation]| {
        all.iter().map(|one| (one.text.clone(), one.claim.clone())).collect::<Vec<_>>()
    };
    assert_eq!((claims(&again.expectations), &again.fairness), (claims(&own.expectations), &own.fairness));
}

#[test]
fn a_constant_is_followed_through_parts() {
    let text = "const n = 1\nmodule M(const k) { place p = 2*k }\npart a = M(n + 1), b = M(3)";
    let found = stretch(text, &ReadOptions::default(), "n", 0);
    assert!(found.last > 1 << 40 && found.slope == [2, 0], "{found:?}");
    assert_eq!(stretch(&text.replace("2*k", "min(k, 4)"), &ReadOptions::default(), "n", 0).last, 0);
}

#[test]
fn an_error_in_a_module_points_to_the_part() {
    let text = "module M(const k) { place p = 1 - k }\nfor i in 0..3 { part m[i] = M(i) }";
    let [problem] = &read(text, Petri).problems[..] else { panic!() };
    assert_eq!(problem.message, "`1 - k` is -1, but a marking cannot be negative (in m[2])");
    let [(line, what)] = problem.context() else { panic!("{problem:?}") };
    assert_eq!((&text[line.span.range()], &**what), ("m[i]", "in the part `m[2]`"));
}

#[test]
fn a_claim_that_needs_an_end_names_its_part() {
    let [problem] = &read("module M() { expect can_finish }\npart m = M()", Petri).problems[..] else { panic!() };
    assert!(problem.message.ends_with("(in m)") && problem.context()[0].1 == "in the part `m`", "{problem:?}");
}

#[test]
fn a_wrong_dotted_name_from_outside_gets_the_nearest() {
    let mut options = ReadOptions::default();
    options.claims.push("expect at[saw].bsy + at[2].busy > 0, at[2].free > 0".to_owned());
    let problems = petrel_syntax::read(PARTS, Petri, &options).problems;
    assert_eq!(problems[0].message, "the net has no place `at[saw].bsy`; indices aside, did you mean `at.busy`?");
    assert_eq!(
        problems[1].message,
        "the place `at[2].free` is not declared; there are `at[saw].free` to `at[drill].free`"
    );
}

#[test]
fn a_module_without_parts_has_a_net_unless_its_arcs_depend_on_a_parameter() {
    let alone = |body: &str| {
        let document = read(&format!("module M(place a, trans t, const n) {{ {body} }}"), Petri);
        assert_eq!(outline(&document.net.unwrap()), "");
        document.map.modules[0].alone.as_ref().map(outline)
    };
    assert_eq!(
        alone("place p = n; trans t: a + p ->; trans u: -> p; expect p <= n"),
        Some("p | t: p > | u: > p".into())
    );
    assert_eq!(alone("place p; trans u: n*p ->"), None);
    assert_eq!(alone("for i in 0..n { place p[i] }; trans u: p[0] ->"), None);
}

#[test]
fn mistakes() {
    let machine =
        "module M(place a, trans t, const n) { place p; let l = p; trans t: a -> p }\nplace x, f[0]; trans u: ->\n";
    let uses = [
        "part m = M(x, u)",
        "part m = N(x, u, 1)",
        "part m = M(u, x, x)",
        "part m = M(1, u, 1)",
        "part m = M(f[1], u, 1)",
        "part m = M(f, u, 1)",
        "part m = M(x, u, 1), m = M(x, u, 1)",
        "for i in 0..2 { part m = M(x, u, 1) }",
        "part x = M(x, u, 1)",
        "part m = M(x, u, 1); expect m.q + m.a + m.l + m + n.p + x.p > 0, fires(m.p)",
        "part m[0] = M(x, u, 1); place y = m[0].p; expect m[1].p + m[0].p[2] > 0",
        "part m = M(x, u, 1); place \"m.p\"",
        "part m: M(x, u, 1)\nexpect m.p > 0",
        "module M() { }",
    ];
    let texts = [
        "place x; module M() { trans t: x -> }",
        "module M(place a) { place a }",
        "module M(place a, const a) { }",
        "module M(a) { place p }; part m = M(1); expect m.p > 0",
        "module M() { net n; module N() { } }",
        "module M() { place p[0], q, q; trans t: p[1] -> ghost }",
        "module M() { place p = 1 / 0 }",
        "module M() { part m = M() }",
        "module A() { part b = B(), c = B() }; module B() { part a = A() }; part a = A()",
        "module M(trans t) { trans t \"b\": -> }; trans u \"a\": ->; part m = M(u)",
        "enum E = a, a; place p = E",
        "enum E { a }",
        "enum E = a, b; for e in E { place p[e] }; trans t: p[0] + p[c] ->",
        "enum E = a, b; for e in E { place p[e] = 0 - e }",
        "const t = [1, [2]], m = [[1]]; place a = m[0], b = len(1), c = abs(1, 2), d = min(i in 0..0: i)",
        "const n = 2; for i in n { }; place p; expect max(p, 1) > 0",
        "import machine",
        "import machine.petri",
        "import \"notes.txt\"; import \"a.petri\"",
        "if 1 < 2 { import \"a.petri\" }",
    ];
    let told = |shown: &str, text: &str| format!("{shown:?}\n{}\n", problems(text, Petri));
    let uses = uses.iter().map(|line| told(line, &format!("{machine}{line}")));
    insta::assert_snapshot!(
        "mistakes",
        uses.chain(texts.iter().map(|text| told(text, text))).collect::<Vec<_>>().join("\n"),
        ""
    );
}

#[test]
fn parts_that_double_meet_a_limit() {
    let text = "module M(const n) { if n > 0 { part a = M(n - 1), b = M(n - 1) } }\npart m = M(60)";
    assert!(problems(text, Petri).starts_with("limit "));
    let tables: String = (0..60).map(|i| format!("const t{} = [t{i}, t{i}]\n", i + 1)).collect();
    assert!(problems(&format!("const t0 = [1]\n{tables}"), Petri).starts_with("limit "));
    let deep = format!("module M() {{ {} part m = M() {} }}", "if 1 < 2 { ".repeat(60), "} ".repeat(60));
    assert!(problems(&deep, Petri).contains("256 nested blocks and parts"));
}
