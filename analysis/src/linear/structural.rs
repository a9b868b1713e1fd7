//! Structural boundedness, conservativeness and consistency. Each asks for a positive vector, and where there is none,
//! Farkas' lemma gives a vector over the other kind of node.

use dashu_base::Signed;
use dashu_int::IBig;
use dashu_ratio::RBig;
use petrel_net::{Net, Node, Tokens};

use super::{Side, Simplex, common_divisor, float, incidence_rows};
use crate::budget::Budget;
use crate::verdict::Finding;
use crate::{Method, Property, Stop, Witness};

/// `None` where an inhibitor arc might hold back what the linear program lets grow.
pub(crate) fn structurally_bounded(net: &Net, budget: &Budget) -> Result<Option<Finding>, Stop> {
    Ok(decide(net, Property::StructurallyBounded, budget)?.filter(|finding| finding.value || !net.has_inhibitors()))
}

pub(crate) fn conservative(net: &Net, budget: &Budget) -> Result<Option<Finding>, Stop> {
    decide(net, Property::Conservative, budget)
}

pub(crate) fn consistent(net: &Net, budget: &Budget) -> Result<Option<Finding>, Stop> {
    decide(net, Property::Consistent, budget)
}

/// Whether a vector proves the value of one of the three structural properties. It shares nothing with the solvers.
pub(crate) fn proves(net: &Net, property: Property, value: bool, vector: &[(Node, IBig)]) -> bool {
    let over_places = match property {
        Property::StructurallyBounded if !value && net.has_inhibitors() => return false,
        Property::StructurallyBounded | Property::Conservative => value,
        Property::Consistent => !value,
        _ => return false,
    };
    let (places, transitions) = (net.places().len(), net.transitions().len());
    let (nodes, others) = if over_places { (places, transitions) } else { (transitions, places) };
    let (mut entries, mut changes) = (vec![IBig::ZERO; nodes], vec![IBig::ZERO; others]);
    for (node, entry) in vector {
        match (*node, over_places) {
            (Node::Place(id), true) | (Node::Transition(id), false) if id < nodes => entries[id] = entry.clone(),
            _ => return false,
        }
    }
    for transition in net.transition_ids() {
        for arc in net.effect(transition) {
            let (node, other) = if over_places { (arc.place, transition) } else { (transition, arc.place) };
            changes[other] += &entries[node] * arc.weight;
        }
    }
    // `is_positive` would count zero in.
    let positive = |number: &IBig| *number > IBig::ZERO;
    let (gains, losses) = (changes.iter().any(positive), changes.iter().any(IBig::is_negative));
    let bounding = property == Property::StructurallyBounded;
    if value {
        entries.iter().all(positive) && !gains && (bounding || !losses)
    } else {
        gains && !losses && !(bounding && entries.iter().any(IBig::is_negative))
    }
}

fn decide(net: &Net, property: Property, budget: &Budget) -> Result<Option<Finding>, Stop> {
    let column = |transition| net.effect(transition).iter().map(|arc| (arc.place, arc.weight)).collect();
    let [place, transition]: [fn(usize) -> Node; 2] = [Node::Place, Node::Transition];
    let (unknowns, rows, node, other) = if property == Property::Consistent {
        (net.transitions().len(), incidence_rows(net), transition, place)
    } else {
        (net.places().len(), net.transition_ids().map(column).collect(), place, transition)
    };
    let system = Homogeneous { unknowns, rows, equal: property != Property::StructurallyBounded };
    let checked = |value: bool, entries: Vec<IBig>| {
        budget.spend(10 * (unknowns + system.rows.iter().map(Vec::len).sum::<usize>()))?;
        let entries = entries.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let vector: Vec<_> = entries.map(|(id, entry)| (if value { node(id) } else { other(id) }, entry)).collect();
        Ok(proves(net, property, value, &vector)
            .then(|| Finding::new(value, Method::LinearProgram).with(Witness::of_vector(vector))))
    };
    if let Some(finding) = checked(true, vec![IBig::ONE; unknowns])? {
        return Ok(Some(finding));
    }
    if let Some(proposal) = float::propose(&system, budget)?
        && let Some(finding) = checked(true, whole_multiple(&proposal, budget)?)?
    {
        return Ok(Some(finding));
    }
    match system.solve(budget)? {
        Ok(vector) => checked(true, vector),
        Err(multipliers) => checked(false, multipliers),
    }
}

/// Asks for a positive vector that makes each row zero, or at most zero.
pub(crate) struct Homogeneous {
    pub unknowns: usize,
    pub rows: Vec<Vec<(usize, Tokens)>>,
    pub equal: bool,
}

impl Homogeneous {
    /// The vector, or else a multiplier for each row such that the rows add up to something nonnegative and not zero.
    pub fn solve(&self, budget: &Budget) -> Result<Result<Vec<IBig>, Vec<IBig>>, Stop> {
        let mut simplex = Simplex::new(budget);
        for _ in 0..self.unknowns {
            let unknown = simplex.variable();
            simplex.at_least(unknown, 1, 0);
        }
        for row in &self.rows {
            let sum = simplex.row(row.iter().copied(), budget)?;
            simplex.at_most(sum, 0, 0);
            if self.equal {
                simplex.at_least(sum, 0, 0);
            }
        }
        if simplex.check(budget)? {
            let values: Vec<_> = (0..self.unknowns).map(|var| simplex.value(var)).collect();
            return whole_multiple(&values, budget).map(Ok);
        }
        let mut multipliers = vec![RBig::ZERO; self.rows.len()];
        for culprit in simplex.conflict().iter().filter(|culprit| culprit.var >= self.unknowns) {
            let sign = if culprit.side == Side::Upper { 1 } else { -1 };
            multipliers[culprit.var - self.unknowns] = RBig::from(&culprit.multiplier * IBig::from(sign));
        }
        whole_multiple(&multipliers, budget).map(Err)
    }
}

/// The smallest whole vector in the direction of a rational one.
pub(crate) fn whole_multiple(vector: &[RBig], budget: &Budget) -> Result<Vec<IBig>, Stop> {
    let mut scale = IBig::ONE;
    for denominator in vector.iter().map(|entry| entry.denominator().as_ibig()) {
        budget.spend(30 * (1 + scale.as_sign_words().1.len()))?;
        scale *= denominator / common_divisor([&scale, denominator]);
    }
    let scaled: Vec<_> =
        vector.iter().map(|entry| &scale / entry.denominator().as_ibig() * entry.numerator()).collect();
    let divisor = common_divisor(&scaled).max(IBig::ONE);
    Ok(scaled.into_iter().map(|entry| entry / &divisor).collect())
}
