//! How far the tracked constant can rise before the text reads otherwise than it does now.

use super::number::Number;
use crate::petri::lexer::Kind;

/// Each field is how much can be added to the tracked constant. All err on the low side.
#[derive(Clone, Copy, Debug)]
pub(in crate::petri) struct Horizon {
    /// No check that passed would fail, and the net differs only in its marking.
    pub same_net: u64,
    /// What has run so far would run again with the same fixed values, unless it met an error.
    same_path: u64,
    /// One of the errors would still be one, where that is known.
    pub same_error: Option<u64>,
    /// The value of the tracked constant.
    present: i64,
}

impl Default for Horizon {
    fn default() -> Self {
        Self { same_net: u64::MAX, same_path: u64::MAX, same_error: None, present: 0 }
    }
}

impl Horizon {
    pub(super) fn start_at(&mut self, present: i64) {
        self.present = present;
    }

    /// The net, or a claim, is another one for the next value.
    pub(super) fn net_changes(&mut self) {
        self.same_net = 0;
    }

    /// Other statements may run for the next value, or give other numbers.
    pub(super) fn path_changes(&mut self) {
        (self.same_net, self.same_path) = (0, 0);
    }

    /// A number has passed the check that it is at least 0.
    pub(super) fn stays_natural(&mut self, number: Number) {
        let room = number.slope.map_or(0, |slope| steps_within(number.value.into(), slope.into(), 0, i128::MAX));
        self.same_net = self.same_net.min(room);
    }

    /// A number has been worked out without overflow.
    pub(super) fn stays_representable(&mut self, number: Number) {
        let room = match number.slope {
            Some(0) => return,
            Some(slope) => steps_within(number.value.into(), slope.into(), i64::MIN.into(), i64::MAX.into()),
            None => {
                let reach = number.growth.reach();
                if reach > 0 && (-reach..=reach).contains(&self.present) { reach.abs_diff(self.present) } else { 0 }
            }
        };
        self.same_net = self.same_net.min(room);
    }

    /// A number has failed the check that it lies between `least` and `most`.
    pub(super) fn is_outside(&mut self, number: Number, least: i64, most: i64) {
        let room = number.slope.map_or(0, |slope| steps_outside(number.value.into(), slope.into(), least, most));
        self.error_lasts(room);
    }

    /// An operation has overflowed, or divided by zero.
    pub(super) fn cannot_apply(&mut self, left: Number, operator: Kind, right: Number) {
        let wide = |number: Number| Some((i128::from(number.value), i128::from(number.slope?)));
        let outside = |value, slope| steps_outside(value, slope, i64::MIN, i64::MAX);
        let room = wide(left).zip(wide(right)).map_or(0, |((a, s), (b, t))| match operator {
            Kind::Plus => outside(a + b, s + t),
            Kind::Minus => outside(a - b, s - t),
            Kind::Star if s == 0 || t == 0 => outside(a * b, a * t + s * b),
            // Neither factor comes nearer to zero.
            Kind::Star if a * s >= 0 && b * t >= 0 => u64::MAX,
            _ => 0,
        });
        self.error_lasts(room);
    }

    fn error_lasts(&mut self, room: u64) {
        self.same_error = self.same_error.max(Some(room.min(self.same_path)));
    }
}

/// How often `slope` can be added to a value between `least` and `most` before it leaves them.
fn steps_within(value: i128, slope: i128, least: i128, most: i128) -> u64 {
    let distance = if slope < 0 { value.abs_diff(least) } else { most.abs_diff(value) };
    distance.checked_div(slope.unsigned_abs()).and_then(|steps| steps.try_into().ok()).unwrap_or(u64::MAX)
}

/// How often `slope` can be added to a value outside `least` to `most` while it stays on the same side.
fn steps_outside(value: i128, slope: i128, least: i64, most: i64) -> u64 {
    match (value < least.into(), slope) {
        (true, 1..) => steps_within(value, slope, i128::MIN, i128::from(least) - 1),
        (false, ..0) => steps_within(value, slope, i128::from(most) + 1, i128::MAX),
        _ => u64::MAX,
    }
}
