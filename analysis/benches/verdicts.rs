//! Analyses every net in a folder, and says what was decided, how and how soon.
//!
//! `cargo bench --bench verdicts -- FOLDER [SECONDS [PART-OF-NAME...]]`

#![expect(clippy::disallowed_types, reason = "a benchmark reads the real clock")]

use std::collections::BTreeMap;
use std::error::Error;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use std::{env, fs};

use petrel_analysis::Property::{self, *};
use petrel_analysis::{Options, analyse_with_progress};
use petrel_syntax::{Format, ReadOptions, decode, read};

const BEHAVIOUR: [Property; 6] = [Bounded, Safe, DeadlockFree, QuasiLive, Live, Reversible];

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = env::args().skip(1).filter(|argument| argument != "--bench");
    let folder = arguments.next().unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../examples").into());
    let mut options = Options::default();
    options.limits.time = Some(Duration::from_secs_f64(arguments.next().map_or(Ok(1.0), |seconds| seconds.parse())?));
    let parts: Vec<_> = arguments.collect();
    let mut paths: Vec<PathBuf> =
        fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    paths.retain(|path| parts.is_empty() || parts.iter().any(|part| path.to_string_lossy().contains(part)));
    paths.sort();

    let (mut decided, mut times) = (BTreeMap::<_, usize>::new(), Vec::new());
    for path in paths.iter().filter(|path| Format::from_path(path).is_some()) {
        let Ok(text) = decode(&fs::read(path)?) else { continue };
        let Some(net) = read(&text, Format::detect(path, &text), &ReadOptions::default()).net else { continue };
        let (start, mut all_six) = (Instant::now(), None);
        let report = analyse_with_progress(&net, &options, &mut |report| {
            if BEHAVIOUR.iter().all(|&property| report.value(property).is_some()) {
                all_six.get_or_insert(start.elapsed());
            }
        });
        times.push(all_six.unwrap_or(start.elapsed()));
        print!(
            "{:36} {:7.1} ms",
            path.file_name().unwrap_or_default().display(),
            times[times.len() - 1].as_secs_f64() * 1e3
        );
        for property in BEHAVIOUR {
            let verdict = &report.verdicts[&property];
            *decided.entry(property).or_default() += usize::from(verdict.value.is_some());
            match verdict.value.zip(verdict.method) {
                Some((value, method)) => print!("  {}{}", if value { '+' } else { '-' }, method.name()),
                None => print!("  ?{}", property.name()),
            }
        }
        println!();
    }
    times.sort();
    let median = times.get(times.len() / 2).ok_or("the folder holds no net")?;
    decided.iter().for_each(|(property, count)| println!("{:14} {count}/{}", property.name(), times.len()));
    let share = 100.0 * decided.values().sum::<usize>() as f64 / (BEHAVIOUR.len() * times.len()) as f64;
    println!("{share:.1}% decided; the median net took {median:.1?}");
    Ok(())
}
