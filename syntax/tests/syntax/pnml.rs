use petrel_net::Unmodelled;
use petrel_syntax::Format::Pnml;

use crate::{net, outline, problems, read};

fn file(body: &str) -> String {
    format!("<pnml><net id='n'>{body}</net></pnml>")
}

fn with_place(inside: &str) -> String {
    file(&format!("<place id='p' {inside}</place>"))
}

fn with_arc(inside: &str) -> String {
    file(&format!("<place id='p'/><transition id='t'/><arc source='p' target='t' {inside}</arc>"))
}

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(outline(&net(text, Pnml)), expected, "{text}");
}

#[test]
fn numbers_in_every_spelling() {
    let labels = [
        "<text>3</text>",
        "<value>\n 3\t</value>",
        "3",
        "<text><![CDATA[3]]></text>",
        "<graphics/><text><!-- -->+03</text><toolspecific><x/></toolspecific>",
        "<value>Default,3</value>",
        "<value>Red,0, Default, 3</value>",
    ];
    for label in labels {
        check(&with_place(&format!("><initialMarking>{label}</initialMarking>")), "p=3");
        check(&with_arc(&format!("><inscription>{label}</inscription>")), "p | t: 3p >");
    }
    for empty in ["", "<text/>", "<value> </value>"] {
        check(&with_place(&format!("><initialMarking>{empty}</initialMarking>")), "p");
        check(&with_arc(&format!("><inscription>{empty}</inscription>")), "p | t: p >");
    }
    check(&with_place("initialMarking='4000000000'>"), "p=4000000000");
    check(&with_arc("inscription='1' weight='2'>"), "p | t: 2p >");
    check(&with_arc("><inscription><text>0</text></inscription>"), "p | t: >");
}

#[test]
fn arc_types_in_every_spelling() {
    let inhibitors = [
        "type='inhibitor'>",
        "type='tapnInhibitor' inscription='[0,inf)'>",
        "inhibitor='true'>",
        "><type value='inhibitor'/>",
        "><type><text>INHIBITOR</text></type>",
        "><arctype><text>inhibitor</text></arctype>",
        "type='normal'><toolspecific><inhibitorArc/></toolspecific>",
        "><toolspecific><type>inhibitor</type></toolspecific>",
    ];
    inhibitors.iter().for_each(|arc| check(&with_arc(arc), "p | t: !1p >"));
    check(&file("<place id='p'/><transition id='t'/><inhibitorArc source='p' target='t' weight='2'/>"), "p | t: !2p >");
    check(&with_arc("><type value='test'/>"), "p | t: ?1p >");
    check(&with_arc("><type><text>biflow</text></type>"), "p | t: p > p");
    check(
        &with_arc("inhibitor='false'><inhibitor>false</inhibitor><toolspecific><type>curved</type></toolspecific>"),
        "p | t: p >",
    );
}

#[test]
fn pages_references_and_namespaces() {
    let text = "\n<?xml version='1.0'?><!DOCTYPE pnml SYSTEM 'none.dtd'><x:pnml xmlns:x='urn:x'><x:net><x:page><x:arc source='r2' target='rt'/>\
        <x:page><x:referencePlace id='r2' ref='r1'/><x:referenceTransition id='rt' ref='t'/></x:page></x:page>\
        <x:page><x:referencePlace id='r1' ref='p'/><x:place id='p'/><x:transition id='t'/></x:page></x:net></x:pnml>";
    check(text, "p | t: p >");
}

#[test]
fn a_subprocess_replaces_its_transition() {
    let step = |from: &str, by: &str, to: &str| {
        format!(
            "<place id='{from}'/><transition id='{by}'/><place id='{to}'/><arc source='{from}' target='{by}'/><arc source='{by}' target='{to}'/>"
        )
    };
    let inner = format!(
        "<page id='s'><net>{}<page id='u'><net>{}</net></page></net></page>",
        step("a", "u", "b"),
        step("a", "v", "b")
    );
    check(&file(&(inner + &step("a", "s", "b"))), "a b | v: a > b");
    check(&file(&(step("a", "s", "b") + "<page id='s'><net><place id='a'/></net></page>")), "a b | s: a > b");
}

#[test]
fn components_join_at_their_shared_nodes() {
    let text = "<pnml><shared-place name='s' initialMarking='2'/><constant name='w' value='3'/>\
        <net active='true'><place id='s' initialMarking='2'/><place id='a'/><transition id='t'/><transportArc source='s' transition='t' target='a' inscription='[1,2]'/></net>\
        <net active='false'><place id='off'/></net>\
        <net active='true'><place id='s'/><transition id='u'/><arc source='u' target='s' weight='w'><hlinscription/></arc></net><feature isColored='false'/></pnml>";
    check(text, "s=2 a | t: s > a | u: > 3s");
    assert!(read(text, Pnml).notes[0].contains("untimed"));
}

#[test]
fn only_the_first_of_several_nets_is_read() {
    let text = "<pnml><net><place id='a'/></net><net><place id='b'/></net></pnml>";
    check(text, "a");
    assert!(read(text, Pnml).notes[0].contains("2 nets"));
}

#[test]
fn names_that_repeat_are_told_apart() {
    let node = |tag: &str, id: &str| format!("<{tag} id='{id}'><name><text> pay\n now </text></name></{tag}>");
    let text = file(&[node("place", "p"), node("transition", "t"), node("transition", "u")].concat());
    check(&text, "pay now | pay now (t): > | pay now (u): >");
}

#[test]
fn a_capacity_is_never_exceeded_and_never_in_the_way() {
    for (capacity, taken, given) in (0..4).flat_map(|a| (0..3).flat_map(move |b| (0..6).map(move |c| (a, b, c)))) {
        let body = format!(
            "<place id='p'><capacity><value>{capacity}</value></capacity></place><transition id='t'/>\
            <arc source='p' target='t' weight='{taken}'/><arc source='t' target='p' weight='{given}'/>"
        );
        let net = net(&file(&body), Pnml);
        for tokens in 0..=capacity {
            assert_eq!(
                net.is_enabled(&[tokens], 0),
                tokens >= taken && (capacity == 0 || tokens - taken + given <= capacity)
            );
        }
    }
}

#[test]
fn a_final_marking_is_neither_a_place_nor_a_token() {
    let ending = |tokens: u8| {
        file(&format!(
            "<place id='a'/><place id='b'/><finalmarkings><marking><place idref='b'><text>{tokens}</text></place></marking></finalmarkings>"
        ))
    };
    check(&ending(2), "a b");
    assert_eq!(net(&ending(2), Pnml).final_marking(), Some(&[0, 2][..]));
    assert_eq!(net(&ending(0), Pnml).final_marking(), None);
}

#[test]
fn only_unequal_ranks_are_priorities() {
    let unmodelled = |label: &str, a: &str, b: &str| {
        let transition =
            |id, value| format!("<transition id='{id}'><{label}><value>{value}</value></{label}></transition>");
        net(&file(&(transition("t", a) + &transition("u", b))), Pnml).unmodelled()
    };
    assert_eq!([unmodelled("priority", "1", "1"), unmodelled("timed", "true", "true")], [None; 2]);
    assert_eq!(
        [unmodelled("priority", "1", "2"), unmodelled("timed", "true", "false")],
        [Some(Unmodelled::Priorities); 2]
    );
    let ranked = file("<toolspecific><priority source='t' target='u'/></toolspecific>");
    assert_eq!(net(&ranked, Pnml).unmodelled(), Some(Unmodelled::Priorities));
    assert_eq!(
        net(&with_arc("><type value='stopwatch-inhibitor'/>"), Pnml).unmodelled(),
        Some(Unmodelled::Stopwatches)
    );
}

#[test]
fn priorities_are_kept_only_where_their_meaning_is_certain() {
    let winners = |labels: &[&str]| {
        let transition = |(id, labels): (usize, &&str)| format!("<transition id='t{id}' {labels}/>");
        let net = net(&file(&labels.iter().enumerate().map(transition).collect::<String>()), Pnml);
        (!net.priorities().is_empty()).then(|| net.enabled_with_priorities(net.initial_marking()))
    };
    assert_eq!(winners(&["timed='true' priority='9'", "timed='false'", "type='immediate'"]), Some(vec![1, 2]));
    assert_eq!(winners(&["timed='false' priority='10'", "timed='false' priority='9'"]), Some(vec![0]));
    assert_eq!(winners(&["priority='1'", "priority='2'"]), None);
    assert_eq!(winners(&["timed='true'", ""]), None);
    assert_eq!(winners(&["timed='false' priority='high'", "timed='false'"]), None);
}

#[test]
fn messages() {
    let mut texts = vec![
        String::new(),
        "tr t a -> b".into(),
        "<pnml/>".into(),
        "<pnml><net>".into(),
        "<pnml/>\nstray text".into(),
        "<pnml>\n<net>é</page></pnml>".into(),
        "<definitions xmlns='http://www.omg.org/spec/BPMN/20100524/MODEL'/>".into(),
        "<html/>".into(),
        "<!DOCTYPE a [<!ENTITY e SYSTEM 'secret.txt'>]><pnml>&e;</pnml>".into(),
        "<pnml><net type='http://www.pnml.org/version-2009/grammar/symmetricnet'/></pnml>".into(),
        with_place("><hlinitialMarking/>"),
        with_place("><initialMarking><multiset/></initialMarking>"),
        with_place("initialMarking='Red,1,Blue,2'>"),
        file("<place id='a' initialMarking='Red,1'/><place id='b' initialMarking='Blue,1'/>"),
        file("<transition id='t' guard='x &gt; 1'/>"),
        file("<transition id='t'><type><text>XOR</text></type></transition>"),
        with_place("initialMarking='2' capacity='1'>"),
        with_place("initialMarking='2'><initialMarking>3</initialMarking>"),
        with_arc("><arctype><text>reset</text></arctype>"),
        with_arc("type='magic'>"),
        file(
            "<place/><place id='a'/><transition id='a'/><arc source='a' target='ghost'/><arc source='a' target='a'/><arc/>",
        ),
        file(
            "<referencePlace id='a' ref='b'/><referencePlace id='b' ref='a'/><transition id='t'/><referencePlace id='c' ref='t'/>",
        ),
        file("<module><place id='a'/></module>"),
    ];
    texts.extend(
        ["1.5", "1,000", "-1", "many", "99999999999999999999"]
            .map(|bad| with_place(&format!("initialMarking='{bad}'>"))),
    );
    assert!(texts.iter().all(|text| read(text, Pnml).net.is_none()));
    insta::assert_snapshot!(
        texts.iter().map(|text| format!("{text:?}\n{}\n", problems(text, Pnml))).collect::<Vec<_>>().join("\n")
    );
}
