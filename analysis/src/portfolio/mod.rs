use petrel_net::Net;

use crate::{Class, Classes, Options, PlaceSets, Property, Report, Verdict};

/// Decides what `options` asks for, within its limits.
pub fn analyse(net: &Net, options: &Options) -> Report {
    analyse_with_progress(net, options, &mut |_| {})
}

/// Like [`analyse`], and calls `progress` on the calling thread whenever more is known.
pub fn analyse_with_progress(net: &Net, options: &Options, _progress: &mut dyn FnMut(&Report)) -> Report {
    let classes = Classes::of(net);
    let open = Verdict::unknown("no method applies");
    let applies = |property: &&Property| **property != Property::Sound || classes.contains(Class::Workflow);
    Report {
        verdicts: options.properties.iter().filter(applies).map(|&property| (property, open.clone())).collect(),
        classes,
        siphons: PlaceSets::default(),
        goals: vec![open; options.goals.len()],
        bounds: vec![None; net.places().len()],
        live: vec![None; net.transitions().len()],
        can_fire: vec![None; net.transitions().len()],
        done: true,
    }
}
