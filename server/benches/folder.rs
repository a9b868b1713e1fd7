//! How long `petrel check` takes on a folder of a thousand small workflows in PNML, a third of them with a stray arc:
//! `cargo bench -p petrel-ls --bench folder`. It fails if a format misses the target.

use std::fmt::Write;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const FILES: u64 = 1000;
const MOST_SECONDS: f64 = 5.0;

/// Place 0 is the source and place 1 the sink. Each transition has its inputs and its outputs.
struct Workflow {
    places: usize,
    transitions: Vec<[Vec<usize>; 2]>,
    random: fastrand::Rng,
}

impl Workflow {
    fn places<const COUNT: usize>(&mut self) -> [usize; COUNT] {
        self.places += COUNT;
        std::array::from_fn(|number| self.places - COUNT + number)
    }

    /// Joins two places by so many tasks, in sequence, as a choice, side by side or in a loop.
    fn block(&mut self, from: usize, to: usize, tasks: usize) {
        if tasks == 1 {
            return self.transitions.push([vec![from], vec![to]]);
        }
        let [first, second] = match self.random.u8(..5) {
            0 => [[from, to]; 2],
            1 => {
                let [a, b, c, d] = self.places();
                self.transitions.extend([[vec![from], vec![a, c]], [vec![b, d], vec![to]]]);
                [[a, b], [c, d]]
            }
            2 => {
                let [a, b] = self.places();
                self.transitions.extend([[vec![from], vec![a]], [vec![b], vec![to]]]);
                [[a, b], [b, a]]
            }
            _ => {
                let [middle] = self.places();
                [[from, middle], [middle, to]]
            }
        };
        let share = self.random.usize(1..tasks);
        self.block(first[0], first[1], share);
        self.block(second[0], second[1], tasks - share);
    }
}

fn pnml(seed: u64) -> String {
    let mut net = Workflow { places: 2, transitions: Vec::new(), random: fastrand::Rng::with_seed(seed) };
    let tasks = net.random.usize(5..=12);
    net.block(0, 1, tasks);
    if seed.is_multiple_of(3) && net.places > 2 {
        let (transition, side) = (net.random.usize(..net.transitions.len()), net.random.usize(..2));
        net.transitions[transition][side].push(net.random.usize(2..net.places));
    }
    let mut text = String::from("<pnml><net id='n'><page id='g'>\n");
    text += "<place id='p0'><initialMarking><text>1</text></initialMarking></place>\n";
    text.extend((1..net.places).map(|place| format!("<place id='p{place}'/>\n")));
    for (id, [inputs, outputs]) in net.transitions.iter().enumerate() {
        let _ = writeln!(text, "<transition id='t{id}'/>");
        text.extend(
            (0..).zip(inputs).map(|(arc, place)| format!("<arc id='i{id}_{arc}' source='p{place}' target='t{id}'/>\n")),
        );
        text.extend(
            (0..)
                .zip(outputs)
                .map(|(arc, place)| format!("<arc id='o{id}_{arc}' source='t{id}' target='p{place}'/>\n")),
        );
    }
    text + "</page></net></pnml>\n"
}

fn main() -> std::io::Result<ExitCode> {
    let folder = tempfile::tempdir()?;
    (0..FILES).try_for_each(|seed| std::fs::write(folder.path().join(format!("{seed}.pnml")), pnml(seed)))?;
    let mut has_missed = false;
    for format in ["text", "json", "table", "github", "sarif", "junit"] {
        let (mut command, started) = (Command::new(env!("CARGO_BIN_EXE_petrel")), Instant::now());
        let status = command.args(["check", "--format", format]).arg(folder.path()).stdout(Stdio::null()).status()?;
        let seconds = started.elapsed().as_secs_f64();
        println!("{format:8}{seconds:6.2} s  {status}");
        has_missed |= seconds > MOST_SECONDS || !status.success();
    }
    Ok(if has_missed { ExitCode::FAILURE } else { ExitCode::SUCCESS })
}
