//! Gives the slots of sorted layers their positions across the flow, so that chains run straight and forks are even.
//!
//! This is the method of Brandes and Köpf, "Fast and Simple Horizontal Coordinate Assignment": slots are joined into
//! straight blocks in each of four directions, and the four results are averaged.

use rustc_hash::FxHashSet;

use super::layers::Layers;

/// `breadth` is the room that a slot takes in its layer.
pub(super) fn place(layers: &Layers, breadth: &dyn Fn(usize) -> f64) -> Vec<f64> {
    let yielding = yielding_links(layers);
    let mut results = [(0, false), (0, true), (1, false), (1, true)].map(|(side, is_mirrored)| {
        let roots = blocks(layers, &yielding, side, is_mirrored);
        (packed(layers, &roots, breadth, is_mirrored), is_mirrored)
    });
    let extent = |all: &[f64]| all.iter().fold((f64::MAX, f64::MIN), |(low, high), &at| (low.min(at), high.max(at)));
    let narrowest = results.iter().map(|(all, _)| extent(all)).min_by(|a, b| (a.1 - a.0).total_cmp(&(b.1 - b.0)));
    let (low, high) = narrowest.unwrap_or_default();
    for (all, is_mirrored) in &mut results {
        let shift = if *is_mirrored { high - extent(all).1 } else { low - extent(all).0 };
        all.iter_mut().for_each(|at| *at += shift);
    }
    let median = |slot: usize| {
        let mut four = [0, 1, 2, 3].map(|result| results[result].0[slot]);
        four.sort_by(f64::total_cmp);
        four[1].midpoint(four[2])
    };
    (0..layers.positions.len()).map(median).collect()
}

/// The links that cross the middle of a long arc, which is the one to stay straight. Each is there in both directions.
fn yielding_links(layers: &Layers) -> FxHashSet<(usize, usize)> {
    let mut yielding = FxHashSet::default();
    let inner_start = |slot: usize| {
        let before = *layers.sides[0][slot].first()?;
        (slot >= layers.vertices && before >= layers.vertices).then_some(layers.positions[before])
    };
    for layer in &layers.layers {
        let mut lowest = 0;
        for stretch in layer.split_inclusive(|&slot| inner_start(slot).is_some()) {
            let highest = stretch.last().and_then(|&slot| inner_start(slot)).unwrap_or(usize::MAX);
            for &slot in stretch.iter().filter(|&&slot| inner_start(slot).is_none()) {
                let crossing = layers.sides[0][slot]
                    .iter()
                    .filter(|&&other| !(lowest..=highest).contains(&layers.positions[other]));
                yielding.extend(crossing.flat_map(|&other| [(slot, other), (other, slot)]));
            }
            lowest = highest;
        }
    }
    yielding
}

/// For each slot, the first of its block. A slot joins a middle neighbour on one side, unless blocks would cross.
fn blocks(layers: &Layers, yielding: &FxHashSet<(usize, usize)>, side: usize, is_mirrored: bool) -> Vec<usize> {
    let mut roots: Vec<usize> = (0..layers.positions.len()).collect();
    let position = |slot: usize| if is_mirrored { !layers.positions[slot] } else { layers.positions[slot] };
    for layer in in_order(&layers.layers, side == 1) {
        let mut taken = None;
        for &slot in in_order(layer, is_mirrored) {
            let mut others = layers.sides[side][slot].clone();
            others.sort_by_key(|&other| position(other));
            let middle = &others[others.len().saturating_sub(1) / 2..others.len().min(others.len() / 2 + 1)];
            let is_open = |&&other: &&usize| Some(position(other)) > taken && !yielding.contains(&(slot, other));
            if let Some(&other) = middle.iter().find(is_open) {
                (roots[slot], taken) = (roots[other], Some(position(other)));
            }
        }
    }
    roots
}

/// Packs the blocks towards one edge, and then lets each close up to those after it.
fn packed(layers: &Layers, roots: &[usize], breadth: &dyn Fn(usize) -> f64, is_mirrored: bool) -> Vec<f64> {
    let (mut after, mut waiting) = (vec![Vec::new(); roots.len()], vec![0; roots.len()]);
    for pair in layers.layers.iter().flat_map(|layer| layer.windows(2)) {
        let (first, second) = if is_mirrored { (pair[1], pair[0]) } else { (pair[0], pair[1]) };
        after[roots[first]].push((roots[second], breadth(first).midpoint(breadth(second))));
        waiting[roots[second]] += 1;
    }
    let mut order: Vec<usize> = (0..roots.len()).filter(|&slot| roots[slot] == slot && waiting[slot] == 0).collect();
    let (mut at, mut done) = (vec![0.0_f64; roots.len()], 0);
    while let Some(&block) = order.get(done) {
        for &(next, apart) in &after[block] {
            at[next] = at[next].max(at[block] + apart);
            waiting[next] -= 1;
            order.extend((waiting[next] == 0).then_some(next));
        }
        done += 1;
    }
    for &block in order.iter().rev() {
        at[block] = after[block].iter().map(|&(next, apart)| at[next] - apart).reduce(f64::min).unwrap_or(at[block]);
    }
    roots.iter().map(|&root| if is_mirrored { -at[root] } else { at[root] }).collect()
}

fn in_order<T>(items: &[T], is_reversed: bool) -> impl Iterator<Item = &T> {
    (0..items.len()).map(move |index| &items[if is_reversed { items.len() - 1 - index } else { index }])
}
