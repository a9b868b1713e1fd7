//! Gives each node of a flow its column, so that arcs run forwards and are short.

use crate::draw::graph::Graph;

/// The column of each vertex of a connected graph.
pub(super) fn ranks(graph: &Graph) -> Vec<usize> {
    let (mut after, mut before) = (vec![Vec::new(); graph.len()], vec![Vec::new(); graph.len()]);
    for [from, to] in without_cycles(graph) {
        after[from].push(to);
        before[to].push(from);
    }
    let mut waiting: Vec<usize> = before.iter().map(Vec::len).collect();
    let mut order: Vec<usize> = (0..graph.len()).filter(|&vertex| waiting[vertex] == 0).collect();
    let (mut ranks, mut done) = (vec![0_usize; graph.len()], 0);
    while let Some(&vertex) = order.get(done) {
        for &next in &after[vertex] {
            ranks[next] = ranks[next].max(ranks[vertex] + 1);
            waiting[next] -= 1;
            order.extend((waiting[next] == 0).then_some(next));
        }
        done += 1;
    }
    // The end of a workflow stands alone on the right, even where a loop reaches further.
    let sinks: Vec<usize> =
        (0..graph.len()).filter(|&vertex| graph.edges.iter().all(|edge| edge.from != vertex)).collect();
    if let [sink] = sinks[..] {
        let others = (0..graph.len()).filter(|&vertex| vertex != sink);
        ranks[sink] = others.map(|vertex| ranks[vertex] + 1).max().unwrap_or(0);
    }
    for &vertex in order.iter().rev() {
        let Some(latest) = after[vertex].iter().map(|&next| ranks[next] - 1).min() else { continue };
        if after[vertex].len() > before[vertex].len() {
            ranks[vertex] = latest;
        } else if let ([earlier], [later]) = (&before[vertex][..], &after[vertex][..]) {
            // A lone step between two far columns, such as a skip, goes half way.
            if after[*earlier].len() > 1 && before[*later].len() > 1 {
                ranks[vertex] = ranks[vertex].midpoint(latest);
            }
        }
    }
    ranks
}

/// The edges, with those that close a cycle reversed.
fn without_cycles(graph: &Graph) -> Vec<[usize; 2]> {
    let mut edges: Vec<[usize; 2]> =
        graph.edges.iter().map(|edge| [edge.from, edge.to]).filter(|[a, b]| a != b).collect();
    edges.sort_unstable();
    edges.dedup();
    let (mut leaving, mut entering) = (vec![Vec::new(); graph.len()], vec![Vec::new(); graph.len()]);
    for (index, &[from, to]) in edges.iter().enumerate() {
        leaving[from].push(index);
        entering[to].push(index);
    }
    let mut is_reversed = vec![false; edges.len()];
    let (mut depths, mut is_open) = (vec![None; graph.len()], vec![false; graph.len()]);
    for root in (0..graph.len()).filter(|&vertex| entering[vertex].is_empty()).chain(0..graph.len()) {
        if depths[root].is_some() {
            continue;
        }
        (depths[root], is_open[root]) = (Some(0_usize), true);
        let mut path = vec![(root, leaving[root].iter())];
        while let Some((vertex, rest)) = path.last_mut() {
            let Some(&edge) = rest.next() else {
                is_open[*vertex] = false;
                path.pop();
                continue;
            };
            let to = edges[edge][1];
            match depths[to] {
                None => {
                    (depths[to], is_open[to]) = (Some(path.len()), true);
                    path.push((to, leaving[to].iter()));
                }
                // Up to half of the cycle runs backwards, so that a redo lies beside what it repeats.
                Some(depth) if is_open[to] => {
                    let mut back = edge;
                    for _ in 0..(path.len() - depth).div_ceil(2) {
                        is_reversed[back] = true;
                        let from = edges[back][0];
                        let ([earlier], [_]) = (&entering[from][..], &leaving[from][..]) else { break };
                        back = *earlier;
                    }
                }
                Some(_) => {}
            }
        }
    }
    let mut edges: Vec<_> =
        edges.iter().zip(is_reversed).map(|(&[a, b], is_reversed)| if is_reversed { [b, a] } else { [a, b] }).collect();
    edges.sort_unstable();
    edges.dedup();
    edges
}
