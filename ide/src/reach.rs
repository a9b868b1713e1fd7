//! Whether a net reaches one given marking.

use petrel_analysis::{Limits, Options, Verdict, analyse};
use petrel_net::{Condition, Net, Tokens};

/// A true verdict has a sequence that is short enough to show.
pub fn reach(net: &Net, target: &[Tokens], limits: &Limits) -> Verdict {
    let mut options = Options::only(&[], limits);
    (options.goals, options.shorten) = (vec![Condition::exactly(target)], true);
    analyse(net, &options).goals.pop().unwrap_or_default()
}
