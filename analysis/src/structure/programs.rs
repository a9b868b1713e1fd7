//! Structural boundedness, conservativeness and consistency. Each asks for a positive vector, and where there is none,
//! Farkas' lemma gives a vector over the other kind of node.

use dashu_int::IBig;
use petrel_net::{Arc, Net, Node, TransitionId};

use super::{incidence_rows, weight_on};
use crate::budget::{Budget, size};
use crate::check;
use crate::linear::{Alternative, Homogeneous, propose, whole_multiple};
use crate::query::{Evidence, Finding, Integer, Method, Property, Stop};

/// Decides one of the three. `None` where guards or priorities might hold back what the linear program lets grow.
pub(crate) fn decide(net: &Net, property: Property, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let size = size(net);
    budget.spend(4 * size)?;
    let column = |transition| net.effect(transition).iter().map(|arc| (arc.place, arc.weight)).collect();
    let [place, transition]: [fn(usize) -> Node; 2] = [Node::Place, Node::Transition];
    let (unknowns, rows, node, other) = if property == Property::Consistent {
        (net.transitions().len(), incidence_rows(net), transition, place)
    } else {
        (net.places().len(), net.transition_ids().map(column).collect(), place, transition)
    };
    let mut system = Homogeneous { unknowns, rows, equal: property != Property::StructurallyBounded };
    let over = |node: fn(usize) -> Node, entries: Vec<IBig>| -> Vec<_> {
        let entries = entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        entries.map(|(id, entry)| (node(id), Integer(entry))).collect()
    };
    let found = |value, entries| Some(Finding::new(value, Method::LinearProgram).with(Evidence::Vector { entries }));
    // A guess may be wrong without being a fault, so the checker is asked here and not only by the board.
    let try_guess = |guess: Vec<IBig>| {
        budget.spend(10 * size)?;
        Ok(Some(over(node, guess)).filter(|entries| check::vector(net, property, true, entries).is_ok()))
    };
    if let Some(entries) = try_guess(vec![IBig::ONE; unknowns])? {
        return Ok(found(true, entries));
    }
    if let Some(proposal) = propose(&system, budget)?
        && let Some(entries) = try_guess(whole_multiple(&proposal, budget)?)?
    {
        return Ok(found(true, entries));
    }
    let can_hold_back = net.has_inhibitors() || net.unmodelled().is_some();
    let finite = if property == Property::StructurallyBounded { finite_transitions(net) } else { Vec::new() };
    finite.iter().for_each(|&(transition, _)| system.rows[transition].clear());
    Ok(match system.solve(budget)? {
        Alternative::Solution(mut vector) => {
            outweigh(net, &finite, &mut vector, budget)?;
            found(true, over(node, vector))
        }
        Alternative::Refutation(_) if property == Property::StructurallyBounded && can_hold_back => None,
        Alternative::Refutation(multipliers) => found(false, over(other, multipliers)),
    })
}

/// Transitions that can fire only so often, each with a place that it drains and that only earlier ones in the list
/// fill. They need no row in the program for a structural bound, which for an acyclic net leaves none.
fn finite_transitions(net: &Net) -> Vec<(TransitionId, Arc)> {
    let gains = |transition| net.effect(transition).iter().filter(|arc| arc.weight > 0).map(|arc| arc.place);
    let mut fillers = vec![0usize; net.places().len()];
    net.transition_ids().flat_map(gains).for_each(|place| fillers[place] += 1);
    let mut open: Vec<_> = net.place_ids().filter(|&place| fillers[place] == 0).collect();
    let (mut finite, mut is_listed) = (Vec::new(), vec![false; net.transitions().len()]);
    while let Some(place) = open.pop() {
        for &(transition, _) in net.consumers(place) {
            let Some(weight @ ..0) = weight_on(net.effect(transition), place) else { continue };
            if !std::mem::replace(&mut is_listed[transition], true) {
                finite.push((transition, Arc { place, weight }));
                for filled in gains(transition) {
                    fillers[filled] -= 1;
                    open.extend((fillers[filled] == 0).then_some(filled));
                }
            }
        }
    }
    finite
}

/// Makes each finite transition's drained place heavy enough to pay for all that the transition adds. That burdens only
/// those before it in the list, so the list is gone through backward.
fn outweigh(net: &Net, finite: &[(TransitionId, Arc)], weights: &mut [IBig], budget: &Budget) -> Result<(), Stop> {
    for &(transition, drained) in finite.iter().rev() {
        let gain: IBig = net.effect(transition).iter().map(|arc| &weights[arc.place] * arc.weight).sum();
        budget.spend_each(net.effect(transition).len(), 10 + gain.as_sign_words().1.len())?;
        if gain > IBig::ZERO {
            weights[drained.place] += (gain - 1) / -drained.weight + 1;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{budget, net, random_net, seeds};

    #[test]
    fn structural_verdicts_are_all_decided_and_no_vector_proves_the_opposite() {
        let mut seen = std::collections::BTreeSet::new();
        for seed in seeds(600) {
            let net = random_net(seed);
            for property in [Property::StructurallyBounded, Property::Conservative, Property::Consistent] {
                let Some(finding) = decide(&net, property, &budget(u64::MAX)).unwrap() else {
                    assert!(property == Property::StructurallyBounded && net.has_inhibitors(), "seed {seed}");
                    continue;
                };
                let Evidence::Vector { entries } = finding.evidence else { panic!("seed {seed}") };
                assert!(check::vector(&net, property, finding.value, &entries).is_ok(), "seed {seed}");
                assert!(check::vector(&net, property, !finding.value, &entries).is_err(), "seed {seed}");
                seen.insert((property, finding.value));
            }
        }
        assert_eq!(seen.len(), 6);
    }

    #[test]
    fn weights_that_floats_cannot_tell_apart_are_told_apart() {
        let ring = |back: i64| net(&format!("a b; t: a -> 1000000000000000*b; u: {back}*b -> a"));
        let value = |back| decide(&ring(back), Property::Conservative, &budget(u64::MAX)).unwrap().unwrap().value;
        assert!(value(1_000_000_000_000_000) && !value(1_000_000_000_000_001));
        let ones = [(Node::Place(0), 1.into()), (Node::Place(1), 1.into())];
        assert!(check::vector(&ring(1), Property::Conservative, true, &ones).is_err());
    }
}
