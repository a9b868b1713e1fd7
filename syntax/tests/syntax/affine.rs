use petrel_syntax::Format::Petri;
use petrel_syntax::{ReadOptions, Value, affine_marking, read};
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

fn expression() -> impl Strategy<Value = String> {
    let leaf = prop_oneof![Just("k".to_owned()), (-4..5).prop_map(|number: i32| number.to_string())];
    leaf.prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), "[-+*/%]", inner).prop_map(|(a, sign, b)| format!("({a} {sign} {b})"))
    })
}

proptest! {
    #![proptest_config(crate::seeded(300))]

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
