use petrel_syntax::Format::Petri;

use crate::{LAUNDRY, apply, net, problems, read};

fn report(texts: &[&str]) -> String {
    for text in texts {
        assert!(read(text, Petri).net.is_none(), "{text}");
    }
    texts.iter().map(|text| format!("{text:?}\n{}\n", problems(text, Petri))).collect::<Vec<_>>().join("\n")
}

#[test]
fn syntax() {
    insta::assert_snapshot!(report(&[
        "place",
        "place a b\ntrans t: a -> b",
        "place a =",
        "place stock(3)",
        "place a()",
        "place a\ntrans a -> a",
        "place a\ntrans: a -> a",
        "place a\ntrans t: a <- a",
        "for i in 1 to 3 { }",
        "expect deadlock free",
        "place a, b\ntrans t: a b ->",
        "place a[1",
        "place a = 1.5",
        "place a = 1,000",
        "place in, out",
        "place my-place",
        "place \"open",
        "place \"a\\b\"",
        "plac a\ntrans t: a ->",
        "place a // why",
        "place a place b",
        "place a\ntrans t a ->",
        "place a\ntrans t: a",
        "place a\ntrans t: a → a",
        "place a\ntrans t: a => a",
        "place a\ntrans t: a, a ->",
        "place a\ntrans t: 2a ->",
        "place a\ntrans t: a*2 ->",
        "const n = 1; place a; trans t: a*n ->",
        "place a\ntrans t: a -> 2",
        "place a\ntrans t: a -> a +\ntrans u: a ->",
        "place a\ntrans t: -> if a != 1",
        "const n\nplace a = n",
        "for i in 0..2\nplace a[i]\n}\ntrans t: a[0] ->",
        "for i in 0..2\n{\nplace a[i]\n}",
        "for i in 0..2 {\nplace a[i]\nplace b",
        "for i in 0 {\nplace a[i]\n}",
        "if 1 = 1 { const a = 1 } else { const a = 2 }",
        "if 1 { }",
        "else { }",
        "}",
        "if 1 < 2 { net a }",
        "expect",
        "expect deadlock-free",
        "place a; expect always a",
        "place a; expect always (a < 1) + 1 < 2",
        "place a\u{1b}",
    ]));
}

#[test]
fn meaning() {
    insta::assert_snapshot!(report(&[
        "place Cabins; trans t: Cabin -> elsewhere",
        "place a = n; const n = 1",
        "if 1 < 2 { const n = 1 }; place a = n",
        "const n = n",
        "place a; trans t: t -> a*a",
        "const n = 1; trans t: n ->",
        "for i in 0..3 { place f[i]; trans t[i]: f[i + 1] -> }",
        "if 1 > 2 { place a }; trans t: a ->",
        "if 1 > 2 { trans t: ghost -> }",
        "place a, a",
        "place a; trans a: ->",
        "const a = 1; place a",
        "place i; for i in 0..2 { }",
        "const a = 1, a = 2",
        "for i in 0..3 { place a }",
        "net a; net b",
        "place a = 0 - 1; trans t: (-2)*a -> if a < -1",
        "place a = 9223372036854775808",
        "const big = 9223372036854775807; place a = big + 1; trans t: big*a + a ->",
        "const big = 9223372036854775807; place a; trans t: big*a + a ->",
        "for i in 0..2 { place a[i] = 1 / (1 - i) }",
        "const n = 1 % 0; for i in 0..n { place a[i] }; trans t: a[0] ->",
        "const t = [1, 2], n = 1; place a = t[2], b = t, c = n[0]",
        "place a; expect lve, happy, always a*a <= 1",
    ]));
}

#[test]
fn three_mistakes_give_three_errors_and_the_rest_resolves() {
    let text = LAUNDRY
        .replace("drums = 3,", "drums = ,")
        .replace("sorted + porter", "sorted porter")
        .replace("-> drying\n", "-> dryng\n");
    let document = read(&text, Petri);
    let lines: Vec<_> = document.problems.iter().map(|problem| text[..problem.span.start].lines().count()).collect();
    assert_eq!(lines, [4, 10, 13]);
    let last = document.map.occurrence_at(text.rfind("porter").unwrap()).unwrap();
    assert_eq!(document.map.node(last.nodes[0]).name, "porter");
}

#[test]
fn each_fix_mends_its_error() {
    let fixed = |text: &str, which: usize| {
        let mended = apply(text, &[read(text, Petri).problems[0].fixes[which].edit.clone()]);
        net(&mended, Petri);
        mended
    };
    assert_eq!(fixed("place \"a bag\"\ntrans t: \"a bog\" ->", 0), "place \"a bag\"\ntrans t: \"a bag\" ->");
    assert_eq!(fixed("place a\r\n# Doc.\r\ntrans t: b ->", 0), "place a\r\nplace b\r\n# Doc.\r\ntrans t: b ->");
    assert_eq!(fixed("for i in 0..2 {\n  trans t[i]: b ->\n}", 0), "place b\nfor i in 0..2 {\n  trans t[i]: b ->\n}");
    assert_eq!(
        fixed("for i in 0..2 {\n  trans t[i]: b[i] ->\n}", 0),
        "for i in 0..2 {\n  place b[i]\n  trans t[i]: b[i] ->\n}"
    );
    assert_eq!(fixed("place bag; trans t: bog ->", 1), "place bag; place bog; trans t: bog ->");
    assert_eq!(fixed("place a; trans t: a*2 ->", 0), "place a; trans t: 2*a ->");
    assert_eq!(fixed("place a; trans t: a →", 0), "place a; trans t: a ->");
    assert_eq!(fixed("place stock(3)", 0), "place stock = 3");
    assert_eq!(fixed("place a = 1, b[0] (2 * (1 + 1)), c", 0), "place a = 1, b[0] = 2 * (1 + 1), c");
    assert_eq!(fixed("place stock 3, b", 0), "place stock = 3, b");
    assert_eq!(fixed("place stock: 3", 0), "place stock = 3");
    assert_eq!(fixed("place stock := 3", 0), "place stock = 3");
    assert_eq!(fixed("for i = 0..3 { }", 0), "for i in 0..3 { }");
    for slip in
        ["t: a + b -> a", "trans t: a + b > a", "trans t: a + b - > a", "trans t= a + b -> a", "trans t: a and b -> a"]
    {
        assert_eq!(fixed(&format!("place a, b; {slip}"), 0), "place a, b; trans t: a + b -> a");
    }
    assert_eq!(fixed("place a b", 0), "place a, b");
    assert_eq!(fixed("place a, b; trans t: a b ->", 0), "place a, b; trans t: a + b ->");
    assert_eq!(fixed("place a; trans t a ->", 0), "place a; trans t: a ->");
}
