//! Runs a module for each of its parts.
//!
//! A node's name is all that ties a part to the rest. Its own names get its prefix, and a parameter stands for the name
//! of its argument. So an argument may be declared later, lie in another part, or be a whole family such as `fork`.

use petrel_net::{Node, TransitionId};
use rustc_hash::FxHashMap;

use super::held::Held;
use super::{Evaluator, Failed, Outcome};
use crate::petri::tree::{self, Expr, ExprForm, Ref};
use crate::words::quote;
use crate::{Code, Part, Problem, Span, SymbolId, SymbolKind, limits};

/// How many of the `part` lines around an error it points to.
const MOST_PART_LINES: usize = 3;

/// A part that is running.
pub(super) struct Frame {
    pub module: usize,
    /// Its position in the map. A module that is checked alone has none.
    pub part: Option<usize>,
    /// Its name and a dot.
    pub prefix: String,
    /// The name that each place or transition among the parameters stands for. `None` after an error.
    pub arguments: FxHashMap<SymbolId, Option<String>>,
}

impl Evaluator<'_, '_> {
    pub(super) fn part(&mut self, part: &tree::Part) {
        if self.try_part(part).is_err() {
            self.leaves_a_gap();
            self.symbol(&part.item.name).into_iter().for_each(|symbol| self.incomplete[symbol] = true);
        }
    }

    fn try_part(&mut self, written: &tree::Part) -> Outcome<()> {
        let (module, span) = (written.made_of.ok_or(Failed)?, written.item.name.span);
        if self.frames.len() >= limits::NESTING {
            return Err(self.endless(module, span));
        }
        self.spend(16 + 4 * (self.turn.len() + written.arguments.len()), span)?;
        self.spell_out(&written.item.name)?;
        let prefix = format!("{}.", self.name);
        let part = if self.connecting {
            let known = self.parts.get(&self.name).copied();
            known.filter(|&part| self.draft.map.parts[part].declaration == written.item.declaration).ok_or(Failed)?
        } else {
            self.declare_part(written, module)?
        };
        let (mut arguments, mut constants) = (FxHashMap::default(), Vec::new());
        for (argument, parameter) in written.arguments.iter().zip(self.draft.map.modules[module].parameters.clone()) {
            match self.draft.map.symbols[parameter].kind {
                SymbolKind::Constant => constants.push((parameter, self.held(argument).unwrap_or_default())),
                kind => _ = arguments.insert(parameter, self.node_argument(argument, kind).ok()),
            }
        }
        let outcome = self.run_module(Frame { module, part: Some(part), prefix, arguments }, constants);
        let map = &mut self.draft.map;
        if self.connecting {
            map.parts[part].joined.sort_unstable();
            map.parts[part].joined.dedup();
        } else {
            (map.parts[part].places.end, map.parts[part].transitions.end) = (map.places.len(), map.transitions.len());
        }
        outcome
    }

    fn endless(&mut self, module: usize, span: Span) -> Failed {
        let mut limit = Problem::limit(span, limits::NESTING, "nested parts");
        if self.frames.iter().any(|frame| frame.module == module) {
            let name = quote(&self.draft.map.symbols[self.draft.map.modules[module].symbol].name);
            limit.message =
                format!("{name} is a part of itself, and no `if` ends that within {} levels", limits::NESTING);
        }
        // The name of a part so deep would say nothing.
        self.report(limit);
        self.operations = usize::MAX;
        Failed
    }

    /// The part is called `self.name`.
    fn declare_part(&mut self, written: &tree::Part, module: usize) -> Outcome<usize> {
        let (own_span, map) = (written.item.name.span, &self.draft.map);
        if let Some(&earlier) = self.parts.get(&self.name) {
            let (name, earlier) = (quote(&self.name), map.declarations[map.parts[earlier].declaration].span);
            let error = |message| Problem::error(Code::Duplicate, own_span, message);
            self.report(if earlier == own_span {
                error(format!("{name} is declared in more than one turn; give it an index that differs in each"))
            } else {
                error(format!("{name} is already the name of a part")).with_related(earlier, "declared here")
            });
            return Err(Failed);
        } else if map.parts.len() >= limits::PARTS {
            return Err(self.stop(Problem::limit(own_span, limits::PARTS, "parts")));
        }
        self.draft.count_name(&self.name, own_span).map_err(|limit| self.stop(limit))?;
        let (map, is_own) = (&self.draft.map, self.files.is_own(own_span));
        let part = Part {
            name: self.name.clone(),
            module,
            parent: self.frames.last().and_then(|frame| frame.part),
            declaration: written.item.declaration,
            span: self.own_span(own_span),
            turn: self.turn.clone(),
            arguments: written.arguments.iter().filter(|_| is_own).map(|argument| argument.span).collect(),
            places: map.places.len()..map.places.len(),
            transitions: map.transitions.len()..map.transitions.len(),
            joined: Vec::new(),
        };
        self.parts.insert(self.name.clone(), map.parts.len());
        self.draft.map.parts.push(part);
        Ok(self.draft.map.parts.len() - 1)
    }

    /// The name of a node or a family of nodes. Whether there is one shows in the second run.
    fn node_argument(&mut self, argument: &Expr, kind: SymbolKind) -> Outcome<String> {
        let ExprForm::Ref(name) = &argument.form else { return Err(Failed) };
        self.symbol(name)?;
        let found = self.find(name, kind)?;
        match found.filter(|node| matches!(node, Node::Place(_)) == (kind == SymbolKind::Place)) {
            _ if !self.connecting => {}
            Some(node) => self.stands_for(name, node),
            None if self.is_family(kind) || self.stands_alone() && self.argument(name).is_some() => {}
            None => return Err(self.undeclared(name, kind, found)),
        }
        Ok(self.name.clone())
    }

    /// Whether `self.name` with more indices is a node of that kind.
    fn is_family(&mut self, kind: SymbolKind) -> bool {
        let families = self.families.take().unwrap_or_else(|| {
            let map = self.net_map();
            let sources = [(SymbolKind::Place, &map.places), (SymbolKind::Transition, &map.transitions)];
            let names = sources.into_iter().flat_map(|(kind, all)| all.iter().map(move |source| (kind, &source.name)));
            let families = names.flat_map(|(kind, name)| {
                let brackets = name.rmatch_indices('[').map(|(at, _)| at).take(limits::NESTING);
                brackets.take_while(|&at| !name[at..].contains('.')).map(move |at| (kind, name[..at].to_owned()))
            });
            families.collect()
        });
        self.families.insert(families).contains(&(kind, self.name.clone()))
    }

    pub(super) fn run_module(&mut self, frame: Frame, constants: Vec<(SymbolId, Held)>) -> Outcome<()> {
        let module = &self.names.modules[frame.module];
        let (body, locals) = (module.body(self.parsed), module.locals.clone());
        // A module that is a part of itself needs its constants and `let`s back after the inner part.
        let is_running = self.frames.iter().any(|outer| outer.module == frame.module);
        let kept: Vec<_> = locals
            .filter(|_| is_running)
            .map(|id| (id, self.values[id].clone(), self.definitions.remove(&id)))
            .collect();
        constants.into_iter().for_each(|(parameter, held)| self.assign(parameter, held));
        let turn = std::mem::take(&mut self.turn);
        self.frames.push(frame);
        let start = body.first().map_or(Span::default(), |first| Span::at(first.span.start));
        let outcome = self.spend(kept.len(), start).and_then(|()| self.run(body));
        self.frames.pop();
        self.turn = turn;
        for (id, held, definition) in kept {
            self.values[id] = held;
            self.definitions.extend(definition.map(|definition| (id, definition)));
        }
        outcome
    }

    /// For a parameter of the running part, the name of its argument, unless that has an error.
    #[inline]
    pub(super) fn argument(&self, name: &Ref) -> Option<Option<&String>> {
        self.frames.last()?.arguments.get(&self.symbol(name).ok()?).map(Option::as_ref)
    }

    pub(super) fn running_part(&self) -> Option<&Part> {
        self.frames.last()?.part.map(|part| &self.draft.map.parts[part])
    }

    /// The transitions that `fair all` speaks of: in a module, those of the part and those that it is given.
    pub(super) fn transitions_in_sight(&mut self, word: Span) -> Outcome<Vec<TransitionId>> {
        let all = &self.net_map().transitions;
        let Some((frame, part)) = self.frames.last().zip(self.running_part()) else {
            return Ok((0..all.len()).collect());
        };
        let is_transition = |parameter: &SymbolId| self.draft.map.symbols[*parameter].kind == SymbolKind::Transition;
        let given: Vec<_> = frame
            .arguments
            .iter()
            .filter(|(parameter, _)| is_transition(parameter))
            .flat_map(|(_, name)| name)
            .collect();
        let single = |name: &&String| match self.nodes.named(None, name) {
            Some(Node::Transition(id)) => Some(id),
            _ => None,
        };
        if let Some(mut found) =
            given.iter().map(single).collect::<Option<Vec<_>>>().filter(|_| self.settings.outside.is_none())
        {
            found.extend(part.transitions.clone());
            found.sort_unstable();
            return Ok(found);
        }
        let is_given = |name: &str| {
            let mut rests = given.iter().filter_map(|given| name.strip_prefix(given.as_str()));
            rests.any(|rest| rest.is_empty() || rest.starts_with('['))
        };
        let found =
            (0..all.len()).filter(|&id| all[id].name.starts_with(&frame.prefix) || is_given(&all[id].name)).collect();
        self.spend(all.len() / 8, word).map(|()| found)
    }

    /// The span itself, or for one in an imported file the nearest `part` line of the text's own.
    pub(super) fn own_span(&self, span: Span) -> Span {
        self.running_part().filter(|_| !self.files.is_own(span)).map_or(span, |part| part.span)
    }

    /// `in at[saw]`.
    pub(super) fn part_words(&self) -> Option<String> {
        self.running_part().map(|part| format!("in {}", quote(&part.name).trim_matches('`')))
    }

    pub(super) fn report(&mut self, problem: Problem) {
        let problem = self.with_part_lines(problem);
        self.draft.problems.push(problem);
    }

    /// Points to the nearest `part` lines around the running statement, and always to one in the text's own file.
    pub(super) fn with_part_lines(&self, problem: Problem) -> Problem {
        let map = &self.draft.map;
        let (mut lines, mut context) = (vec![problem.span], Vec::new());
        for part in self.frames.iter().rev().filter_map(|frame| frame.part).map(|part| &map.parts[part]) {
            let line = map.declarations[part.declaration].span;
            let is_first_own = self.files.is_own(line) && !lines.iter().any(|&line| self.files.is_own(line));
            if !lines.contains(&line) && (lines.len() <= MOST_PART_LINES || is_first_own) {
                lines.push(line);
                context.push((line.into(), format!("in the part {}", quote(&part.name))));
            }
        }
        problem.with_context(context)
    }
}
