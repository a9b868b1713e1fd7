//! Firing sequences in words.

use std::ops::Range;

use petrel_net::{Net, Sequence, Step};

use super::{count, number, transition};

/// A message has a run of up to so many names in full, and the two ends of a longer one.
const LONGEST_WHOLE_RUN: usize = 120;
const NAMES_OF_A_CUT_RUN: usize = 30;

/// "10 × (Enter GetK GetB RelK), then 5 × (Enter GetK)", cut to a length that suits a message.
pub fn sequence(net: &Net, steps: &Sequence) -> String {
    sequence_up_to(net, steps, if is_cut(steps) { NAMES_OF_A_CUT_RUN } else { usize::MAX })
}

pub(super) fn is_cut(steps: &Sequence) -> bool {
    written_length(steps) > LONGEST_WHOLE_RUN
}

/// Like [`sequence`], with at most `names` transitions written out. What does not fit is left out of the middle.
pub fn sequence_up_to(net: &Net, steps: &Sequence, names: usize) -> String {
    if steps.is_empty() {
        return "no steps".to_owned();
    }
    let mut skipped = 0..0;
    if let Some(surplus @ 1..) = written_length(steps).checked_sub(names) {
        skipped = names.div_ceil(2)..names.div_ceil(2) + surplus;
    }
    let mut writer = Writer { net, text: String::new(), position: 0, skipped };
    writer.steps(steps, ", then ");
    if writer.skipped.is_empty() {
        writer.text
    } else {
        format!("{} ({} in all)", writer.text, count(steps.len(), "step"))
    }
}

/// How many names it takes to write a sequence, where a block is written once.
pub fn written_length(steps: &Sequence) -> usize {
    steps.steps().iter().map(names_in).sum()
}

fn names_in(step: &Step) -> usize {
    match step {
        Step::Fire(_) => 1,
        Step::Repeat { steps, .. } => written_length(steps),
    }
}

struct Writer<'a> {
    net: &'a Net,
    text: String,
    /// How many names have been passed, and which of them are left out.
    position: usize,
    skipped: Range<usize>,
}

impl Writer<'_> {
    fn steps(&mut self, sequence: &Sequence, around_blocks: &str) {
        let mut previous = None;
        let mut is_in_gap = false;
        for step in sequence.steps() {
            let names = names_in(step);
            let is_skipped = self.skipped.contains(&self.position) && self.position + names <= self.skipped.end;
            if !(is_skipped && is_in_gap) {
                let is_block = !is_skipped && matches!(step, Step::Repeat { .. });
                self.text += match previous.replace(is_block) {
                    None => "",
                    Some(false) if !is_block => " ",
                    Some(_) => around_blocks,
                };
                if is_skipped { self.text.push('…') } else { self.step(step) }
            }
            self.position += if is_skipped { names } else { 0 };
            is_in_gap = is_skipped;
        }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::Fire(id) => {
                self.position += 1;
                self.text += &transition(self.net, *id);
            }
            Step::Repeat { times, steps } => {
                let (open, close) = if matches!(steps.steps(), [Step::Fire(_)]) { ("", "") } else { ("(", ")") };
                self.text += &format!("{} × {open}", number(times));
                self.steps(steps, ", ");
                self.text += close;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use petrel_net::{NetBuilder, Transition};

    use super::*;

    #[test]
    fn blocks_are_set_off_and_long_sequences_are_cut() {
        let mut builder = NetBuilder::new("n");
        let [a, b] = ["a", "b"].map(|name| builder.transition(Transition::new(name)));
        let net = builder.build().unwrap();
        let mut inner = Sequence::from_iter([a]);
        inner.repeat(3, Sequence::from_iter([b]));
        let mut steps = Sequence::from_iter([b, a]);
        steps.repeat(10, inner);
        steps.push(a);
        assert_eq!(sequence(&net, &steps), "b a, then 10 × (a, 3 × b), then a");
        assert_eq!(sequence_up_to(&net, &steps, 3), "b a … a (43 steps in all)");
        assert_eq!(sequence_up_to(&net, &steps, 4), "b a, then 10 × (…, 3 × b), then a (43 steps in all)");
        let long = |length: usize| Sequence::from_iter(std::iter::repeat_n(a, length - 1).chain([b]));
        assert_eq!(sequence(&net, &long(75)), "a ".repeat(74) + "b");
        assert_eq!(sequence(&net, &long(500)), format!("{}… {}b (500 steps in all)", "a ".repeat(15), "a ".repeat(14)));
    }
}
