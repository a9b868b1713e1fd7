mod affine;
mod arrangements;
mod boxes;
mod claims;
mod coloured;
mod editor;
mod encodings;
mod errors;
mod flaws;
mod foreign;
mod formatter;
mod fuzz;
mod imports;
mod labels;
mod language;
mod limits;
mod outside;
mod parts;
mod pictures;
mod pnml;
mod round_trip;
mod settings;
mod tina;
mod tool_formats;

use petrel_net::Net;
use petrel_syntax::{Document, Format, ReadOptions};

const LAUNDRY: &str = "\
# One porter serves both machines.
net laundry

const loads = 8, drums = 3, porters = 2

place dirty = loads, drum = drums, porter = porters
place sorted, loading, washing, wet, drying, dry

trans sort:   dirty -> sorted
trans fetch:  sorted + porter -> loading
trans start:  loading + drum -> washing
trans leave:  washing -> wet + porter
trans return: wet + porter -> drying
trans empty:  drying -> dry + drum
trans wear:   dry -> dirty + porter

expect bounded, not safe
";

/// Uses every construct of the language that builds a net.
const EVERYTHING: &str = r#"net "all of it"
const n = 3, rate = [2, 3,
    1]  # per turn

# Guards the slots.
place "a \"lock\"" = 1, idle = sum(i in 0..n: rate[i]) % 4, écrit

for i in 0..n {
    const next = (i + 1) % n
    place slot[i] = -(0 - 1)
    if i == 0 or not (i < 2 and n != 1) {
        trans pass[i]: rate[i]*slot[i] -> (next + 1)*slot[next] if idle >= 1 and écrit < 2
    } else if i > 5 {
        place never
    } else { trans pass[i]: slot[i] ->; }
    expect always slot[i] + 2*slot[next] <= 1_000
}
trans write: idle +
    sum(j in 0..n: slot[j]) -> écrit + "a \"lock\""
expect not live, reachable sum(j in 0..n: slot[j]) == 0
"#;

/// Uses every construct that speaks of runs.
const RUNS: &str = "\
place lock = 1
for i in 0..2 {
    place idle[i] = 1, waiting[i], inside[i]
    trans ask[i]:   idle[i] -> waiting[i] if lock <= 1 and idle[i] == 1
    trans enter[i]: waiting[i] + lock -> inside[i]
    trans leave[i]: inside[i] -> idle[i] + lock
    strongly fair enter[i]
    fair ask[i] or leave[i]
    expect served[i]: waiting[i] == 1 leads_to
        inside[i] == 1
}
fair any(i in 0..2: ask[i])

# Who is inside.
let crowd = sum(i in 0..2: inside[i]), calm = crowd == 0 and not deadlock
final calm and lock > 0
expect alone: always crowd <= 1, always reachable initial, can_finish
expect all(i in 0..2: live(enter[i]) and (enabled(enter[i]) implies some_run next fires(leave[i])))
expect every_run calm until eventually final
ask max crowd, min 2*lock - crowd + 1
";

/// Uses every construct of modules, enums and tables.
const PARTS: &str = "\
enum Stage = saw, drill
const slots = [2, 1], links = [[1], [], [0, 1]]

# Works on one piece at a time.
module Machine(place input, output, trans tick, const room) {
    place free = max(room, 1), busy
    trans load \"work\": input + free -> busy
    trans tick:        busy -> output + free
    fair all
    expect within: always busy <= room
}

module Spare(const n) {
    part inner[n] = Spare2()
}
module Spare2() { place p }

place belt[saw] = len(Stage), belt[drill]
for s in Stage if abs(s) >= 0 {
    trans step[s]: ->
    part at[s] = Machine(belt[s], belt[(s + 1) % len(Stage)], step[s], slots[s])
}
trans peek: -> sum(j in links[2] if j != 1: min(k in 0..2: k + 1)*at[Stage[j]].free) if at[drill].busy > 0
expect live(at[saw].load), reachable at[saw].busy == 2
";

/// Uses every construct of Tina's grammar but priorities and stopwatches.
const TINA: &str = r"# A comment.
net {a net}
tr t0 : go ]1,2K[ p0*2 {p \{1\}}?1 p2?-3 -> p2 # beside
tr 1t [0,w[ p2
    -> p0*2
pl p0 : start (2K) 1t -> t3*4
lb t3 third
nt n1 1 {a\\nnote}
";

fn read(text: &str, format: Format) -> Document {
    petrel_syntax::read(text, format, &ReadOptions::default())
}

fn net(text: &str, format: Format) -> Net {
    let document = read(text, format);
    document.net.unwrap_or_else(|| panic!("{text}\n{:#?}", document.problems))
}

/// A net on one line, in a spelling that no writer shares: `a=1 b | t: 2a ?1b !1c > b`.
fn outline(net: &Net) -> String {
    let mut words: Vec<String> = Vec::new();
    for place in net.places() {
        words.push(if place.tokens == 0 { place.name.clone() } else { format!("{}={}", place.name, place.tokens) });
    }
    for transition in net.transitions() {
        words.push(format!("| {}:", transition.name));
        let sides = [
            (&transition.inputs, ""),
            (&transition.tests, "?"),
            (&transition.inhibitors, "!"),
            (&transition.outputs, ""),
        ];
        for (position, (arcs, sign)) in sides.into_iter().enumerate() {
            words.extend((position == 3).then(|| ">".to_owned()));
            for arc in arcs {
                let weight = if arc.weight == 1 && sign.is_empty() { String::new() } else { arc.weight.to_string() };
                words.push(format!("{sign}{weight}{}", net.places()[arc.place].name));
            }
        }
    }
    words.join(" ")
}

/// Each problem on a line, as `code «text at fault» message`.
fn problems(text: &str, format: Format) -> String {
    let line = |p: &petrel_syntax::Problem| format!("{} «{}» {}", p.code.as_str(), &text[p.span.range()], p.message);
    read(text, format).problems.iter().map(line).collect::<Vec<_>>().join("\n")
}

fn apply(text: &str, edits: &[petrel_syntax::Edit]) -> String {
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
