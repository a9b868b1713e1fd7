//! The names of each file and each module, and which of them an import brings.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Names, family, noun};
use crate::draft::{ByName, Draft};
use crate::petri::files::Files;
use crate::petri::lexer::unquote;
use crate::petri::parser::Parsed;
use crate::petri::tree::{self, Form, Statement};
use crate::words::quote;
use crate::{Code, Module, Problem, Span, SymbolId, SymbolKind};

/// The names that a module declares, or a file outside its modules.
#[derive(Default)]
pub(super) struct Scope<'a> {
    /// Each with its first declaration.
    pub places: ByName<'a, (SymbolId, Span)>,
    pub transitions: ByName<'a, (SymbolId, Span)>,
    pub parts: ByName<'a, (SymbolId, Span)>,
    /// The first declaration of every constant, enum and `let`, in reach or not.
    pub constants: FxHashMap<Cow<'a, str>, (Span, SymbolKind)>,
}

impl<'a> Scope<'a> {
    pub fn of_kind(&self, kind: SymbolKind) -> &ByName<'a, (SymbolId, Span)> {
        match kind {
            SymbolKind::Place => &self.places,
            SymbolKind::Transition => &self.transitions,
            _ => &self.parts,
        }
    }

    pub fn node(&self, name: &str) -> Option<(Span, SymbolKind)> {
        let kinds = [SymbolKind::Place, SymbolKind::Transition, SymbolKind::Part];
        kinds.into_iter().find_map(|kind| Some((self.of_kind(kind).get(crate::petri::stem(name))?.1, kind)))
    }
}

/// What a file gives to its modules and to its importers.
#[derive(Default)]
pub(super) struct FileNames<'a> {
    /// Its top-level constants, enums and their members, once they are resolved.
    pub constants: FxHashMap<Cow<'a, str>, SymbolId>,
    pub modules: FxHashMap<Cow<'a, str>, usize>,
    /// The files that it imports, and those that come with them.
    direct: Vec<usize>,
    indirect: Vec<usize>,
    /// Whether an import has failed, so that a missing name may well be in that file.
    is_partial: bool,
}

pub(in crate::petri) struct ModuleNames {
    pub symbol: SymbolId,
    pub scope: usize,
    /// Its file, and its position among that file's statements.
    pub home: (usize, usize),
    pub parameters: Vec<(SymbolKind, Span)>,
    pub is_broken: bool,
    /// The symbols of its constants, variables and `let`s, once it is resolved.
    pub locals: std::ops::Range<SymbolId>,
}

impl<'a> Names<'a> {
    /// Makes a symbol of each module, part, place and transition, as they can be used before their declarations.
    pub fn collect(files: &'a Files, parsed: &[Parsed], draft: &mut Draft) -> Self {
        let mut names = Self { text: &files.text, ..Self::default() };
        names.scopes.resize_with(parsed.len(), Scope::default);
        names.files.resize_with(parsed.len(), FileNames::default);
        files.order.iter().for_each(|&file| names.link(file, files));
        for (file, Parsed { statements, .. }) in parsed.iter().enumerate() {
            for (position, statement) in statements.iter().enumerate() {
                statement
                    .for_each_declared(&mut |word, kind| names.note(file, word, kind, files.all[file].range, draft));
                if let Form::Module(module) = &statement.form {
                    names.collect_module(module, (file, position), [statement.span, files.all[file].range], draft);
                }
            }
        }
        if !names.modules.is_empty() {
            names.collect_parts(parsed);
        }
        names.goes_by_name = !names.modules.is_empty() || !names.members.is_empty();
        names
    }

    fn link(&mut self, file: usize, files: &Files) {
        let (links, mut seen) = (&files.all[file].links, FxHashSet::default());
        let direct: Vec<_> =
            links.iter().flat_map(|(_, target)| target).copied().filter(|&other| seen.insert(other)).collect();
        let beyond =
            direct.iter().flat_map(|&other| self.files[other].direct.iter().chain(&self.files[other].indirect));
        let indirect = beyond.copied().filter(|&other| seen.insert(other)).collect();
        let is_partial =
            links.iter().any(|(_, target)| target.as_ref().ok().is_none_or(|&other| self.files[other].is_partial));
        self.files[file] = FileNames { direct, indirect, is_partial, ..FileNames::default() };
    }

    fn note(&mut self, scope: usize, word: Span, kind: SymbolKind, reach: Span, draft: &mut Draft) {
        let (name, scope) = (family(&self.text[word.range()]), &mut self.scopes[scope]);
        let known = match kind {
            SymbolKind::Place => &mut scope.places,
            SymbolKind::Transition => &mut scope.transitions,
            SymbolKind::Part => &mut scope.parts,
            SymbolKind::Variable | SymbolKind::Module => return,
            _ => {
                self.members.extend((kind == SymbolKind::Member).then(|| name.clone()));
                scope.constants.entry(name).or_insert((word, kind));
                return;
            }
        };
        known.entry(name).or_insert_with_key(|name| (draft.symbol(name, kind, reach), word));
    }

    fn collect_module(
        &mut self,
        module: &tree::Module,
        home: (usize, usize),
        [whole, file]: [Span; 2],
        draft: &mut Draft,
    ) {
        let (name, scope) = (unquote(&self.text[module.name.name.word.range()]), self.scopes.len());
        let symbol = draft.symbol(&name, SymbolKind::Module, file);
        self.files[home.0].modules.entry(name).or_insert(self.modules.len());
        self.scopes.push(Scope::default());
        let parameters: Vec<_> = module.parameters.iter().map(|(kind, item)| (*kind, item.name.word)).collect();
        parameters.iter().for_each(|&(kind, word)| self.note(scope, word, kind, whole, draft));
        let first_member = draft.map.symbols.len();
        for statement in &module.body.statements {
            statement.for_each_declared(&mut |word, kind| self.note(scope, word, kind, whole, draft));
        }
        let members = (first_member..draft.map.symbols.len()).collect();
        draft.map.modules.push(Module { symbol, parameters: Vec::new(), members, alone: None });
        self.modules.push(ModuleNames { symbol, scope, home, parameters, is_broken: module.is_broken, locals: 0..0 });
    }

    fn collect_parts(&mut self, parsed: &[Parsed]) {
        let files = parsed.iter().enumerate().map(|(file, parsed)| (file, None, &parsed.statements[..]));
        let modules =
            self.modules.iter().enumerate().map(|(id, module)| (module.home.0, Some(id), module.body(parsed)));
        for (file, module, statements) in files.chain(modules).collect::<Vec<_>>() {
            self.enter(file, module);
            let mut note = |part: &tree::Part| {
                let found = self.node(part.item.name.word, SymbolKind::Part).zip(self.module(part.module.word));
                let Some((symbol, module)) = found else { return };
                let known = self.made_of.entry(symbol).or_default();
                if !known.contains(&module) {
                    known.push(module);
                }
            };
            statements.iter().for_each(|statement| statement.for_each_part(&mut note));
        }
    }

    /// Goes on with the names of a file, or of one of its modules.
    pub fn enter(&mut self, file: usize, module: Option<usize>) {
        (self.file, self.module) = (file, module);
    }

    pub(super) fn scope(&self) -> usize {
        self.module.map_or(self.file, |module| self.modules[module].scope)
    }

    pub(super) fn here(&self) -> &Scope<'a> {
        &self.scopes[self.scope()]
    }

    pub fn is_partial(&self) -> bool {
        self.files[self.file].is_partial
    }

    pub(super) fn imported_files(&self) -> impl Iterator<Item = &FileNames<'a>> {
        let own = &self.files[self.file];
        own.direct.iter().chain(&own.indirect).map(|&file| &self.files[file])
    }

    /// The files whose constants are in reach behind the names that are bound here.
    pub(super) fn outer_files(&self) -> impl Iterator<Item = &FileNames<'a>> {
        self.module.map(|_| &self.files[self.file]).into_iter().chain(self.imported_files())
    }

    /// What the files that `file` imports declare. Of those that only come with them, just one may.
    fn through_imports<T>(&self, file: usize, find: impl Fn(&FileNames<'a>) -> Option<T>) -> Option<T> {
        let own = &self.files[file];
        own.direct.iter().find_map(|&file| find(&self.files[file])).or_else(|| {
            let mut found = own.indirect.iter().filter_map(|&file| find(&self.files[file]));
            found.next().filter(|_| found.next().is_none())
        })
    }

    /// A constant of an imported file, or for a module one of its own file.
    pub(super) fn outer(&self, name: &str) -> Option<SymbolId> {
        let find = |file: &FileNames| file.constants.get(name).copied();
        self.module.and_then(|_| find(&self.files[self.file])).or_else(|| self.through_imports(self.file, find))
    }

    pub fn module(&self, word: Span) -> Option<usize> {
        let name = unquote(&self.text[word.range()]);
        let find = |file: &FileNames| file.modules.get(&*name).copied();
        find(&self.files[self.file]).or_else(|| self.through_imports(self.file, find))
    }

    pub(super) fn directly_imported(&self, name: &str, draft: &Draft) -> Option<(Span, SymbolKind)> {
        let direct = self.files[self.file].direct.iter();
        let symbol = direct.filter_map(|&file| self.files[file].constants.get(name)).next()?;
        Some(declared(*symbol, draft))
    }

    /// The module that has this one's name already: an earlier one of its file, or one that the file imports itself.
    pub fn rival_module(&self, id: usize, word: Span, draft: &Draft) -> Option<Span> {
        let name = unquote(&self.text[word.range()]);
        let files = std::iter::once(&self.file).chain(&self.files[self.file].direct);
        let rival = files.filter_map(|&file| self.files[file].modules.get(&name)).find(|&&other| other != id)?;
        Some(declared(self.modules[*rival].symbol, draft).0)
    }

    /// The error for an import that brings a name which an earlier one has brought.
    pub fn import_clash(&self, target: usize, path: Span, files: &Files, draft: &Draft) -> Option<Problem> {
        let (new, direct) = (&self.files[target], &self.files[self.file].direct);
        direct.iter().take_while(|&&other| other != target).find_map(|&other| {
            let old = &self.files[other];
            let constants = new.constants.keys().filter_map(|name| old.constants.get(name).copied());
            let modules =
                new.modules.keys().filter_map(|name| old.modules.get(name)).map(|&id| self.modules[id].symbol);
            let symbol = constants.chain(modules).min()?;
            let (name, (span, kind)) = (quote(&draft.map.symbols[symbol].name), declared(symbol, draft));
            let [new, old] = [target, other].map(|file| quote(files.name(file)));
            let message = format!("{new} brings {name}, which is already the name of {} in {old}", noun(kind));
            Some(Problem::error(Code::Duplicate, path, message).with_related(span, "declared here"))
        })
    }

    /// The constants, enums and modules of other files that the first file can name.
    pub fn imported(&self) -> Vec<SymbolId> {
        let (own, scope, mut found) = (&self.files[0], &self.scopes[0], Vec::new());
        for file in own.direct.iter().chain(&own.indirect).map(|&file| &self.files[file]) {
            for (name, &symbol) in &file.constants {
                let is_hidden = own.constants.contains_key(name) || scope.node(name).is_some();
                let winner = self.through_imports(0, |file| file.constants.get(name).copied());
                found.extend(winner.filter(|&winner| winner == symbol && !is_hidden));
            }
            for (name, &module) in file.modules.iter().filter(|&(name, _)| !own.modules.contains_key(name)) {
                let winner = self.through_imports(0, |file| file.modules.get(name).copied());
                found.extend((winner == Some(module)).then(|| self.modules[module].symbol));
            }
        }
        found.sort_unstable();
        found
    }
}

impl ModuleNames {
    pub fn body<'t>(&self, parsed: &'t [Parsed]) -> &'t [Statement] {
        match &parsed[self.home.0].statements[self.home.1].form {
            Form::Module(module) => &module.body.statements,
            _ => &[],
        }
    }
}

fn declared(symbol: SymbolId, draft: &Draft) -> (Span, SymbolKind) {
    let symbol = &draft.map.symbols[symbol];
    (symbol.declarations.first().map_or(Span::default(), |&first| draft.map.declarations[first].span), symbol.kind)
}
