//! Strongly connected components without recursion (Tarjan, "Depth-first search and linear graph algorithms", 1972).

use crate::budget::Budget;
use crate::query::Stop;

const UNSEEN: u32 = 0;
const CLOSED: u32 = u32::MAX;

/// Room for any number of searches in one graph.
pub(crate) struct Components {
    /// For a node on the stack of unclosed nodes, one more than its position there.
    order: Vec<u32>,
}

impl Components {
    pub fn new(nodes: usize) -> Self {
        Self { order: vec![CLOSED; nodes] }
    }

    /// Visits the components of the graph that `among` induces, each after all that it can reach.
    pub fn split<Successors: Iterator<Item = u32>>(
        &mut self,
        among: &[u32],
        successors: impl Fn(u32) -> Successors,
        budget: &Budget,
        mut visit: impl FnMut(&[u32]) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        among.iter().for_each(|&node| self.order[node as usize] = UNSEEN);
        let (mut unclosed, mut path) = (Vec::new(), Vec::new());
        for &start in among {
            let mut entering = (self.order[start as usize] == UNSEEN).then_some(start);
            loop {
                if let Some(node) = entering.take() {
                    unclosed.push(node);
                    self.order[node as usize] = unclosed.len() as u32;
                    path.push((node, unclosed.len() as u32, successors(node)));
                }
                let Some((node, low, rest)) = path.last_mut() else { break };
                let mut work = 6;
                entering = rest.find(|&next| {
                    let order = self.order[next as usize];
                    work += 2;
                    *low = if order == UNSEEN { *low } else { order.min(*low) };
                    order == UNSEEN
                });
                budget.spend(work)?;
                if entering.is_some() {
                    continue;
                }
                let (node, low) = (*node, *low);
                path.pop();
                if low == self.order[node as usize] {
                    visit(&unclosed[low as usize - 1..])?;
                    unclosed.drain(low as usize - 1..).for_each(|member| self.order[member as usize] = CLOSED);
                } else if let Some(parent) = path.last_mut() {
                    parent.1 = parent.1.min(low);
                }
            }
        }
        Ok(())
    }
}
