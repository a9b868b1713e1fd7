//! The integer program of the Θ net in the LP format that CPLEX, Gurobi, GLPK and HiGHS read.

use dashu_base::{Abs, Signed};
use dashu_int::IBig;
use petrel_net::Net;
use rustc_hash::FxHashSet;

use super::Obstacle;
use super::premises::{Connected, H1sWmg};
use super::theta::ThetaProgram;
use crate::budget::Budget;
use crate::structure::incidence_rows;
use crate::{Classes, Limits};

/// Readers limit the lengths of names and of lines.
const LONGEST_NAME: usize = 60;
const TERMS_A_LINE: usize = 4;

const HEADER: &str = "\
\\ The net is live iff this program has no solution.
\\ M is a marking of its Theta net, and Y counts the firings that lead there.
\\ The state_ rows are the state equation, and each dead_ row says that a transition is not enabled.
\\ Where whole periods of firings change nothing, Y may be negative and one count is held to one period.
";

/// The integer program that has a solution iff a strongly connected H1S-WMG≤ is not live, in LP format.
pub fn liveness_program(net: &Net, limits: &Limits) -> Result<String, Obstacle> {
    let class = Connected::new(H1sWmg::new(net, &Classes::of(net))?)?;
    let ThetaProgram { net, periods, inequalities, .. } = ThetaProgram::new(class, &Budget::new(limits))?;
    let places = identifiers(net.places().iter().map(|place| &*place.name));
    let transitions = identifiers(net.transitions().iter().map(|transition| &*transition.name));
    let (m, y) = (|place: usize| format!("M_{}", places[place]), |t: usize| format!("Y_{}", transitions[t]));
    let nothing = format!("0 {}", y(0));

    let mut text = format!("{HEADER}Minimize\n none: {nothing}\nSubject To\n");
    for (place, row) in incidence_rows(&net).into_iter().enumerate() {
        let terms = [(m(place), IBig::ONE)].into_iter().chain(row.into_iter().map(|(t, c)| (y(t), -IBig::from(c))));
        text += &format!(" state_{}: {} = {}\n", places[place], sum(terms), net.initial_marking()[place]);
    }
    for (name, inequality) in transitions.iter().zip(inequalities) {
        let terms = sum(inequality.terms.into_iter().map(|(place, weight)| (m(place), weight)));
        text += &format!(" dead_{name}: {} <= {}\n", if terms.is_empty() { &nothing } else { &terms }, inequality.most);
    }
    text += "Bounds\n";
    for members in periods.components.iter().filter(|component| component.balanced).map(|c| &c.members) {
        text += &format!(" 0 <= {} <= {}\n", y(members[0]), &periods.counts[members[0]] - 1);
        text.extend(members[1..].iter().map(|&member| format!(" {} free\n", y(member))));
    }
    text += "General\n";
    text.extend(net.place_ids().map(m).chain(net.transition_ids().map(y)).map(|name| format!(" {name}\n")));
    Ok(text + "End\n")
}

/// Distinct names of ASCII letters, digits and underscores.
fn identifiers<'a>(names: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let identifier = |(id, name): (usize, &str)| {
        let letters = name.chars().take(LONGEST_NAME);
        let mut plain: String =
            letters.map(|letter| if letter.is_ascii_alphanumeric() { letter } else { '_' }).collect();
        while !taken.insert(plain.clone()) {
            plain += &format!("_{id}");
        }
        plain
    };
    names.enumerate().map(identifier).collect()
}

fn sum(terms: impl Iterator<Item = (String, IBig)>) -> String {
    let term = |(index, (name, weight)): (usize, (String, IBig))| {
        let space = if index % TERMS_A_LINE == 0 { "\n   " } else { " " };
        let sign = match (index, weight.is_negative()) {
            (0, false) => String::new(),
            (_, negative) => format!("{space}{} ", if negative { '-' } else { '+' }),
        };
        let size = weight.abs();
        if size.is_one() { format!("{sign}{name}") } else { format!("{sign}{size} {name}") }
    };
    terms.enumerate().map(term).collect()
}
