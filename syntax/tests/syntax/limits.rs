use petrel_syntax::Format::{self, Petri, Pnml, Tina};
use petrel_syntax::{Code, Severity, decode, limits};

use crate::{net, read};

#[track_caller]
fn assert_refused(text: &str, format: Format, what: &str) {
    let document = read(text, format);
    let limit =
        document.problems.iter().find(|problem| problem.code == Code::Limit && problem.severity == Severity::Error);
    assert!(
        document.net.is_none() && limit.is_some_and(|limit| limit.message.contains(what)),
        "{:?}",
        document.problems
    );
}

#[test]
fn loops_are_paid_for_before_they_run() {
    let document = read("for i in 0..200000 { place p[i]; trans t[i]: -> }", Petri);
    assert_eq!((document.problems[0].code, document.map.places.len()), (Code::Limit, 0));
    assert_refused("for i in 0..1000000000000 { }", Petri, "loop turns");
    assert_refused("for i in -9223372036854775807..9223372036854775807 { }", Petri, "loop turns");
    assert_refused("for i in 0..4000000 { for j in 0..4000000 { } }", Petri, "loop turns");
    assert_refused("trans t: sum(i in 0..1000000000000: ) ->", Petri, "loop turns");
    assert_refused("place p; expect always sum(i in 0..1000000000000: p) < 1", Petri, "loop turns");
}

#[test]
fn nesting_is_read_up_to_its_limit() {
    let brackets = |depth| format!("place p; expect always {}p < 1{}", "(".repeat(depth), ")".repeat(depth));
    let blocks = |depth| "if 1 < 2 {".repeat(depth) + &brackets(limits::NESTING) + &"}".repeat(depth);
    let pages = |depth| format!("<pnml><net>{}{}</net></pnml>", "<page>".repeat(depth), "</page>".repeat(depth));
    net(&blocks(limits::NESTING), Petri);
    net(&pages(limits::NESTING), Pnml);
    for depth in [limits::NESTING + 1, 20_000] {
        assert_refused(&brackets(depth), Petri, "nested brackets");
        assert_refused(&blocks(depth), Petri, "nested blocks");
        assert_refused(&"{".repeat(depth), Petri, "nested blocks");
        assert_refused(&"if 1 > 2 {} else ".repeat(depth), Petri, "nested blocks");
        assert_refused(&pages(depth), Pnml, "nested pages");
    }
}

#[test]
fn long_runs_of_operators_do_not_nest() {
    let text =
        format!("place p = {}1{}; if {}1 < 2 {{ }}", "-".repeat(20_000), "+1".repeat(20_000), "not ".repeat(20_000));
    assert_eq!(net(&text, Petri).initial_marking(), [20_001]);
}

#[test]
fn sizes_are_capped() {
    assert_refused("for i in 0..300001 { if 1 < 2 { trans t[i]: -> } }", Petri, "places and transitions");
    assert_refused(&format!("place {}a", "a,".repeat(limits::NODES)), Petri, "places and transitions");
    assert_refused("for i in 0..100001 { expect live }", Petri, "claims");
    assert_refused(
        &format!("place p; for i in 0..1000 {{ expect always p < {}1 }}", "0".repeat(40_000)),
        Petri,
        "operations",
    );
    assert_refused(&format!("pl {}", "a".repeat(limits::NAME_BYTES + 1)), Tina, "bytes in a name");
    assert_refused(&format!("<pnml{}/>", " a=''".repeat(limits::XML_ATTRIBUTES + 1)), Pnml, "attributes of one");
    assert_refused(&"<".repeat(limits::XML_PARTS + 1), Pnml, "XML tags");
    let huge = " ".repeat(limits::FILE_BYTES + 1);
    assert_refused(&huge, Pnml, "bytes in a file");
    assert_eq!(decode(huge.as_bytes()).unwrap_err().code, Code::Limit);
}

#[test]
fn problems_are_few_and_short() {
    let problems = read(&format!("{} 1\n", "x".repeat(500)).repeat(500), Petri).problems;
    assert_eq!(problems.len(), limits::PROBLEMS + 1);
    assert!(problems.iter().all(|problem| problem.message.len() < 200));
    assert!(problems[limits::PROBLEMS].message.contains("there are more"));
    assert!(
        read(&("pl p (1)\n".repeat(500) + "pl ("), Tina)
            .problems
            .iter()
            .any(|problem| problem.severity == Severity::Error)
    );
}

#[test]
fn formulas_are_read_up_to_their_limits() {
    let prefixes = |depth| format!("place p; expect {}p < 1", "next ".repeat(depth));
    let infixes = |depth| format!("place p; expect {}p < 1", "p < 1 until ".repeat(depth));
    let both = format!(
        "place p; expect {}p < 1{}",
        "p > 0 and not next (".repeat(limits::NESTING),
        ")".repeat(limits::NESTING)
    );
    for text in [prefixes(limits::NESTING), infixes(limits::NESTING), both] {
        net(&text, Petri);
    }
    net(&format!("place p; expect {}p < 1", "(next p < 1) and ".repeat(5000)), Petri);
    for depth in [limits::NESTING + 1, 20_000] {
        assert_refused(&prefixes(depth), Petri, "nested temporal operators");
        assert_refused(&infixes(depth), Petri, "nested temporal operators");
    }
    let chain = |count: usize, step: &str| {
        let line = |i: usize| format!("let f{} = {}\n", i + 1, step.replace('@', &format!("f{i}")));
        format!("place p; let f0 = p < 1\n{}", (0..count).map(line).collect::<String>())
    };
    assert_refused(&chain(limits::FORMULA_DEPTH, "next @"), Petri, "levels in a formula");
    assert_refused(&chain(100, "@ and @"), Petri, "terms of claims");
}
