//! What may come next in `import`, `module` and `part` and after a dot, and the signature of a module.

use petrel_syntax::{Format, SourceMap, Span, SymbolId, SymbolKind, TokenKind};

use super::context::context;
use super::statement::Wanted::{Names, Words};
use super::statement::{NUMBERS, Statement, Wanted, Word};
use crate::model::Model;
use crate::parts;
use crate::positions::whole_lines;

/// The parameters of the module whose arguments are being typed.
#[derive(Debug)]
pub struct Signature {
    /// `Machine(place input, const slots)`.
    pub label: String,
    /// Where each parameter stands in `label`.
    pub parameters: Vec<Span>,
    /// The position of the argument at the cursor, which may be one too many.
    pub active: usize,
    pub doc: Option<String>,
}

pub fn signature(model: &Model, offset: usize) -> Option<Signature> {
    let (map, context) = (model.map(), context(&model.text, model.document.format, offset));
    let (module, active) = call(map, context.statement()).filter(|_| model.document.format == Format::Petri)?;
    let (label, parameters) = parts::signature(map, module);
    let doc = map.declarations[map.symbols[map.modules[module].symbol].declarations[0]].doc.clone();
    Some(Signature { label, parameters, active, doc })
}

/// What is typed of the path after `import`, from its opening quote up to the cursor.
pub fn import_path(model: &Model, offset: usize) -> Option<Span> {
    let line = &model.text[whole_lines(&model.text, Span::at(offset)).start..offset];
    let (before, typed) = line.rsplit_once('"')?;
    let is_import = before.rsplit(';').next()?.trim() == "import" && !before.contains('#');
    (is_import && model.document.format == Format::Petri).then(|| Span::new(offset - typed.len(), offset))
}

fn is_called(map: &SourceMap, symbol: SymbolId, word: &str) -> bool {
    let name = &map.symbols[symbol].name;
    name == word || word.strip_prefix('"').and_then(|word| word.strip_suffix('"')) == Some(name)
}

/// The module whose bracket is open in a `part` statement, and how many arguments are complete.
fn call(map: &SourceMap, words: &[Word]) -> Option<(usize, usize)> {
    words.first().filter(|first| first.text == "part")?;
    let (mut depth, mut open) = (0_usize, None);
    for pair in words.windows(2) {
        match pair[1].text {
            "(" if depth == 0 => (depth, open) = (1, Some((pair[0].text, 0))),
            "(" | "[" => depth += 1,
            ")" | "]" if depth <= 1 => (depth, open) = (0, None),
            ")" | "]" => depth -= 1,
            "," if depth == 1 => open.iter_mut().for_each(|(_, complete)| *complete += 1),
            _ => {}
        }
    }
    let (name, complete) = open?;
    let is_it = |symbol: SymbolId| is_called(map, symbol, name) && !map.symbols[symbol].scope.is_empty();
    Some((map.modules.iter().position(|module| is_it(module.symbol))?, complete))
}

/// In a `module` or `part` statement, outside the brackets of indices and functions.
pub(super) fn wanted(model: &Model, statement: &Statement, words: &[Word]) -> &'static [Wanted] {
    let (map, last) = (model.map(), statement.last.text);
    match (statement.first.text, &statement.open) {
        ("module", Some(_)) if matches!(last, "(" | ",") => &[Words(&["place", "trans", "const"])],
        ("part", None) if last == "=" => &[Names(SymbolKind::Module)],
        ("part", Some(_)) if !statement.is_after_operand() => {
            let parameter = call(map, words).and_then(|(module, active)| map.modules[module].parameters.get(active));
            match parameter.map(|&parameter| map.symbols[parameter].kind) {
                Some(SymbolKind::Place) => &[Names(SymbolKind::Place)],
                Some(SymbolKind::Transition) => &[Names(SymbolKind::Transition)],
                Some(_) => NUMBERS,
                None => &[],
            }
        }
        _ => &[],
    }
}

/// Takes `line[i].at[s].` off the end of the words, and gives the names before its dots.
pub(super) fn split_owners<'w, 'a>(mut words: &'w [Word<'a>]) -> (&'w [Word<'a>], Vec<&'a str>) {
    let mut owners = Vec::new();
    while let [before @ .., Word { text: ".", .. }] = words {
        let mut depth = 0_usize;
        let is_outside_indices = |word: &Word| {
            depth += usize::from(word.text == "]");
            let is_outside = depth == 0;
            depth = depth.saturating_sub(usize::from(word.text == "["));
            is_outside
        };
        let Some(at) = before.iter().rposition(is_outside_indices).filter(|&at| before[at].kind == TokenKind::Name)
        else {
            break;
        };
        owners.insert(0, before[at].text);
        words = &before[..at];
    }
    (words, owners)
}

/// The symbols that may follow the last dot. `in_reach` are the parts that the first of the owners may be.
pub(super) fn members(model: &Model, in_reach: Vec<SymbolId>, owners: &[&str]) -> Vec<SymbolId> {
    let map = model.map();
    let module_of = |declaration: usize| {
        let (text, written) = map.declarations[declaration].as_written(&model.text);
        let made = map.parts.iter().find(|part| part.declaration == declaration).map(|part| &map.modules[part.module]);
        // A part in a module that is not used has not been made, so only its line tells its module.
        made.or_else(|| {
            let name = text[written.value?.range()].split('(').next()?.trim();
            map.modules.iter().find(|module| is_called(map, module.symbol, name))
        })
    };
    owners.iter().fold(in_reach, |symbols, owner| {
        let named =
            symbols.into_iter().filter(|&id| map.symbols[id].kind == SymbolKind::Part && is_called(map, id, owner));
        let modules =
            named.flat_map(|id| &map.symbols[id].declarations).filter_map(|&declaration| module_of(declaration));
        let mut members: Vec<_> = modules.flat_map(|module| &module.members).copied().collect();
        members.sort_unstable();
        members.dedup();
        members
    })
}
