use std::collections::BTreeMap;

use petrel_net::{Net, PlaceId, TransitionId};

/// The counts of one place at which a path fires, and what the path does to it.
#[derive(Default)]
pub(crate) struct Window {
    pub least: i128,
    pub most: Option<i128>,
    pub change: i128,
}

impl Window {
    pub fn cap(&mut self, most: i128) {
        self.most = Some(self.most.map_or(most, |old| old.min(most)));
    }
}

/// A path fires from exactly the markings that lie within all of its windows.
pub(crate) fn windows(net: &Net, path: &[TransitionId]) -> BTreeMap<PlaceId, Window> {
    let mut windows = BTreeMap::<PlaceId, Window>::new();
    for &transition in path {
        for arc in net.pre(transition) {
            let window = windows.entry(arc.place).or_default();
            window.least = window.least.max(i128::from(arc.weight) - window.change);
        }
        for arc in net.inhibitors(transition) {
            let window = windows.entry(arc.place).or_default();
            window.cap(i128::from(arc.weight) - 1 - window.change);
        }
        for arc in net.effect(transition) {
            windows.entry(arc.place).or_default().change += i128::from(arc.weight);
        }
    }
    windows
}
