//! Completion goes by the tokens before the cursor, since the statement there seldom parses yet.

mod context;
mod line_end;
mod parts;
mod runs;
mod statement;

use petrel_syntax::{CAN_FINISH, CLASSES, Format, Span, Symbol, SymbolId, SymbolKind, VERDICTS};

use self::context::context;
pub use self::line_end::guard_enter;
pub use self::parts::{Signature, import_path, signature};
use self::statement::Wanted;
use super::{glossary, symbols};
use crate::model::Model;

const MOST_NAMES: usize = 200;

const PETRI_STATEMENTS: &[(&str, &str, &str)] = &[
    ("place", "place ${1:name} = ${2:1}", "declare places"),
    ("trans", "trans ${1:name}: $2 -> $0", "declare a transition"),
    ("const", "const ${1:name} = ${2:1}", "declare constants"),
    ("for", "for ${1:i} in ${2:0}..${3:n} {\n\t$0\n}", "repeat statements"),
    ("if", "if ${1:condition} {\n\t$0\n}", "single out some turns of a loop"),
    ("expect", "expect $0", "state what must hold"),
    ("fair", "fair $0", "a transition does not stay enabled for ever without firing"),
    ("strongly fair", "strongly fair $0", "nor is it enabled again and again without firing"),
    ("final", "final $0", "declare a good end"),
    ("let", "let ${1:name} = $0", "name a sum of places or a formula"),
    ("ask", "ask ${1|max,min|} $0", "ask for the greatest or least value of a sum"),
    ("module", "module ${1:Name}($2) {\n\t$0\n}", "declare a piece of net with parameters"),
    ("part", "part ${1:name} = $0", "make a copy of a module"),
    ("enum", "enum ${1:Name} = $0", "name the numbers from 0 on"),
    ("import", "import \"$1\"", "bring another file's modules, enums and constants"),
    ("net", "net ${1:name}", "name the net"),
];
const TINA_STATEMENTS: &[(&str, &str, &str)] = &[
    ("tr", "tr ${1:name} $2 -> $0", "declare a transition"),
    ("pl", "pl ${1:name} (${2:1})", "declare a place"),
    ("net", "net ${1:name}", "name the net"),
];
const SUM: (&str, &str, &str) = ("sum", "sum(${1:i} in ${2:0}..${3:n}: $4)", "one term for each value");
const FUNCTIONS: &[(&str, &str, &str)] = &[
    ("len", "len($1)", "the length of a table or an enum"),
    ("min", "min($1)", "the least of some numbers"),
    ("max", "max($1)", "the greatest of some numbers"),
    ("abs", "abs($1)", "a number without its sign"),
];
const FORMULAS: &[(&str, &str, &str)] = &[
    ("enabled", "enabled($1)", "a transition can fire"),
    ("fires", "fires($1)", "a transition is what fires next"),
    ("live", "live($1)", "a transition can always fire again"),
    ("all", "all(${1:i} in ${2:0}..${3:n}: $4)", "a formula holds for each value"),
    ("any", "any(${1:i} in ${2:0}..${3:n}: $4)", "a formula holds for some value"),
];

#[derive(Debug)]
pub struct Completions {
    /// The word that an item replaces.
    pub span: Span,
    pub items: Vec<Item>,
    /// Whether typing on will bring other items.
    pub is_cut: bool,
}

#[derive(Debug)]
pub struct Item {
    pub label: String,
    pub kind: Kind,
    pub snippet: Option<String>,
    pub detail: Option<String>,
    pub doc: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(SymbolKind),
    Keyword,
    Property,
    /// The word as it is typed, which nothing declares yet.
    Typed,
}

pub fn completions(model: &Model, offset: usize) -> Completions {
    let context = context(&model.text, model.document.format, offset);
    let (span, (wanted, owners)) = (context.span, context.wanted(model));
    let mut result = Completions { span, items: Vec::new(), is_cut: false };
    if !model.document.format.is_editable() {
        return result;
    }
    for &wanted in wanted {
        match wanted {
            Wanted::Names(kind) => names(model, kind, &owners, offset, &mut result),
            _ if !owners.is_empty() => {}
            Wanted::Statements => {
                let all = if model.document.format == Format::Tina { TINA_STATEMENTS } else { PETRI_STATEMENTS };
                result.items.extend(all.iter().map(template));
            }
            Wanted::Sum => result.items.push(template(&SUM)),
            // They fit wherever a number does, and would crowd every short list of the user's own names.
            Wanted::Functions => {
                let is_begun = |name: &str| !span.is_empty() && name.starts_with(&model.text[span.range()]);
                result.items.extend(FUNCTIONS.iter().filter(|(name, ..)| is_begun(name)).map(template));
            }
            Wanted::Formulas => result.items.extend(FORMULAS.iter().map(template)),
            Wanted::Words(words) => {
                let item =
                    |word: &&str| Item { doc: glossary::keyword(word).map(Into::into), ..plain(word, Kind::Keyword) };
                result.items.extend(words.iter().map(item));
            }
            Wanted::Properties => {
                let names = VERDICTS.iter().chain(&[CAN_FINISH]).chain(&CLASSES);
                let item =
                    |name: &&str| Item { doc: glossary::meaning(name).map(Into::into), ..plain(name, Kind::Property) };
                result.items.extend(names.map(item));
            }
        }
    }
    let typed = &model.text[span.range()];
    result.items.sort_by_key(|item| item.label != typed);
    result
}

fn plain(label: &str, kind: Kind) -> Item {
    Item { label: label.to_owned(), kind, snippet: None, detail: None, doc: None }
}

fn template(&(label, snippet, detail): &(&str, &str, &str)) -> Item {
    Item { snippet: Some(snippet.to_owned()), detail: Some(detail.to_owned()), ..plain(label, Kind::Keyword) }
}

/// Whether a name of the kind `found` may start what is of the kind `wanted`.
fn leads_to(found: SymbolKind, wanted: SymbolKind) -> bool {
    match found {
        SymbolKind::Part => matches!(wanted, SymbolKind::Place | SymbolKind::Transition | SymbolKind::Part),
        SymbolKind::Enum | SymbolKind::Member => wanted == SymbolKind::Constant,
        _ => found == wanted,
    }
}

fn in_reach(model: &Model, kind: SymbolKind, offset: usize) -> Vec<SymbolId> {
    let map = model.map();
    // In Tina, the half-typed word declares a node of its own.
    let typed = map.occurrence_at(offset).map(|occurrence| occurrence.symbol);
    let typed = typed.filter(|&symbol| map.occurrences_of(symbol).all(|occurrence| occurrence.span.touches(offset)));
    // A loop's variable has no value yet in the loop's own range, nor has a `let` in its own value.
    let is_bound = |symbol: &Symbol| {
        let since = model.text.get(map.declarations[symbol.declarations[0]].span.end..offset);
        match symbol.kind {
            SymbolKind::Variable => since.is_some_and(|text| text.contains([':', '{']) || text.contains(" if ")),
            SymbolKind::Sum | SymbolKind::Formula => since.is_some_and(|text| text.contains([',', ';', '\n', '\r'])),
            _ => true,
        }
    };
    let here = map.module_at(offset);
    let is_in_sight = |symbol: &Symbol| {
        let declaration = &map.declarations[symbol.declarations[0]];
        let is_shared =
            matches!(symbol.kind, SymbolKind::Module | SymbolKind::Enum | SymbolKind::Member) || symbol.settable;
        match here {
            // A module sees its file's modules, enums and constants wherever they stand, and nothing else of it.
            Some(_) if declaration.imported.is_some() || map.module_at(declaration.span.start) != here => {
                is_shared && symbol.scope.end == model.text.len()
            }
            _ => symbol.scope.touches(offset),
        }
    };
    let is_wanted = |symbol: &Symbol| leads_to(symbol.kind, kind) && is_in_sight(symbol) && is_bound(symbol);
    (0..map.symbols.len()).filter(|&id| is_wanted(&map.symbols[id]) && Some(id) != typed).collect()
}

/// `owners` are the parts whose dots come before the cursor.
fn names(model: &Model, kind: SymbolKind, owners: &[&str], offset: usize, result: &mut Completions) {
    let map = model.map();
    let found =
        parts::members(model, in_reach(model, if owners.is_empty() { kind } else { SymbolKind::Part }, offset), owners);
    let mut symbols: Vec<_> =
        found.into_iter().map(|id| &map.symbols[id]).filter(|symbol| leads_to(symbol.kind, kind)).collect();
    if symbols.len() > MOST_NAMES {
        let prefix = model.text[result.span.start..offset].trim_start_matches(['"', '{']).as_bytes();
        let starts_so = |name: &[u8]| name.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix));
        symbols.retain(|symbol| starts_so(symbol.name.as_bytes()));
        symbols.truncate(MOST_NAMES);
        result.is_cut = true;
    }
    let has_indices = model.text[result.span.end..].starts_with('[');
    result.items.extend(symbols.into_iter().map(|symbol| {
        let declaration = &map.declarations[symbol.declarations[0]];
        let label = petrel_syntax::spell(&symbol.name, model.document.format);
        let literal = label.replace('\\', "\\\\").replace('$', "\\$");
        let indices: String = (1..=symbol.indices).map(|stop| format!("[${stop}]")).collect();
        let module = map.modules.iter().position(|module| module.symbol == declaration.symbol);
        let snippet = match module {
            Some(_) => (!model.text[result.span.end..].starts_with('(')).then(|| literal + "($1)"),
            None => (symbol.indices > 0 && symbol.kind != SymbolKind::Enum && !has_indices).then(|| literal + &indices),
        };
        let detail =
            module.map(|module| crate::parts::signature(map, module).0).or_else(|| symbols::detail(model, declaration));
        Item { label, kind: Kind::Name(symbol.kind), snippet, detail, doc: declaration.doc.clone() }
    }));
}
