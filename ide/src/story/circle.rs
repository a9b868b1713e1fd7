//! A cycle in the graph of who waits for whom.

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    NotYet,
    OnPath { depth: usize },
    Over,
}

/// Each node has a list of edges, of which some lead nowhere. Gives each node of a cycle with the index of its edge to
/// the next, or nothing. The search is depth-first, and tries nodes and edges in their order.
pub(super) fn find(edges: &[Vec<Option<usize>>]) -> Vec<(usize, usize)> {
    let mut visits = vec![Visit::NotYet; edges.len()];
    for root in 0..edges.len() {
        if visits[root] != Visit::NotYet {
            continue;
        }
        visits[root] = Visit::OnPath { depth: 0 };
        let mut path = vec![(root, 0)];
        while let Some(&(node, edge)) = path.last() {
            let depth = path.len();
            match edges[node].get(edge).map(|target| target.map(|target| (target, visits[target]))) {
                None => {
                    visits[node] = Visit::Over;
                    path.pop();
                }
                Some(Some((_, Visit::OnPath { depth }))) => return path.split_off(depth),
                Some(Some((target, Visit::NotYet))) => {
                    visits[target] = Visit::OnPath { depth };
                    path.push((target, 0));
                }
                Some(_) => path[depth - 1].1 += 1,
            }
        }
    }
    Vec::new()
}
