//! The names in `import`, `enum`, `module` and `part`.

use super::Resolver;
use crate::petri::lexer::unquote;
use crate::petri::names::{Need, noun};
use crate::petri::tree::{Enum, Expr, ExprForm, Form, Module, Part, Statement};
use crate::words::quote;
use crate::{Code, Problem, Span, SymbolId, SymbolKind};

impl Resolver<'_, '_> {
    /// The modules come last, since they see all of their file's constants.
    pub(super) fn file(&mut self, file: usize, statements: &mut [Statement]) {
        (self.file, self.module) = (file, None);
        self.names.enter(file, None);
        self.statements(statements, self.files.all[file].range.end);
        let first = self.names.modules.partition_point(|module| module.home.0 < file);
        for id in (first..self.names.modules.len())
            .take_while(|&id| self.names.modules[id].home.0 == file)
            .collect::<Vec<_>>()
        {
            let Statement { span, form: Form::Module(module) } = &mut statements[self.names.modules[id].home.1] else {
                continue;
            };
            self.module(id, module, *span);
        }
    }

    pub(super) fn import(&mut self, path: Span) {
        let links = &self.files.all[self.file].links;
        let link = links.binary_search_by_key(&path, |&(span, _)| span).map(|found| &links[found].1);
        let problem = match link {
            _ if !self.is_top_level() => {
                Some(Problem::error(Code::Syntax, self.statement, "`import` belongs outside every block"))
            }
            Ok(Ok(target)) => self.names.import_clash(*target, path, self.files, self.draft),
            Ok(Err(refusal)) => Some(refusal.clone()),
            Err(_) => {
                let mended = format!("\"{}.petri\"", unquote(&self.text[path.range()]));
                let message = format!("the path goes in double quotes, as in {}", quote(&format!("import {mended}")));
                Some(Problem::error(Code::Syntax, path, message).with_replacement(&mended))
            }
        };
        problem.into_iter().for_each(|problem| self.draft.problems.push(problem));
    }

    pub(super) fn enumeration(&mut self, Enum { name, members }: &mut Enum, end: usize) {
        let (whole, word) = (self.statement, name.name.word);
        let scope = Span::new(whole.end, end);
        let symbol = self.declare(name, whole, |this| this.names.bind(word, SymbolKind::Enum, scope, this.draft));
        self.draft.map.symbols[symbol].indices = 1;
        self.draft.map.declarations[name.declaration].value = members.first().map(|first| first.name.word.to(whole));
        for (member, value) in members.iter_mut().zip(0..) {
            let word = member.name.word;
            let symbol =
                self.declare(member, whole, |this| this.names.bind(word, SymbolKind::Member, scope, this.draft));
            // A setting such as `slots[saw]` needs the number before anything runs.
            let symbol = &mut self.draft.map.symbols[symbol];
            (symbol.value, symbol.range) = (Some(crate::Value::Number(value)), Some((value, value)));
        }
    }

    fn module(&mut self, id: usize, module: &mut Module, whole: Span) {
        let (symbol, word) = (self.names.modules[id].symbol, module.name.name.word);
        if let Some(rival) = self.names.rival_module(id, word, self.draft) {
            let message = format!("{} is already the name of a module", quote(&self.draft.map.symbols[symbol].name));
            self.draft
                .problems
                .push(Problem::error(Code::Duplicate, word, message).with_related(rival, "declared here"));
        }
        self.declare(&mut module.name, whole, |_| symbol);
        self.module = Some(id);
        self.names.enter(self.file, self.module);
        let (depth, first_local) = (self.names.depth(), self.draft.map.symbols.len());
        for (kind, item) in &mut module.parameters {
            let (kind, word) = (*kind, item.name.word);
            let node = self.names.node(word, kind).filter(|_| kind != SymbolKind::Constant);
            let is_first = node.is_none_or(|node| self.draft.map.symbols[node].declarations.is_empty());
            let symbol =
                self.declare(item, word, |this| node.unwrap_or_else(|| this.names.bind(word, kind, whole, this.draft)));
            let other = if kind == SymbolKind::Place { SymbolKind::Transition } else { SymbolKind::Place };
            let namesake = node.and_then(|_| self.names.node(word, other));
            if !is_first || namesake.is_some() {
                self.error(
                    Code::Duplicate,
                    word,
                    format!("the module has two things called {}", quote(&self.draft.map.symbols[symbol].name)),
                );
            } else if let Some(problem) = node.and_then(|_| self.names.clash(word, kind, self.draft)) {
                self.draft.problems.push(problem);
            }
            self.draft.map.modules[id].parameters.push(symbol);
        }
        self.statements(&mut module.body.statements, module.body.end);
        self.names.unwind(depth);
        self.names.modules[id].locals = first_local..self.draft.map.symbols.len();
        self.module = None;
        self.names.enter(self.file, None);
    }

    /// A module cannot declare a place that it is given.
    pub(super) fn refuse_parameter(&mut self, symbol: SymbolId, word: Span) {
        let map = &self.draft.map;
        if self.module.is_some_and(|module| map.modules[module].parameters.contains(&symbol)) {
            let symbol = &map.symbols[symbol];
            let message =
                format!("{} is a parameter, and so the caller's place, which the caller declares", quote(&symbol.name));
            let parameter = map.declarations[symbol.declarations[0]].span;
            self.draft
                .problems
                .push(Problem::error(Code::Duplicate, word, message).with_related(parameter, "declared here"));
        }
    }

    pub(super) fn part(&mut self, part: &mut Part) {
        self.node(&mut part.item, SymbolKind::Part);
        let (word, found) = (part.module.word, self.names.module(part.module.word));
        let end = part.arguments.last().map_or(word.end, |last| last.span.end);
        let closed = self.text[end..self.statement.end]
            .find(')')
            .filter(|_| self.text[word.end..].trim_start().starts_with('('));
        self.draft.map.declarations[part.item.declaration].value =
            Some(Span::new(word.start, closed.map_or(end, |at| end + at + 1)));
        let Some(id) = found else {
            if !self.names.is_partial() && self.draft.problems.wants(word) {
                let problem = self.names.missing_module(word);
                self.draft.problems.push(problem);
            }
            return part.arguments.iter_mut().for_each(|argument| self.stray_argument(argument));
        };
        let module = &self.names.modules[id];
        let (symbol, parameters, is_broken) = (module.symbol, module.parameters.clone(), module.is_broken);
        self.occurs(&mut part.module, symbol, false);
        if is_broken || parameters.len() != part.arguments.len() {
            if !is_broken {
                self.miscount(symbol, word, &parameters, part.arguments.len());
            }
            return part.arguments.iter_mut().for_each(|argument| self.stray_argument(argument));
        }
        part.made_of = Some(id);
        for (argument, parameter) in part.arguments.iter_mut().zip(parameters) {
            self.argument(argument, parameter);
        }
    }

    fn miscount(&mut self, module: SymbolId, word: Span, parameters: &[(SymbolKind, Span)], given: usize) {
        let names: Vec<_> = parameters.iter().map(|(_, name)| &self.text[name.range()]).collect();
        let takes = match names.len() {
            0 => "no arguments".to_owned(),
            count => format!("{count} argument{}, {}", if count == 1 { "" } else { "s" }, quote(&names.join(", "))),
        };
        let message = format!("{} takes {takes}, but is given {given}", quote(&self.draft.map.symbols[module].name));
        let problem = Problem::error(Code::Undeclared, word, message);
        let declared = parameters.first().zip(parameters.last()).map(|(first, last)| first.1.to(last.1));
        self.draft
            .problems
            .push(declared.into_iter().fold(problem, |problem, span| problem.with_related(span, "its parameters")));
    }

    fn argument(&mut self, argument: &mut Expr, (kind, parameter): (SymbolKind, Span)) {
        match &mut argument.form {
            _ if kind == SymbolKind::Constant => self.number(argument, Need::Number),
            ExprForm::Ref(name) => {
                self.reference(name, if kind == SymbolKind::Place { Need::Place } else { Need::Transition })
            }
            _ => {
                let [given, wanted] = [argument.span, parameter].map(|span| quote(&self.text[span.range()]));
                let problem = Problem::error(
                    Code::Undeclared,
                    argument.span,
                    format!("{wanted} takes {}, but is given {given}", noun(kind)),
                );
                self.draft.problems.push(problem.with_related(parameter, "declared here"));
            }
        }
    }

    /// Without its parameter an argument may be of any kind, and is resolved for the editor's sake.
    fn stray_argument(&mut self, argument: &mut Expr) {
        let ExprForm::Ref(name) = &mut argument.form else { return };
        let need =
            [Need::Either, Need::Transition].into_iter().find(|&need| self.names.find_whole(name, need).is_some());
        need.into_iter().for_each(|need| self.reference(name, need));
    }
}
