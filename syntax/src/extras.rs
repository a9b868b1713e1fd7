//! What the files of several tools say beside their nodes and arcs.

use petrel_net::{Condition, PlaceId, Tokens};

use crate::claims::{Site, Tree};
use crate::draft::Draft;
use crate::{Code, Problem, Span};

impl Draft {
    /// Each final marking is an end. The net holds the first, for soundness.
    pub fn final_marking(&mut self, entries: &[(PlaceId, Tokens)], span: Span) -> Result<(), Problem> {
        let mut marking: Vec<Tokens> = vec![0; self.net.places.len()];
        self.count_arcs(marking.len(), span)?;
        for &(place, tokens) in entries {
            let too_many = || Problem::error(Code::OutOfRange, span, "these tokens add up to more than 2^63 - 1");
            marking[place] = marking[place].checked_add(tokens).ok_or_else(too_many)?;
        }
        if self.net.final_marking.as_ref() == Some(&marking) {
            return Ok(());
        }
        self.stated.ends.push((Site { origin: None, span }, Tree::holds(Condition::exactly(&marking))));
        if self.net.final_marking.is_some() {
            self.note("the file has several final markings: each is an end, but only the first counts for soundness");
        }
        self.net.final_marking.get_or_insert(marking);
        Ok(())
    }

    pub fn without_players(&mut self) {
        self.note("the game's players are left out: the verdicts are about all runs, whoever chooses the steps");
    }
}
