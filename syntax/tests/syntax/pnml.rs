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
fn a_module_holds_the_net_and_its_final_markings() {
    let end = |place: &str| format!("<marking><place idref='{place}'><text>1</text></place></marking>");
    let text = format!(
        "<pnml><module><net><place id='a'/><place id='b'/></net><finalmarkings><marking/>{}{}</finalmarkings></module></pnml>",
        end("b"),
        end("a")
    );
    check(&text, "a b");
    let document = read(&text, Pnml);
    assert_eq!(document.net.unwrap().final_marking(), Some(&[0, 1][..]));
    let ends = document.ends.unwrap();
    assert_eq!(
        [[0, 1], [1, 0], [1, 1], [0, 0]].map(|marking| ends.holds(&marking).unwrap()),
        [true, true, false, false]
    );
}

#[test]
fn a_comment_may_hold_dashes() {
    let place = "<place id='p'><name><text><![CDATA[<!-- a--b -->]]></text></name></place>";
    check(&format!("<!-- run --fast ---><pnml><!------><net>{place}</net></pnml><!-- -- -->"), "<!-- a--b -->");
}

#[test]
fn black_tokens_of_snakes_are_plain() {
    let (one, two) = ("<value><token/></value>", "<multiarc><value><token/></value><variable>x</variable></multiarc>");
    let item = format!("<item>{one}<multiplicity> 3 </multiplicity></item>");
    check(
        &with_place(&format!(
            "><type domain='universal'/><initialMarking><multiset>{item}</multiset></initialMarking>"
        )),
        "p=3",
    );
    let arc = |inside: &str| with_arc(&format!("><inscription>{inside}</inscription>"));
    let inhibitor = |condition: &str| {
        arc(&format!(
            "<inhibitor><annotation>{two}</annotation><condition><expression>{condition}</expression></condition></inhibitor>"
        ))
    };
    check(&arc(one), "p | t: p >");
    check(&arc(&format!("<test>{two}</test>")), "p | t: ?2p >");
    check(&inhibitor("True"), "p | t: !2p >");
    assert!(problems(&inhibitor("x == 1"), Pnml).contains("coloured"));
}

#[test]
fn what_is_left_out_has_a_note() {
    let transition = |inside: &str| file(&format!("<transition id='t' {inside}/>"));
    let of_a_colour = |tag: &str, said: &str| format!("><{tag}><inscription inscription='{said}'/></{tag}>");
    let noted = [
        (transition("distribution='constant'"), "untimed"),
        (with_place("invariant='&lt;= infusion'>"), "untimed"),
        (with_place(&of_a_colour("colorinvariant", "&lt;= 4")), "untimed"),
        (with_arc(&of_a_colour("colorinterval", "[1,2]")), "untimed"),
        (with_arc("inscription='[0,infusion)'>"), "untimed"),
        (transition("player='1'"), "players"),
        (file("").replace("</pnml>", "<feature isGame='true'/></pnml>"), "players"),
        (with_arc("><inscription><value>Default,2</value></inscription><type value='inhibitor'/>"), "PIPE ignores"),
        ("<pnml><module><ports><port><input id='i'/></port></ports><net/></module></pnml>".into(), "ports"),
    ];
    for (text, word) in noted {
        assert!(read(&text, Pnml).notes.concat().contains(word), "{text}");
    }
    let silent = [
        transition("distribution='constant' player='0'").replace("</pnml>", "<feature isStochastic='false'/></pnml>"),
        with_place("invariant='&lt; inf'>"),
        with_arc("inscription='[0, inf):1'>"),
        with_arc("><inscription><value>Default,1</value></inscription><type value='inhibitor'/>"),
        with_arc("><inscription><text>2</text></inscription><type value='inhibitor'/>"),
    ];
    silent.iter().for_each(|text| assert_eq!(read(text, Pnml).notes, [""; 0], "{text}"));
}

#[test]
fn mined_transitions_keep_their_labels_and_get_short_names() {
    let uuid = |start: &str| format!("{start}0000-1111-2222-3333-444444444444");
    let named = |id: &str, name: &str, more: &str| {
        format!("<transition id='{id}'><name><text>{name}</text></name>{more}</transition>")
    };
    let silent = "<toolspecific tool='ProM' activity='$invisible$'/>";
    let text = file(
        &[
            named(&uuid("abcd"), "mail", ""),
            named(&uuid("1234"), "mail", ""),
            named("t", "skip", silent),
            named(&uuid("beef"), &uuid("beef"), silent),
            named("u", "pay", "<toolspecific tool='Petrel'><name>t7</name></toolspecific>"),
            named("v", "ship", "<toolspecific tool='ProM' activity='ship'/>"),
            named("w", "wait", "<toolspecific><property key='invisible'>true</property></toolspecific>"),
        ]
        .concat(),
    );
    let mut options = petrel_syntax::ReadOptions::default();
    options.claims.push(format!("expect enabled(\"mail ({})\"), enabled(\"mail (1234)\")", uuid("1234")));
    let document = petrel_syntax::read(&text, Pnml, &options);
    let found: Vec<_> = document.map.transitions.iter().map(|own| (own.name.as_str(), own.label.as_deref())).collect();
    let (mail, silent) = (Some("mail"), Some(""));
    let wanted = [("mail (abcd)", mail), ("mail (1234)", mail), ("skip", silent), ("tau (beef)", silent)];
    assert_eq!(found, [&wanted[..], &[("t7", Some("pay")), ("ship", None), ("wait", silent)]].concat());
    let claims: Vec<_> = document.expectations.iter().map(|claim| claim.formula.clone()).collect();
    assert_eq!(claims, vec![Some(petrel_net::Formula::Enabled(vec![1])); 2]);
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
        "<pnml><net type='RefNet'/></pnml>".into(),
        with_place("><hlinitialMarking><text>1`red</text></hlinitialMarking>"),
        with_place("><initialMarking><multiset><item><value><object/></value></item></multiset></initialMarking>"),
        with_place("><type domain='instance'/>"),
        with_arc("><inscription><flush>x</flush></inscription>"),
        "<document><subnet/></document>".into(),
        "<net xmlns='http://pdv.cs.tu-berlin.de/TimeNET/schema/eDSPN'/>".into(),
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
