use petrel_net::{Net, Sequence, Step};

use super::{count, number, transition};

/// "10 × (Enter GetK GetB RelK), then 5 × (Enter GetK)", cut to a length that suits a message.
pub fn sequence(net: &Net, steps: &Sequence) -> String {
    sequence_up_to(net, steps, 40)
}

/// Like [`sequence`], with at most `names` transitions written out.
pub fn sequence_up_to(net: &Net, steps: &Sequence, names: usize) -> String {
    if steps.is_empty() {
        return "no steps".to_owned();
    }
    let mut writer = Writer { net, text: String::new(), names_left: names };
    if writer.steps(steps, ", then ") {
        writer.text
    } else {
        format!("{} ({} in all)", writer.text, count(steps.len(), "step"))
    }
}

struct Writer<'a> {
    net: &'a Net,
    text: String,
    names_left: usize,
}

impl Writer<'_> {
    /// Returns whether all of the steps were written.
    fn steps(&mut self, sequence: &Sequence, around_blocks: &str) -> bool {
        let mut previous = None;
        for step in sequence.steps() {
            self.text += match (previous.replace(step), step) {
                (None, _) => "",
                (Some(Step::Fire(_)), Step::Fire(_)) => " ",
                _ => around_blocks,
            };
            if !self.step(step) {
                return false;
            }
        }
        true
    }

    fn step(&mut self, step: &Step) -> bool {
        if self.names_left == 0 {
            self.text.push('…');
            return false;
        }
        match step {
            Step::Fire(id) => {
                self.names_left -= 1;
                self.text += &transition(self.net, *id);
                true
            }
            Step::Repeat { times, steps } => {
                let (open, close) = if matches!(steps.steps(), [Step::Fire(_)]) { ("", "") } else { ("(", ")") };
                self.text += &format!("{} × {open}", number(times));
                let whole = self.steps(steps, ", ");
                self.text += close;
                whole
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
        assert_eq!(sequence_up_to(&net, &steps, 3), "b a, then 10 × (a, …) (43 steps in all)");
    }
}
