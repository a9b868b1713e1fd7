//! Mutates good texts at random. `PETREL_FUZZ_ROUNDS=1000000` makes a longer run.

use petrel_syntax::Format::{self, Apt, Lola, Ndr, Pep, Petri, Pnml, Stg, Tina};
use petrel_syntax::{Severity, decode, tokens, write};

use crate::formatter::assert_faithful;
use crate::tool_formats::SAMPLES;
use crate::{EVERYTHING, LAUNDRY, PARTS, RUNS, TINA, net, read};

const PIECES: &str = "{ } [ ] ( ) \" \\ # ; , : + - * / % .. -> = < >= ? ?- ! ** \n \r é 😀 → \u{a0} \u{2028} 0 1 99 9E 9223372036854775807 \
    place trans const for in if else not and sum( expect always next until leads_to all( fires( module part enum import . len( max( fair let ask final deadlock net tr pl pr lb nt ' & &#0; <page> </page> <net> </net> /> \
    <capacity>1</capacity> <type>reset</type> Default,1 [0,1] <referencePlace_id='r'_ref='r'/> \
    PLACE SAFE MARKING TRANSITION /* */ .places .flows .final_markings .graph .marking .dummy .end /1 ~ @ > M2 w0 \nPL\n \nRA\n \ne_ \nt_";

fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let pieces: Vec<&str> = PIECES.split(' ').collect();
    let mut characters: Vec<char> = text.chars().collect();
    for _ in 0..random.usize(1..4) {
        let [at, from] = [(); 2].map(|()| random.usize(..=characters.len()));
        let reach = |start: usize, most: usize, random: &mut fastrand::Rng| {
            start..(start + random.usize(..most)).min(characters.len())
        };
        let (gone, new): (_, Vec<char>) = match random.u8(..4) {
            0 => (reach(at, 8, random), Vec::new()),
            1 => (at..at, characters[reach(from, 60, random)].to_vec()),
            _ => (reach(at, 2, random), pieces[random.usize(..pieces.len())].replace('_', " ").chars().collect()),
        };
        characters.splice(gone, new);
    }
    characters.into_iter().collect()
}

/// What must hold of any text at all.
fn assert_sane(text: &str, format: Format) {
    let document = read(text, format);
    let map = &document.map;
    assert_eq!(document.net.is_none(), document.problems.iter().any(|p| p.severity == Severity::Error), "{text:?}");
    let mut spans = vec![map.header];
    for problem in &document.problems {
        assert!(problem.message.len() < 1000 && !problem.message.contains(char::is_control), "{problem:?}");
        spans.extend(
            problem
                .related
                .iter()
                .map(|related| related.0)
                .chain(problem.fixes.iter().map(|fix| fix.edit.span))
                .chain([problem.span]),
        );
    }
    spans.extend(
        map.declarations
            .iter()
            .flat_map(|d| [d.span, d.statement].into_iter().chain(d.value).chain(d.sides.into_iter().flatten())),
    );
    spans.extend(map.symbols.iter().map(|symbol| symbol.scope).chain(map.blocks.iter().copied()));
    spans.extend(tokens(text, format).iter().map(|token| token.span));
    assert!(spans.iter().all(|span| text.get(span.range()).is_some()), "{text:?}");
    assert!(map.symbols.iter().all(|symbol| !symbol.declarations.is_empty()), "{text:?}");
    assert!(map.occurrences.is_sorted_by(|a, b| a.span.end <= b.span.start), "{text:?}");
    assert_faithful(text, format);
    if let Some((original, Ok(written))) = document.net.map(|net| (net.clone(), write(&net, format))) {
        assert!(!written.losses.is_empty() || net(&written.text, format) == original, "{text:?}");
    }
}

fn fuzz(seed: &str, format: Format) {
    let rounds = std::env::var("PETREL_FUZZ_ROUNDS").map_or(500, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(rounds);
    (0..rounds).for_each(|_| assert_sane(&mutate(seed, &mut random), format));
}

#[test]
fn petri() {
    fuzz(EVERYTHING, Petri);
    fuzz(RUNS, Petri);
    fuzz(PARTS, Petri);
}

#[test]
fn tina() {
    fuzz(TINA, Tina);
}

#[test]
fn pnml() {
    let written = write(&net(TINA, Tina), Pnml).unwrap().text;
    let extras = "<referencePlace id='r' ref='p0'/><place id='c' capacity='2' initialMarking='Default,1'/><arc source='t0' target='c'/>\
        <page id='t3'><net><place id='p0'/><transition id='u' priority='0'/><inputArc source='p0' target='u' inscription='[1,2]'/></net></page>\
        <finalmarkings><marking><place idref='r'><text>1</text></place></marking></finalmarkings></page>";
    let seed = written.replace("</page>", extras);
    net(&seed, Pnml);
    fuzz(&seed, Pnml);
}

#[test]
fn formats_of_other_tools() {
    SAMPLES.into_iter().for_each(|(text, format)| fuzz(text, format));
}

/// A change of single characters hardly ever leaves XML well-formed, so this swaps whole tags and values.
#[test]
fn coloured_nets() {
    let rounds = std::env::var("PETREL_FUZZ_ROUNDS").map_or(500, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(rounds);
    for seed in 0..rounds {
        let mut text = crate::coloured::random::generate(seed).pnml();
        for _ in 0..random.usize(1..3) {
            let tree = roxmltree::Document::parse(&text).unwrap();
            let elements: Vec<_> = tree.descendants().filter(|node| node.is_element()).skip(2).collect();
            let values: Vec<_> = elements.iter().flat_map(|node| node.attributes()).map(|a| a.range_value()).collect();
            let parts = if random.bool() { values } else { elements.iter().map(|node| node.range()).collect() };
            let [gone, model] = [(); 2].map(|()| parts.get(random.usize(..=parts.len())).cloned().unwrap_or(0..0));
            if !gone.is_empty() {
                text = [&text[..gone.start], &text[model], &text[gone.end..]].concat();
            }
        }
        assert_sane(&text, Pnml);
    }
}

#[test]
fn every_prefix_is_survived() {
    for (text, format) in
        [(EVERYTHING, Petri), (LAUNDRY, Petri), (RUNS, Petri), (PARTS, Petri), (TINA, Tina)].into_iter().chain(SAMPLES)
    {
        text.char_indices().for_each(|(end, _)| assert_sane(&text[..end], format));
    }
}

#[test]
fn any_bytes_are_survived() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..1000 {
        let bytes: Vec<u8> = (0..random.usize(..12)).map(|_| random.u8(..)).collect();
        if let Ok(text) = decode(&bytes) {
            [Petri, Tina, Pnml, Ndr, Lola, Apt, Pep, Stg].into_iter().for_each(|format| assert_sane(&text, format));
        }
    }
}
