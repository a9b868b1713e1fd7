use petrel_syntax::Format::Petri;
use petrel_syntax::{ReadOptions, Value, affine_marking, read, stretch};
use proptest::prelude::*;

#[test]
fn derived_constants_keep_their_slope() {
    let text = "const k = 5, m = 3*k - 2, t = [k, 1], unused = k*k; place a = m, b = (4*k + 3)/2, c = 20 - t[0], d = t[1]\n\
                trans u: t[1]*a -> (k - k + 1)*b; expect always a <= k*k";
    let affine = affine_marking(text, &ReadOptions::default(), "k").unwrap();
    assert_eq!((affine.base, affine.slope), (vec![-2, 1, 20, 1], vec![3, 2, -1, 0]));
}

#[test]
fn any_other_use_is_named() {
    let uses = [
        ("place p = k*k", "sets these tokens, but not linearly"),
        ("place p = k/2", "sets these tokens, but not linearly"),
        ("place p = k % 1000", "sets these tokens, but not linearly"),
        ("const unused = 1/k", "also sets a divisor"),
        ("place p; trans t: k*p ->", "also sets a weight"),
        ("place p; trans t: -> if p < k", "also sets a weight"),
        ("place p[k]", "also sets an index"),
        ("for i in 1000..k { place p[i] }", "also sets a range"),
        ("if k == 1000 { place p }", "also sets a condition"),
    ];
    for (text, why) in uses {
        let problem = affine_marking(&format!("const k = 1; {text}"), &ReadOptions::default(), "k").unwrap_err();
        assert_eq!(problem.message, format!("`k` {why}"));
    }
}

#[test]
fn a_stretch_ends_where_the_text_would_read_otherwise() {
    const NO_END: i64 = i64::MAX;
    let cases = [
        ("place p = k; expect always p <= k/2", 0, true, NO_END),
        ("place p = 2*k", 0, true, i64::MAX / 2),
        ("place p = 2*k", i64::MAX / 2 + 1, false, NO_END),
        ("place p = (k + 5) - 5", 0, true, i64::MAX - 5),
        ("place p = k; expect always 3*(k*p) <= 1", 0, true, i64::MAX / 3),
        ("const unused = k*k", 0, true, i64::MAX.isqrt()),
        ("const unused = k*k", i64::MAX.isqrt() + 1, false, NO_END),
        ("place p = 10 - 3*k", -2, true, 3),
        ("place p = 10 - 3*k", 4, false, NO_END),
        ("place p = k - 7", -2, false, 6),
        ("place p = k; expect always p <= t[k]", 2, true, 2),
        ("place p = k; expect always p <= t[k]", 3, false, NO_END),
        ("for i in 0..k { place p[i] }; for i in 0..k { trans u[i]: t[i]*p[i] -> }", 4, false, NO_END),
        ("if k == 3 { place p = t[k] }", 3, false, 3),
        ("place p = (sum i in 0..k: 1) - 5", 1, false, 1),
    ];
    for (text, first, reads, last) in cases {
        let found = stretch(&format!("const k = 1, t = [1, 2, 3]; {text}"), &ReadOptions::default(), "k", first);
        assert_eq!((found.net.is_ok(), found.last), (reads, last), "{text} from {first}");
    }
}

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![Just("k".to_owned()), (-4..5).prop_map(|number: i32| number.to_string())];
    leaf.prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), "[-+*/%]", inner).prop_map(|(a, sign, b)| format!("({a} {sign} {b})"))
    })
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn a_text_reads_alike_all_along_a_stretch(
        [a, b] in [expression(), expression()],
        shape in 0..6usize,
        first in prop_oneof![-6..6i64, i64::MAX / 4..i64::MAX, 3_037_000_490..3_037_000_510i64],
    ) {
        let statement = [
            format!("place p = {a}, q = {b}"),
            format!("place p = {a}; expect always {b}*p <= t[{b}]"),
            format!("place p = k; expect always {a}*p <= {b}"),
            format!("place p = k; trans u: {a}*p -> {b}*p"),
            format!("if {a} > 0 {{ place p = {b} }}"),
            format!("if k < 99 {{ for i in 0..{a} % 9 {{ place p[i] = t[i] + {b} }} }}"),
        ];
        let text = format!("const k = 3, t = [1, 2, 3]; {}", statement[shape]);
        let found = stretch(&text, &ReadOptions::default(), "k", first);
        let middle = first.midpoint(found.last);
        for k in (first..=found.last).take(12).chain([middle, found.last]) {
            let net = read(&text, Petri, &ReadOptions::default().with("k", Value::Number(k))).net;
            let moved = found.net.as_ref().ok().map(|net| {
                let tokens = net.initial_marking().iter().zip(&found.slope);
                let steps = i128::from(k) - i128::from(first);
                let tokens = tokens.map(|(&tokens, &slope)| i128::from(tokens) + steps * i128::from(slope));
                net.with_marking(&tokens.map(|tokens| tokens.try_into().unwrap()).collect::<Vec<_>>())
            });
            prop_assert_eq!(net, moved, "{} from {} at {}", text, first, k);
        }
    }

    #[test]
    fn a_proved_marking_is_that_of_every_value(expression in expression()) {
        let text = format!("const k = 3, m = {expression}; place p = 100000 + m");
        if let Ok(affine) = affine_marking(&text, &ReadOptions::default(), "k") {
            for k in [-3, 0, 1, 2, 7, 20] {
                let net = read(&text, Petri, &ReadOptions::default().with("k", Value::Number(k))).net.unwrap();
                prop_assert_eq!(net.initial_marking()[0], affine.base[0] + k * affine.slope[0]);
            }
        }
    }
}
