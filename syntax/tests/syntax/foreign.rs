use std::path::Path;

use petrel_syntax::Format;

use crate::tool_formats::SAMPLES;
use crate::{net, outline, problems, read};

#[test]
fn the_text_shows_its_format_where_the_name_does_not() {
    for (text, format) in SAMPLES {
        for name in [&format!("a.{}", format.extension().to_uppercase()), "a.net", "a.txt", "-"] {
            assert_eq!(Format::detect(Path::new(name), text), format, "{name}");
        }
        let advice = format!("; name the file .{}", format.extension());
        for other in SAMPLES.map(|(_, other)| other).into_iter().chain([Format::Petri, Format::Tina]) {
            let said = problems(text, other);
            assert!(other == format || said.ends_with(&advice) && said.lines().count() == 1, "{other:?}: {said}");
        }
    }
    assert_eq!(Format::detect(Path::new("a.net"), "tr t\nPLACE -> MARKING"), Format::Tina);
}

#[test]
fn other_nets_are_refused_once_and_by_name() {
    let files = [
        ("a.tpn", "place \"i\" init 1;\nplace \"o\";\ntrans \"a->b\"\n in \"i\"\n out \"o\";", "Woflan"),
        ("a.tpn", "place i;\nplace o;\ntrans t in i out o;", "Woflan"),
        ("a.tpn", "pl p (1)\ntr t : a p -> q\ndup\nmerge 2", "Tina script"),
        ("a.tpn", "tr t : a p -> q\nnew\ntr u : a r ->\nsync 2", "Tina script"),
        ("a.tpn", "# Two parts.\nload a.ndr\nload b.ndr\nmerge 2", "Tina script"),
        ("a.spec", "vars\n x y\nrules\n x >= 1 -> x' = x-1;\ninit\n x = 1", "MIST"),
        ("a.andl", "/* A net. */\nspn [lamp] {\nplaces:\n a = 1;\ntransitions:\n t : : [a - 1];\n}", "ANDL"),
        ("a.candl", "colspn [lamp] {\ncolorsets:\n}", "CANDL"),
        ("a.pnt", "P   M   PRE,POST  NETZ 1:lamp\n0 1 1,2\n@", "INA"),
        ("a.owfn", "PLACE\nINTERNAL a;\nINITIALMARKING a: 1;", "open workflow net"),
        ("a.lola", "SORT n = [1, 3];\nPLACE a : n;\nMARKING;", "high-level"),
        ("a.apt", ".type LTS\n.states s[initial]", "transition system"),
        ("a.apt", ".type HL-PN\n.places p{C}", "coloured"),
        ("a.sg", ".inputs a\n.state graph\ns0 a+ s1\n.end", "state graph"),
        ("a.def", "|0|\n|\nf 0 1 0 1 0 0 0", "GreatSPN"),
        ("a.net", "* A circuit\nR1 1 2 5k\n.model D D\n.end", "SPICE"),
        ("a.rnw", "11\nde.renew.gui.CPNDrawing 3", "Renew"),
    ];
    for (name, text, word) in files {
        let format = Format::detect(Path::new(name), text);
        let said = problems(text, format);
        assert!(read(text, format).net.is_none() && said.lines().count() == 1 && said.contains(word), "{name}: {said}");
    }
}

#[test]
fn a_place_may_have_the_name_of_a_command() {
    assert_eq!(outline(&net("pl new (1)\ntr t a ->\nnew", Format::Tina)), "new=1 a | t: a > new");
    assert_eq!(outline(&net("tr t a ->\n{dup}", Format::Tina)), "a dup | t: a > dup");
}
