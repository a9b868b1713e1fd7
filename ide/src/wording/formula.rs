//! Formulas and conditions in the words of `.petri`, with the net's own names.

use petrel_net::{Condition, Formula, Net, PlaceId, TransitionId};

use super::{clip, place, transition};

const LONGEST_FORMULA: usize = 100;

/// A formula on one line, cut to a length that suits a message. The declared `ends` are written `final`.
pub fn formula(net: &Net, ends: Option<&Condition>, formula: &Formula) -> String {
    let mut writer = Writer { net, ends, not_ends: ends.map(Condition::negated), text: String::new() };
    writer.formula(formula, false);
    clip(&writer.text, LONGEST_FORMULA)
}

struct Writer<'a> {
    net: &'a Net,
    ends: Option<&'a Condition>,
    not_ends: Option<Condition>,
    text: String,
}

impl Writer<'_> {
    fn is_full(&self) -> bool {
        self.text.len() > 4 * LONGEST_FORMULA
    }

    fn bracketed(&mut self, is_operand: bool, write: impl FnOnce(&mut Self)) {
        self.text += if is_operand { "(" } else { "" };
        write(self);
        self.text += if is_operand { ")" } else { "" };
    }

    fn joined<T>(&mut self, parts: &[T], joint: &str, is_operand: bool, write: impl Fn(&mut Self, &T, bool)) {
        match parts {
            [] => self.text += if joint == " and " { "0 == 0" } else { "0 == 1" },
            [only] => write(self, only, is_operand),
            _ => self.bracketed(is_operand, |this| {
                for (position, part) in parts.iter().enumerate() {
                    if this.is_full() {
                        break;
                    }
                    this.text += if position > 0 { joint } else { "" };
                    write(this, part, true);
                }
            }),
        }
    }

    fn formula(&mut self, formula: &Formula, is_operand: bool) {
        let (prefix, inner) = match formula {
            Formula::Holds(condition) => return self.condition(condition, is_operand),
            Formula::Deadlock => return self.text += "deadlock",
            Formula::Initial => return self.text += "initial",
            Formula::Enabled(transitions) => return self.call("enabled(", transitions),
            Formula::Fires(transitions) => return self.call("fires(", transitions),
            Formula::All(parts) => return self.joined(parts, " and ", is_operand, Self::formula),
            Formula::Any(parts) => return self.joined(parts, " or ", is_operand, Self::formula),
            Formula::Until(before, goal) => {
                return self.joined(&[before, goal], " until ", is_operand, |this, part, _| this.formula(part, true));
            }
            Formula::Not(inner) => {
                self.text += "not ";
                return self.formula(inner, true);
            }
            Formula::Next(inner) => ("next ", inner),
            Formula::Always(inner) => ("always ", inner),
            Formula::Eventually(inner) => ("eventually ", inner),
            Formula::EveryRun(inner) => ("every_run ", inner),
            Formula::SomeRun(run) => match &**run {
                Formula::Eventually(goal) => ("reachable ", goal),
                _ => ("some_run ", run),
            },
            _ => return self.text.push('…'),
        };
        self.bracketed(is_operand, |this| {
            this.text += prefix;
            this.formula(inner, false);
        });
    }

    fn call(&mut self, opening: &str, transitions: &[TransitionId]) {
        self.text += opening;
        self.joined(transitions, " or ", false, |this, &id, _| this.text += &transition(this.net, id));
        self.text.push(')');
    }

    fn condition(&mut self, condition: &Condition, is_operand: bool) {
        match condition {
            _ if self.ends == Some(condition) => self.text += "final",
            _ if self.not_ends.as_ref() == Some(condition) => self.text += "not final",
            Condition::AtMost { terms, bound } => self.comparison(terms, ["<=", ">="], *bound),
            Condition::All(parts) => match two_sided(parts) {
                Some((terms, bound, other)) if bound.checked_neg() == Some(other) => {
                    self.comparison(terms, ["=="; 2], bound)
                }
                _ => self.joined(parts, " and ", is_operand, Self::condition),
            },
            Condition::Any(parts) => match two_sided(parts) {
                Some((terms, bound, other)) if bound.checked_add(other) == Some(-2) => {
                    self.comparison(terms, ["!="; 2], bound.saturating_add(1));
                }
                _ => self.joined(parts, " or ", is_operand, Self::condition),
            },
        }
    }

    /// `terms sign bound`. Where no factor is positive, both sides are negated and take the `mirrored` sign.
    fn comparison(&mut self, terms: &[(PlaceId, i128)], [sign, mirrored]: [&str; 2], bound: i128) {
        let is_mirrored = !terms.is_empty() && terms.iter().all(|&(_, factor)| factor < 0);
        for (position, &(id, factor)) in terms.iter().enumerate().take(LONGEST_FORMULA) {
            self.text += match (position, factor < 0 && !is_mirrored) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            if factor.unsigned_abs() != 1 {
                self.text += &format!("{}*", factor.unsigned_abs());
            }
            self.text += &place(self.net, id);
        }
        self.text += if terms.is_empty() { "0" } else { "" };
        self.text +=
            &if is_mirrored { format!(" {mirrored} {}", bound.saturating_neg()) } else { format!(" {sign} {bound}") };
    }
}

type Terms = [(PlaceId, i128)];

/// For two comparisons that limit one sum from above and from below: the terms and bound of the first, and the bound of
/// the second.
fn two_sided(parts: &[Condition]) -> Option<(&Terms, i128, i128)> {
    let [Condition::AtMost { terms, bound }, Condition::AtMost { terms: opposite, bound: other }] = parts else {
        return None;
    };
    let negated = opposite.iter().map(|&(id, factor)| (id, factor.saturating_neg()));
    terms.iter().copied().eq(negated).then_some((terms, *bound, *other))
}

#[cfg(test)]
mod tests {
    use petrel_syntax::{Format, ReadOptions, read};

    #[test]
    fn a_formula_is_written_as_it_was_read() {
        for claim in [
            "eventually a == 1 and (b != 2 or a + 2*b >= 3)",
            "(next -a + b <= 0) until not enabled(t or u)",
            "every_run always reachable final or fires(t)",
            "(some_run always not final) and not (deadlock or initial)",
        ] {
            let text = format!("place a, b; trans t: ->; trans u: ->; final a > 7; expect {claim}");
            let document = read(&text, Format::Petri, &ReadOptions::default());
            let formula = document.expectations[0].formula.as_ref().unwrap();
            assert_eq!(super::formula(document.net.as_ref().unwrap(), document.ends.as_ref(), formula), claim);
        }
    }
}
