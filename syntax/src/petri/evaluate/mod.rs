//! Runs the statements twice: once to make the nodes, and once for the arcs and claims, which may name later places.

mod claims;
mod constants;
mod exports;
mod expressions;
mod formulas;
mod functions;
mod held;
mod horizon;
mod nodes;
mod number;
mod parts;
mod register;
mod spelling;
mod sums;
mod unused;

use std::fmt::Display;
use std::sync::Arc;

use petrel_net::PlaceId;
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::constants::Target;
pub(crate) use self::exports::{Export, Exports};
pub(crate) use self::held::Held;
use self::horizon::Horizon;
use self::parts::Frame;
use self::register::Register;
use self::sums::Linear;
use super::files::Files;
use super::names::Names;
use super::parser::Parsed;
use super::tree::{Form, Ref, Statement};
use crate::claims::{Directory, Tree};
use crate::draft::Draft;
use crate::words::quote;
use crate::{Code, Computed, Problem, SourceMap, Span, SymbolId, SymbolKind, Value, limits};

/// Each part may nest blocks anew, and all of that is on the stack at once.
const MOST_DEPTH: usize = 4 * limits::NESTING;

/// The cause has been reported, or is a parameter that has no value.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Failed;

type Outcome<T> = Result<T, Failed>;

/// What the caller changes or asks about the top-level constants.
#[derive(Default)]
pub(super) struct Settings<'a> {
    /// For each constant, its changes in order: the indices of an entry, or none for the whole, and the new value.
    pub values: FxHashMap<SymbolId, Vec<(Vec<usize>, &'a Value)>>,
    pub tracked: Option<Target>,
    pub outside: Option<Outside<'a>>,
    /// The values of the symbols that earlier texts declare.
    pub inherited: Vec<(SymbolId, &'a Export)>,
    pub wants_exports: bool,
}

/// For a text that only has claims: which of them it is, and the net that it speaks of.
#[derive(Clone, Copy)]
pub(crate) struct Outside<'a> {
    pub origin: usize,
    pub directory: &'a Directory<'a>,
}

/// The value of a `let`.
#[derive(Clone)]
enum Definition {
    Sum(Linear),
    Formula(Tree),
}

#[derive(Default)]
pub(super) struct Evaluated {
    pub exports: Exports,
    /// The places whose tokens move with the tracked constant, and by how much.
    pub slopes: Vec<(PlaceId, i64)>,
    /// The first spot where that constant does more.
    pub misuse: Option<Problem>,
    pub horizon: Horizon,
}

pub(super) fn evaluate(
    files: &Files,
    parsed: &[Parsed],
    names: &Names,
    settings: &Settings,
    draft: &mut Draft,
) -> Evaluated {
    let (text, statements) = (&*files.text, &parsed[0].statements);
    let (symbols, nodes) = (draft.map.symbols.len(), Register::new(text, names, &draft.map));
    let mut evaluator = Evaluator {
        text,
        files,
        parsed,
        names,
        settings,
        draft,
        connecting: false,
        values: vec![Held::Unknown; symbols],
        incomplete: vec![false; symbols],
        turn: Vec::new(),
        frames: Vec::new(),
        depth: 0,
        parts: FxHashMap::default(),
        families: None,
        trial: None,
        enums: Vec::new(),
        enum_ids: FxHashMap::default(),
        nodes,
        name: String::new(),
        computed: FxHashMap::default(),
        turns_taken: 0,
        operations: 0,
        definitions: FxHashMap::default(),
        claim_names: FxHashMap::default(),
        slopes: Vec::new(),
        misuse: None,
        horizon: Horizon::default(),
    };
    evaluator.inherit();
    evaluator.define_for_modules();
    if evaluator.run(statements).is_ok() {
        (evaluator.connecting, evaluator.turns_taken) = (true, 0);
        _ = evaluator.run(statements);
    }
    let exports = if settings.wants_exports { evaluator.exports(statements) } else { Exports::new() };
    evaluator.check_unused_modules();
    let Evaluator { draft, computed, slopes, misuse, horizon, .. } = evaluator;
    draft.map.computed.extend(computed.into_iter().filter_map(|(span, value)| Some(Computed { span, value: value? })));
    draft.map.computed.sort_unstable_by_key(|computed| computed.span);
    for occurrence in draft.map.occurrences.iter_mut().filter(|occurrence| occurrence.nodes.len() > 1) {
        occurrence.nodes.sort_unstable();
        occurrence.nodes.dedup();
    }
    if names.goes_by_name {
        // Modules are resolved after the statements around them.
        draft.map.occurrences.sort_by_key(|occurrence| occurrence.span);
    }
    Evaluated { exports, slopes, misuse, horizon }
}

struct Evaluator<'a, 'd> {
    text: &'a str,
    files: &'a Files<'a>,
    parsed: &'a [Parsed],
    names: &'a Names<'a>,
    settings: &'a Settings<'a>,
    draft: &'d mut Draft,
    /// Whether this is the second run.
    connecting: bool,
    /// For each symbol, its number or its table.
    values: Vec<Held>,
    /// For each symbol, whether an error kept one of its nodes from being made. A use of it then draws no other.
    incomplete: Vec<bool>,
    /// The loops around the statement that runs, inside its module.
    turn: Vec<(SymbolId, i64)>,
    /// The parts that are running, outermost first.
    frames: Vec<Frame>,
    /// How many blocks and parts are running.
    depth: usize,
    /// The position of each part in the map, by its name.
    parts: FxHashMap<String, usize>,
    /// Each name that gives a node's name with more indices, once a `part` line has asked for one.
    families: Option<FxHashSet<(SymbolKind, String)>>,
    /// While a module is checked without a part.
    trial: Option<unused::Trial>,
    /// The members of each enum. A number knows its enum by a position here.
    enums: Vec<Arc<[String]>>,
    enum_ids: FxHashMap<SymbolId, u32>,
    nodes: Register,
    /// The name that was spelt out last.
    name: String,
    /// `None` where the value differs between turns.
    computed: FxHashMap<Span, Option<i64>>,
    turns_taken: usize,
    operations: usize,
    /// The present value of each `let`, unless it has an error.
    definitions: FxHashMap<SymbolId, Definition>,
    /// Where each claim's name is first given.
    claim_names: FxHashMap<String, Span>,
    slopes: Vec<(PlaceId, i64)>,
    misuse: Option<Problem>,
    horizon: Horizon,
}

impl Evaluator<'_, '_> {
    /// Fails only at a limit.
    fn run(&mut self, statements: &[Statement]) -> Outcome<()> {
        if let Some(first) = statements.first().filter(|_| self.depth > MOST_DEPTH) {
            return Err(self.stop(Problem::limit(first.span, MOST_DEPTH, "nested blocks and parts together")));
        }
        self.depth += 1;
        let outcome = statements.iter().try_for_each(|statement| {
            self.statement(statement);
            self.spend(1, Span::at(statement.span.start))
        });
        self.depth -= 1;
        outcome
    }

    fn statement(&mut self, statement: &Statement) {
        let outcome = match (&statement.form, self.connecting) {
            (Form::Constants(items), _) => return items.iter().for_each(|item| self.define(item)),
            (Form::Enum(enumeration), _) => return self.define_enum(enumeration),
            (Form::Parts(parts), _) => return parts.iter().for_each(|part| self.part(part)),
            // The modules of a text with claims keep their declarations, but the net is another text's.
            (Form::Places(_) | Form::Transition(_), _) if self.settings.outside.is_some() => return,
            (Form::Places(items), false) => return items.iter().for_each(|item| _ = self.declare_place(item)),
            (Form::Transition(transition), false) => self.declare_transition(transition),
            (Form::Transition(transition), true) => return self.connect(transition),
            (Form::AboutRuns(statement), true) => {
                // A claim leaves the net as it is, whatever it does with the tracked constant.
                let before = (self.misuse.take(), self.trial);
                self.about_runs(statement);
                return (self.misuse, self.trial) = before;
            }
            (Form::Net(_) | Form::Import(_) | Form::Module(_) | Form::Places(_) | Form::AboutRuns(_), _) => return,
            (Form::For(range, body), _) => self
                .spend(body.statements.len(), range.variable.name.span)
                .and_then(|()| {
                    self.each_turn(range, if range.filter.is_some() { 0 } else { body.own_nodes() }, &mut |this| {
                        this.run(&body.statements)
                    })
                })
                .map(drop),
            (Form::If(condition, then, otherwise), _) => self.truth(condition).and_then(|holds| {
                let branch = if holds { Some(then) } else { otherwise.as_ref() };
                branch.map_or(Ok(()), |branch| self.run(&branch.statements))
            }),
            (Form::Broken(..), _) => Err(Failed),
        };
        if outcome.is_err() && self.spend(statement.span.range().len() / 4, Span::at(statement.span.start)).is_ok() {
            self.leaves_a_gap();
            let scope = self.frames.last().map_or(0, |frame| self.names.modules[frame.module].scope);
            statement.for_each_declared(&mut |word, kind| {
                let is_node = matches!(kind, SymbolKind::Place | SymbolKind::Transition | SymbolKind::Part);
                let node = is_node.then(|| self.names.node_in(scope, word, kind));
                node.flatten().into_iter().for_each(|symbol| self.incomplete[symbol] = true);
            });
        }
    }

    /// The map that has the net's nodes.
    fn net_map(&self) -> &SourceMap {
        self.settings.outside.map_or(&self.draft.map, |outside| outside.directory.map)
    }

    fn record(&mut self, span: Span, value: i64) {
        if self.trial.is_none() {
            self.computed.entry(span).or_insert(Some(value)).take_if(|known| *known != value);
        }
    }

    fn symbol(&self, name: &Ref) -> Outcome<SymbolId> {
        name.occurrence.map(|occurrence| self.draft.map.occurrences[occurrence].symbol).ok_or(Failed)
    }

    fn spend(&mut self, operations: usize, span: Span) -> Outcome<()> {
        if self.operations > limits::OPERATIONS {
            return Err(Failed);
        }
        self.operations += operations;
        if self.operations > limits::OPERATIONS {
            return Err(self.stop(Problem::limit(span, limits::OPERATIONS, "operations")));
        }
        Ok(())
    }

    /// Reports a limit, and makes all further work fail at once.
    fn stop(&mut self, mut limit: Problem) -> Failed {
        limit.message.extend(self.part_words().map(|part| format!(" ({part})")));
        self.report(limit);
        self.operations = usize::MAX;
        Failed
    }

    /// Reports what is wrong with the text of a span.
    fn fail(&mut self, code: Code, span: Span, fault: impl Display) -> Failed {
        if self.draft.problems.wants(span) {
            let message = format!("{} {fault}{}", quote(&self.text[span.range()]), self.turn_words());
            self.report(Problem::error(code, span, message));
        }
        Failed
    }

    fn misuse(&mut self, span: Span, what: &str) {
        self.horizon.net_changes();
        if let (None, Some(tracked)) = (&self.misuse, &self.settings.tracked) {
            let message = format!("{} {what}", quote(&self.draft.map.symbols[tracked.symbol].name));
            self.misuse = Some(self.with_part_lines(Problem::error(Code::Unsupported, span, message)));
        }
    }
}
