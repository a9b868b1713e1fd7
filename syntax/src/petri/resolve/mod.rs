//! Ties each name to its symbol, in the order of the text, whether or not its block ever runs.

mod claims;
mod parts;
mod references;

use rustc_hash::FxHashSet;

use super::files::Files;
use super::lexer::unquote;
use super::names::{Names, Need};
use super::parser::Parsed;
use super::tree::{Block, Expr, ExprForm, Form, Item, Range, Ref, Statement, Term, Transition};
use crate::draft::Draft;
use crate::words::quote;
use crate::{Code, Occurrence, Problem, SourceMap, Span, SymbolId, SymbolKind};

pub(super) fn resolve<'a>(files: &'a Files, parsed: &mut [Parsed], names: Names<'a>, draft: &mut Draft) -> Names<'a> {
    let (text, (statement, outermost, vague)) = (&*files.text, Default::default());
    let mut resolver = Resolver {
        text,
        files,
        file: 0,
        module: None,
        names,
        draft,
        statement,
        outermost,
        sums: 0,
        has_name: false,
        vague,
    };
    for &file in &files.order {
        resolver.file(file, &mut parsed[file].statements);
    }
    let Resolver { names, draft, .. } = resolver;
    for symbol in names.imported() {
        let symbol = &mut draft.map.symbols[symbol];
        symbol.settable = symbol.kind == SymbolKind::Constant;
    }
    names
}

/// How many indices a constant's value takes, as far as its text tells.
fn depth(value: &Expr, map: &SourceMap) -> usize {
    match &value.form {
        ExprForm::Table(entries) => 1 + entries.iter().map(|entry| depth(entry, map)).max().unwrap_or(0),
        ExprForm::Ref(Ref { occurrence: Some(occurrence), indices, .. }) => {
            map.symbols[map.occurrences[*occurrence].symbol].indices.saturating_sub(indices.len())
        }
        _ => 0,
    }
}

struct Resolver<'a, 'd> {
    text: &'a str,
    files: &'a Files<'a>,
    file: usize,
    module: Option<usize>,
    names: Names<'a>,
    draft: &'d mut Draft,
    statement: Span,
    /// The start of the outermost statement that holds this one, in its module or file.
    outermost: usize,
    sums: usize,
    has_name: bool,
    /// The `let`s that an error keeps from being known as a sum or as a formula. No use of them draws another.
    vague: FxHashSet<SymbolId>,
}

impl Resolver<'_, '_> {
    fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.draft.problems.push(Problem::error(code, span, message));
    }

    fn is_top_level(&self) -> bool {
        self.names.blocks == 0 && self.module.is_none()
    }

    fn statements(&mut self, statements: &mut [Statement], end: usize) {
        let depth = self.names.depth();
        for statement in statements {
            self.statement = statement.span;
            if self.names.blocks == 0 {
                self.outermost = statement.span.start;
            }
            self.form(&mut statement.form, end);
        }
        self.names.unwind(depth);
    }

    fn block(&mut self, block: &mut Block) {
        self.names.blocks += 1;
        self.statements(&mut block.statements, block.end);
        self.names.blocks -= 1;
    }

    fn form(&mut self, form: &mut Form, end: usize) {
        match form {
            Form::Net(name) => self.net(*name),
            Form::Constants(items) => items.iter_mut().for_each(|item| self.constant(item, end)),
            Form::Places(items) => items.iter_mut().for_each(|item| self.node(item, SymbolKind::Place)),
            Form::Transition(transition) => self.transition(transition),
            Form::For(range, body) => self.within(range, self.statement, |resolver| resolver.block(body)),
            Form::If(condition, then, otherwise) => {
                self.condition(condition, Need::Number);
                [Some(then), otherwise.as_mut()].into_iter().flatten().for_each(|block| self.block(block));
            }
            Form::AboutRuns(statement) => self.about_runs(statement, end),
            Form::Import(path) => self.import(*path),
            Form::Enum(enumeration) => self.enumeration(enumeration, end),
            Form::Parts(parts) => parts.iter_mut().for_each(|part| self.part(part)),
            Form::Module(_) if self.is_top_level() => {}
            Form::Module(module) => {
                self.error(Code::Syntax, module.name.name.word, "a module belongs outside every block")
            }
            Form::Broken(names, body) => self.broken(names, body, end),
        }
    }

    fn net(&mut self, name: Span) {
        if !self.is_top_level() {
            self.error(Code::Syntax, self.statement, "`net` belongs outside every block");
        } else if self.file > 0 {
            // The net of an imported file stays behind, and so does its name.
        } else if std::mem::replace(&mut self.has_name, true) {
            let problem = Problem::error(Code::Duplicate, self.statement, "the net already has a name");
            self.draft.problems.push(problem.with_related(self.draft.map.header, "named here"));
        } else {
            self.draft.net.name = unquote(&self.text[name.range()]).into_owned();
            self.draft.map.header = self.statement;
        }
    }

    fn occurs(&mut self, name: &mut Ref, symbol: SymbolId, is_declaration: bool) {
        let occurrences = &mut self.draft.map.occurrences;
        name.occurrence = Some(occurrences.len());
        occurrences.push(Occurrence {
            span: name.word,
            reference: name.span,
            symbol,
            is_declaration,
            nodes: Vec::new(),
        });
    }

    /// Resolves the indices and the value of a declared name, and then makes its symbol, which they must not see.
    fn declare(&mut self, item: &mut Item, statement: Span, symbol: impl FnOnce(&mut Self) -> SymbolId) -> SymbolId {
        let own = self.draft.map.occurrences.len();
        self.occurs(&mut item.name, 0, true);
        item.name.indices.iter_mut().for_each(|index| self.number(index, Need::Number));
        let first_in_value = self.draft.map.occurrences.len();
        item.value.iter_mut().for_each(|value| self.number(value, Need::Number));
        let symbol = symbol(self);
        item.declaration = self.draft.declare(symbol, item.name.span, statement);
        let map = &mut self.draft.map;
        map.occurrences[own].symbol = symbol;
        let (declaration, mut seen) = (&mut map.declarations[item.declaration], FxHashSet::default());
        declaration.value = item.value.as_ref().map(|value| value.span);
        let named = map.occurrences[first_in_value..].iter().map(|occurrence| occurrence.symbol);
        declaration.constants = named.filter(|&constant| seen.insert(constant)).collect();
        if map.symbols[symbol].declarations.len() == 1 {
            let value = item.value.as_ref().filter(|_| map.symbols[symbol].kind == SymbolKind::Constant);
            map.symbols[symbol].indices = item.name.index_count() + value.map_or(0, |value| depth(value, map));
        }
        symbol
    }

    fn constant(&mut self, item: &mut Item, end: usize) {
        let word = item.name.word;
        let scope = Span::new(item.value.as_ref().map_or(word.end, |value| value.span.end), end);
        let bind = |this: &mut Self| this.names.bind(word, SymbolKind::Constant, scope, this.draft);
        let symbol = self.declare(item, self.statement, bind);
        self.draft.map.symbols[symbol].settable = self.is_top_level() && self.file == 0;
    }

    fn node(&mut self, item: &mut Item, kind: SymbolKind) {
        let Some(symbol) = self.names.node(item.name.word, kind) else { return };
        if let Some(problem) = self.names.clash(item.name.word, kind, self.draft) {
            self.draft.problems.push(problem);
        } else if kind == SymbolKind::Place && self.module.is_some() {
            self.refuse_parameter(symbol, item.name.word);
        }
        self.declare(item, self.statement, |_| symbol);
    }

    fn within(&mut self, range: &mut Range, whole: Span, body: impl FnOnce(&mut Self)) {
        let (depth, values, Range { variable, from, to, filter }) = (self.names.depth(), range.values(), range);
        let word = variable.name.word;
        self.declare(variable, whole, |this| {
            this.number(from, Need::Number);
            match to {
                Some(to) => this.number(to, Need::Number),
                None if matches!(from.form, ExprForm::Ref(_)) => {}
                None => {
                    this.error(Code::Syntax, values, "a range is written `0..n`, or is the name of an enum or a table")
                }
            }
            this.names.bind(word, SymbolKind::Variable, Span::new(values.end, whole.end), this.draft)
        });
        filter.iter_mut().for_each(|filter| self.condition(filter, Need::Number));
        body(self);
        self.names.unwind(depth);
    }

    fn broken(&mut self, names: &[(Span, Option<SymbolKind>)], body: &mut Block, end: usize) {
        let (whole, mut variables_from) = (self.statement, None);
        for &(word, kind) in names {
            let item = &mut Item::new(Ref::plain(word), None);
            let known = self.names.find(word, Need::Either).or_else(|| self.names.find(word, Need::Transition));
            match (kind, known) {
                (Some(kind @ (SymbolKind::Place | SymbolKind::Transition | SymbolKind::Part)), _) => {
                    self.names
                        .node(word, kind)
                        .into_iter()
                        .for_each(|symbol| _ = self.declare(item, whole, |_| symbol));
                }
                (_, Some(symbol)) => self.occurs(&mut item.name, symbol, false),
                (Some(SymbolKind::Constant), None) => self.constant(item, end),
                (Some(kind @ SymbolKind::Sum), None) => {
                    let scope = Span::new(whole.end, end);
                    let symbol = self.declare(item, whole, |this| this.names.bind(word, kind, scope, this.draft));
                    self.vague.insert(symbol);
                }
                (Some(kind), None) => {
                    variables_from.get_or_insert(self.names.depth());
                    let scope = Span::new(word.end, whole.end);
                    self.declare(item, whole, |this| this.names.bind(word, kind, scope, this.draft));
                }
                (None, None) => {}
            }
        }
        self.block(body);
        self.names.unwind(variables_from.unwrap_or(self.names.depth()));
    }

    fn transition(&mut self, transition: &mut Transition) {
        let Transition { item, inputs, arrow, outputs, guards, .. } = transition;
        self.node(item, SymbolKind::Transition);
        let span = |terms: &[Term], empty| {
            terms.first().zip(terms.last()).map_or(Span::at(empty), |(a, b)| a.span().to(b.span()))
        };
        self.draft.map.declarations[item.declaration].sides =
            Some([span(inputs, arrow.start), span(outputs, arrow.end)]);
        inputs.iter_mut().chain(outputs).for_each(|term| self.term(term));
        for guard in guards {
            self.reference(&mut guard.place, Need::Place);
            self.number(&mut guard.weight, Need::Number);
        }
    }

    fn term(&mut self, term: &mut Term) {
        let whole = term.span();
        match term {
            Term::Sum(_, range, terms) => {
                self.sum(range, whole, |this| terms.iter_mut().for_each(|term| this.term(term)))
            }
            Term::Arc { weights, place } => match (&mut weights[..], &mut place.form) {
                (weights, ExprForm::Ref(name)) if name.span == place.span && !self.is_reversed(weights, name) => {
                    weights.iter_mut().for_each(|weight| self.number(weight, Need::Number));
                    self.reference(name, Need::Place);
                }
                ([first @ Expr { form: ExprForm::Ref(_), .. }], _) => {
                    let mended = format!("{}*{}", &self.text[place.span.range()], &self.text[first.span.range()]);
                    let message = format!("the weight comes before the place: {}", quote(&mended));
                    self.draft.problems.push(Problem::error(Code::Syntax, whole, message).with_replacement(&mended));
                }
                _ => {
                    let message = format!("expected a place, found {}", quote(&self.text[place.span.range()]));
                    self.error(Code::Syntax, place.span, message);
                }
            },
        }
    }

    /// Whether a term is a place times a constant.
    fn is_reversed(&self, weights: &[Expr], last: &Ref) -> bool {
        let is = |name: &Ref, need, other| {
            self.names.find_whole(name, need).is_some() && self.names.find_whole(name, other).is_none()
        };
        matches!(weights, [Expr { form: ExprForm::Ref(first), .. }] if is(first, Need::Place, Need::Number) && is(last, Need::Number, Need::Place))
    }

    fn sum(&mut self, range: &mut Range, whole: Span, body: impl FnOnce(&mut Self)) {
        self.sums += 1;
        self.within(range, whole, body);
        self.sums -= 1;
    }

    fn number(&mut self, expr: &mut Expr, need: Need) {
        match &mut expr.form {
            ExprForm::Number(digits, value) => {
                let written = &self.text[digits.range()];
                let append = |value: i64, digit: u8| value.checked_mul(10)?.checked_add((digit - b'0').into());
                *value = written.bytes().filter(u8::is_ascii_digit).try_fold(0, append);
                if value.is_none() {
                    self.error(Code::OutOfRange, *digits, format!("{} is more than 2^63 - 1", quote(written)));
                }
            }
            ExprForm::Ref(name) => {
                self.reference(name, need);
                self.check_is_number(name);
            }
            ExprForm::Negate(inner) => self.number(inner, need),
            ExprForm::Chain(first, rest) => {
                self.number(first, need);
                rest.iter_mut().for_each(|(_, operand)| self.number(operand, need));
            }
            ExprForm::Sum(range, body) => self.sum(range, expr.span, |this| this.number(body, need)),
            ExprForm::Table(entries) => entries.iter_mut().for_each(|entry| self.number(entry, need)),
            ExprForm::Call(word, arguments) => {
                if matches!(&self.text[word.range()], "len" | "abs") && arguments.len() > 1 {
                    self.error(Code::Syntax, *word, format!("`{}` takes one argument", &self.text[word.range()]));
                }
                arguments.iter_mut().for_each(|argument| self.number(argument, Need::Number));
            }
            ExprForm::CallOver(word, range, body) => {
                if matches!(&self.text[word.range()], "len" | "abs") {
                    self.error(Code::Syntax, *word, format!("`{}` takes no range", &self.text[word.range()]));
                }
                self.sum(range, expr.span, |this| this.number(body, Need::Number));
            }
            _ => self.error(Code::Syntax, expr.span, "expected a number, found a condition"),
        }
    }

    fn condition(&mut self, expr: &mut Expr, need: Need) {
        match &mut expr.form {
            ExprForm::Compare(_, sides) => sides.iter_mut().for_each(|side| self.number(side, need)),
            ExprForm::Not(inner) => self.condition(inner, need),
            ExprForm::All(parts) | ExprForm::Any(parts) => parts.iter_mut().for_each(|part| self.condition(part, need)),
            _ => {
                let example = quote(&format!("{} >= 1", &self.text[expr.span.range()]));
                self.error(Code::Syntax, expr.span, format!("expected a comparison, such as {example}"));
                self.number(expr, need);
            }
        }
    }
}
