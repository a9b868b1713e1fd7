use petrel_syntax::{Format, ReadOptions, Value, affine_marking, read, stretch};

const BUFFERS: &str = "const size = [1, 2, 3], n = 1\nfor i in 0..3 { place room[i] = 2*size[i] }";

fn marking(settings: &[(&str, &str)]) -> Result<Vec<i64>, String> {
    let set = |options: ReadOptions, &(name, value): &(&str, &str)| options.with(name, value.parse().unwrap());
    let document = read(BUFFERS, Format::Petri, &settings.iter().fold(ReadOptions::default(), set));
    document.net.map(|net| net.initial_marking().to_vec()).ok_or_else(|| document.problems[0].message.clone())
}

#[test]
fn entries_and_whole_tables_are_set_in_order() {
    assert_eq!(marking(&[("size[1]", "7")]), Ok(vec![2, 14, 6]));
    assert_eq!(marking(&[("size", "[4,4,4]"), ("size[2]", "0")]), Ok(vec![8, 8, 0]));
    assert_eq!(marking(&[("size[2]", "0"), ("size", "[4,4,4]")]), Ok(vec![8, 8, 8]));
}

#[test]
fn an_entry_that_does_not_exist_is_refused() {
    let refusal = |name, value| marking(&[(name, value)]).unwrap_err();
    assert_eq!(refusal("size[3]", "1"), "`size` has no entry 3 to set; its entries are 0 to 2");
    assert_eq!(refusal("size[-1]", "1"), "`-1` is no position in the table `size`");
    assert_eq!(refusal("n[0]", "1"), "`n[0]` has more indices than `n` takes");
    assert_eq!(refusal("size[0]", "[1]"), "`size[0]` is set to `[1]`, but takes one number");
    assert_eq!(refusal("sise[0]", "1"), "there is no top-level constant `sise` to set; did you mean `size`?");
}

#[test]
fn one_entry_can_be_varied() {
    let options = ReadOptions::default().with("size[0]", Value::Number(5));
    let map = read(BUFFERS, Format::Petri, &options).map;
    assert_eq!(["size[0]", "n", "size", "size[3]"].map(|name| map.number(name)), [Some(5), Some(1), None, None]);
    let found = stretch(BUFFERS, &options, "size[1]", 4);
    assert_eq!((found.net.unwrap().initial_marking(), &found.slope[..]), (&[10, 8, 6][..], &[0, 2, 0][..]));
    assert_eq!(affine_marking(BUFFERS, &options, "size[2]").unwrap().base, [10, 4, 0]);
}

#[test]
fn the_turns_of_a_value_that_is_replaced_do_not_count() {
    let text = "enum Side = left, right\nconst n = sum(i in 0..9000000: 1)\nfor i in 0..n { place p[i] }";
    let document = read(text, Format::Petri, &ReadOptions::default().with("n", Value::Number(2)));
    assert_eq!(document.net.map(|net| net.places().len()), Some(2), "{:?}", document.problems);
}
