//! The tree against roxmltree's, on texts pieced together from well-formed and broken parts.

use super::{Element, parse};

const STARTS: [&str; 8] = [
    "<r>",
    "<r xmlns='urn:r' xmlns:p='urn:p' xmlns:q='urn:p'>",
    "<?xml version='1.0'?>\n<!-- c --><r xmlns:p='urn:p' p:a='1'>",
    "<?xml version='1.0'?><?pi?><r a='/'\n>",
    "<!DOCTYPE r [<!ELEMENT r ANY>]><r>",
    "<?xml?><r>",
    "<r xmlns:p='urn:p' xmlns:p='urn:q'>",
    "<!-- -- --><r>",
];
const ENDS: [&str; 8] = ["</r>", "</r>", "</r >\n", "</r><!-- c -->", "</r>x", "</r><r/>", "</R>", ""];
const NAMES: [&str; 14] = ["a", "a", "b", "B", "a.b-1", "_", "é", "p:a", "q:a", "z:a", "xml:space", "1", "a:", "xmlns"];
const TEXTS: [&str; 32] = [
    "",
    "1",
    "two words",
    " ",
    "\n  ",
    "\r\n",
    "x\ry",
    "\t",
    "é∞",
    "\u{feff}",
    "&lt;",
    "&amp;",
    "&#65;",
    "&#x1F600;",
    "&#10;",
    ">",
    "]",
    "=",
    "/",
    "\"",
    "<!-- c -->",
    "<![CDATA[<&\r\n]]>",
    "<?pi x?>",
    "]]>",
    "&",
    "&e;",
    "&#1;",
    "<",
    "\u{1}",
    "\u{ffff}",
    "<!-- c --->",
    "<![cdata[x]]>",
];

/// Most picks come from the start of a list, where the well-formed parts are.
fn pick(random: &mut fastrand::Rng, parts: &[&'static str]) -> &'static str {
    let among = if random.u8(..8) == 0 { parts.len() } else { parts.len() * 5 / 8 };
    parts[random.usize(..among)]
}

fn content(random: &mut fastrand::Rng, depth: usize) -> String {
    let (mut text, mut inside) = (pick(random, &TEXTS).to_owned(), None);
    for _ in 0..random.usize(..=depth) {
        let name = pick(random, &NAMES);
        text += &format!("<{name}");
        for _ in 0..random.usize(..3) {
            let (gap, equals) = (pick(random, &[" ", "\n", "  ", ""]), pick(random, &["=", "=", " = ", ""]));
            text += &format!("{gap}{}{equals}'{}{}'", pick(random, &NAMES), pick(random, &TEXTS), pick(random, &TEXTS));
        }
        text += &match random.u8(..3) == 0 {
            true => pick(random, &["/>", " />", "/>", "/ >"]).to_owned(),
            false => {
                // Siblings often hold the same, which the scan does not read again.
                inside.take_if(|_| random.u8(..4) == 0);
                format!(">{}</{name}>", inside.get_or_insert_with(|| content(random, depth - 1)))
            }
        };
        text += pick(random, &TEXTS);
    }
    text
}

fn assert_same(ours: Element, theirs: roxmltree::Node, text: &str) {
    let own_text: String = theirs.children().filter(|part| part.is_text()).filter_map(|part| part.text()).collect();
    assert_eq!((ours.tag(), ours.whole().range()), (theirs.tag_name().name(), theirs.range()), "{text:?}");
    assert_eq!(ours.is_empty(), !theirs.has_children(), "{text:?}");
    // Next to a reference, roxmltree may leave a carriage return that XML turns into a line feed.
    if !(text.contains('\r') && text.contains('&')) {
        assert_eq!(ours.text(), own_text, "{text:?}");
    }
    let attributes = ours.attributes().map(|given| (given.name(), given.value(), given.span().range()));
    let expected = theirs.attributes().map(|given| (given.name(), given.value().into(), given.range()));
    assert_eq!(attributes.collect::<Vec<_>>(), expected.collect::<Vec<_>>(), "{text:?}");
    assert!(theirs.attributes().all(|given| ours.attribute(&given.name().to_ascii_uppercase()).is_some()), "{text:?}");
    let children: Vec<_> = theirs.children().filter(|child| child.is_element()).collect();
    assert_eq!(ours.children().count(), children.len(), "{text:?}");
    for (child, expected) in ours.children().zip(children) {
        assert!(ours.child(&child.tag().to_ascii_uppercase()).is_some(), "{text:?}");
        assert_same(child, expected, text);
    }
}

#[test]
fn the_same_texts_are_well_formed_and_give_the_same_tree() {
    let (mut plain, mut unusual, mut broken) = (0, 0, 0);
    for seed in 0..30_000 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let text = [pick(random, &STARTS), &content(random, 2), pick(random, &ENDS)].concat();
        let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let tame = super::parse::without_dashes_in_comments(&text);
        match (parse(&text), roxmltree::Document::parse_with_options(&tame, options)) {
            (Ok(ours), Ok(theirs)) => {
                assert_same(ours.root(), theirs.root_element(), &text);
                assert_eq!(ours.namespace, theirs.root_element().tag_name().namespace().unwrap_or_default());
                *if super::parse::plain(&text, 0).is_some() { &mut plain } else { &mut unusual } += 1;
            }
            (Err(_), Err(_)) => broken += 1,
            (ours, theirs) => panic!("{text:?}: {:?} against {:?}", ours.err(), theirs.err()),
        }
    }
    assert!(plain > 1000 && unusual > 1000 && broken > 1000, "{plain} {unusual} {broken}");
}

#[test]
fn repeated_content_keeps_its_own_places() {
    let inside = "\n<a x='1' y=\"&lt;\"><b>2</b><c z='3'/></a>text<b/>";
    let text = format!(
        "<r><e>{inside}</e><f k='v'>{inside}</f><e>{inside}</e><e>{inside}<d/></e><g><e>{inside}<d/></e></g></r>"
    );
    let tree = super::parse::plain(&text, 0).unwrap();
    assert_same(tree.root(), roxmltree::Document::parse(&text).unwrap().root_element(), &text);
}
