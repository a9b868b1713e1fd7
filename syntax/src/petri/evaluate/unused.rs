//! Checks the modules that no `part` line leads to, by running each without arguments and throwing the nodes away.
//!
//! Whatever depends on a parameter fails without a word, just as it does after an error. All else is checked in full.

use std::mem::{replace, take};

use super::Evaluator;
use super::held::Held;
use super::parts::Frame;
use crate::SymbolKind;
use crate::petri::tree::Statement;

#[derive(Clone, Copy)]
pub(super) struct Trial {
    /// Whether a node or an arc of the module's own could not be made.
    has_gap: bool,
}

impl Evaluator<'_, '_> {
    pub(super) fn check_unused_modules(&mut self) {
        if self.names.modules.is_empty() || self.settings.outside.is_some() {
            return;
        }
        let mut is_used = vec![false; self.names.modules.len()];
        let mut open: Vec<&[Statement]> = self.parsed.iter().map(|file| &file.statements[..]).collect();
        while let Some(statements) = open.pop() {
            let mut note = |module: usize| {
                if !replace(&mut is_used[module], true) {
                    open.push(self.names.modules[module].body(self.parsed));
                }
            };
            statements.iter().for_each(|statement| {
                statement.for_each_part(&mut |part| part.made_of.into_iter().for_each(&mut note))
            });
        }
        for (module, names) in self.names.modules.iter().enumerate() {
            if !is_used[module] && !names.is_broken {
                self.try_alone(module);
            }
        }
    }

    fn try_alone(&mut self, module: usize) {
        let (draft, map) = (take(&mut self.draft.net), &mut self.draft.map);
        let sources = (take(&mut map.places), take(&mut map.transitions), take(&mut map.parts));
        let found = (take(&mut self.draft.stated), take(&mut self.slopes), self.misuse.take());
        (self.nodes, self.parts, self.families, self.claim_names) = Default::default();
        self.trial = Some(Trial { has_gap: false });
        for connecting in [false, true] {
            self.connecting = connecting;
            let (mut frame, mut constants) =
                (Frame { module, part: None, prefix: String::new(), arguments: Default::default() }, Vec::new());
            for &parameter in &self.draft.map.modules[module].parameters {
                let symbol = &self.draft.map.symbols[parameter];
                match symbol.kind {
                    SymbolKind::Constant => constants.push((parameter, Held::Unknown)),
                    kind => {
                        _ = frame
                            .arguments
                            .insert(parameter, (kind == SymbolKind::Transition).then(|| symbol.name.clone()))
                    }
                }
            }
            _ = self.run_module(frame, constants).inspect_err(|_| self.leaves_a_gap());
        }
        let (net, map) = (replace(&mut self.draft.net, draft), &mut self.draft.map);
        for source in map.places.iter().chain(&map.transitions) {
            map.symbols[map.declarations[source.declaration].symbol].nodes.pop();
        }
        map.modules[module].alone = self.trial.take().filter(|trial| !trial.has_gap).and_then(|_| net.build().ok());
        (map.places, map.transitions, map.parts) = sources;
        (self.draft.stated, self.slopes, self.misuse) = found;
    }

    /// Whether a module is being checked without a caller.
    pub(super) fn stands_alone(&self) -> bool {
        self.trial.is_some()
    }

    pub(super) fn leaves_a_gap(&mut self) {
        self.trial.iter_mut().for_each(|trial| trial.has_gap = true);
    }
}
