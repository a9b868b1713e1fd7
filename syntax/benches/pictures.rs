//! Measures the pictures of all nets in some folders: their flaws, what an edit moves, and the time that they take.
//!
//! `cargo bench -p petrel-syntax --bench pictures -- [--each] [--svg FOLDER] FOLDER_OR_FILE…`

#[path = "../tests/syntax/flaws.rs"]
mod flaws;

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use petrel_syntax::draw::{LayoutOptions, lay_out};
use petrel_syntax::{Format, Picture, ReadOptions, decode, read};

/// The largest net of each group. The preview draws nets of up to 150 nodes whole.
const GROUPS: [usize; 3] = [40, 150, 500];

struct Measured {
    nodes: usize,
    counts: Vec<(&'static str, usize)>,
    /// Milliseconds for a fresh picture, and for one after an edit.
    times: [f64; 2],
}

fn main() -> Result<(), Box<dyn Error>> {
    let (mut files, mut svg, mut prints_each) = (Vec::new(), None, false);
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(argument) = arguments.next() {
        match argument.as_str() {
            "--each" => prints_each = true,
            "--svg" => svg = Some(PathBuf::from(arguments.next().ok_or("--svg needs a folder")?)),
            path if Path::new(path).is_file() => files.push(PathBuf::from(path)),
            path => {
                let entries = fs::read_dir(path).map_err(|error| format!("{path}: {error}"))?;
                files.extend(entries.filter_map(|entry| Some(entry.ok()?.path())).filter(|path| path.is_file()));
            }
        }
    }
    files.sort();
    let mut groups = BTreeMap::<usize, Vec<Measured>>::new();
    for file in &files {
        let Some(measured) = measure(file, svg.as_deref())? else { continue };
        if prints_each {
            let counts =
                measured.counts.iter().filter(|(_, count)| *count > 0).map(|(what, count)| format!("{count} {what}"));
            println!("{}: {}; {:.0?} ms", file.display(), counts.collect::<Vec<_>>().join(", "), measured.times);
        }
        groups
            .entry(GROUPS.into_iter().find(|&most| measured.nodes <= most).unwrap_or(usize::MAX))
            .or_default()
            .push(measured);
    }
    for (most, group) in groups {
        println!("{} nets of up to {most} nodes", group.len());
        for (index, (what, _)) in group[0].counts.iter().enumerate() {
            let counts = || group.iter().map(|measured| measured.counts[index].1);
            println!(
                "  {:>7} {what}, in {} nets",
                counts().sum::<usize>(),
                counts().filter(|&count| count > 0).count()
            );
        }
        for (index, what) in ["a fresh picture", "after an edit"].into_iter().enumerate() {
            let mut times: Vec<f64> = group.iter().map(|measured| measured.times[index]).collect();
            times.sort_by(f64::total_cmp);
            println!("  {what}: median {:.1} ms, at most {:.1} ms", times[times.len() / 2], times[times.len() - 1]);
        }
    }
    Ok(())
}

/// `None` for a file that holds no net with places, or one too large to draw.
fn measure(file: &Path, svg: Option<&Path>) -> Result<Option<Measured>, Box<dyn Error>> {
    let bytes = fs::read(file)?;
    let Ok(text) = decode(&bytes) else { return Ok(None) };
    let document = read(&text, Format::detect(file, &text), &ReadOptions::default());
    let Some(net) = document.net.as_ref().filter(|net| !net.places().is_empty()) else { return Ok(None) };
    let mut options = LayoutOptions::default();
    options.map = Some(&document.map);
    let timed = |net, options: &LayoutOptions| {
        let start = Instant::now();
        lay_out(net, options).ok().map(|layout| (layout, start.elapsed().as_secs_f64() * 1e3))
    };
    let Some((fresh, fresh_time)) = timed(net, &options) else { return Ok(None) };
    if let Some((folder, name)) = svg.zip(file.file_name()) {
        fs::write(folder.join(name).with_added_extension("svg"), fresh.drawing.write(Picture::Svg, &[]))?;
    }
    let mut random = fastrand::Rng::with_seed(1);
    let edited = flaws::with_transition(net, random.usize(net.place_ids()), random.usize(net.place_ids()));
    options.earlier = fresh.arrangement;
    let Some((after, edit_time)) = timed(&edited, &options) else { return Ok(None) };

    let drawing = &fresh.drawing;
    let (found, blemishes) = ([drawing, &after.drawing].map(flaws::flaws), flaws::blemishes(drawing));
    let both = |count: fn(&flaws::Flaws) -> usize| found.iter().map(count).sum();
    let counts = vec![
        ("nodes", drawing.nodes.len()),
        ("arcs", drawing.arcs.len()),
        ("weights", drawing.arcs.iter().filter(|arc| arc.label.is_some()).count()),
        ("nodes on nodes", both(|flaws| flaws.nodes_on_nodes)),
        ("names on nodes", both(|flaws| flaws.names_on_nodes)),
        ("names on names", both(|flaws| flaws.names_on_names)),
        ("names nearer another node", both(|flaws| flaws.names_nearer_another)),
        ("names that read alike", both(|flaws| flaws.names_alike)),
        ("weights that run together", both(|flaws| flaws.weights_run_together)),
        ("weights on leaders", blemishes.weights_on_leaders),
        ("names on arcs", blemishes.names_on_arcs),
        ("arcs through nodes", blemishes.arcs_through_nodes),
        ("nodes moved by a new transition", flaws::moved(drawing, &after.drawing)),
    ];
    Ok(Some(Measured { nodes: drawing.nodes.len(), counts, times: [fresh_time, edit_time] }))
}
