//! What to say of a name that is not in reach.

use super::{COMPARISONS, Names, Need, noun};
use crate::draft::Draft;
use crate::petri::lexer::{spell, unquote};
use crate::petri::soft_words::ATOMS;
use crate::petri::tree::Ref;
use crate::words::{is_blank, nearest, quote};
use crate::{Code, Problem, Span, SymbolId, SymbolKind};

impl Names<'_> {
    fn count_comparisons(&self, count: usize) {
        self.comparisons.set(self.comparisons.get() + count);
    }

    /// Why a name is not found. A missing place can be declared before the statement that starts at `anchor`.
    pub fn missing(&self, name: &Ref, need: Need, anchor: Option<usize>, draft: &Draft) -> Problem {
        let written = &self.text[name.word.range()];
        let (word, error) = (unquote(written), |message| Problem::error(Code::Undeclared, name.word, message));
        let wanted = need.noun();
        let bound = self.in_reach(&word).or_else(|| self.outer(&word)).map(|symbol| draft.map.symbols[symbol].kind);
        match (bound, self.here().constants.get(&word).copied().or_else(|| self.declared_node(&word))) {
            (
                None,
                Some((span, kind @ (SymbolKind::Constant | SymbolKind::Sum | SymbolKind::Enum | SymbolKind::Member))),
            ) => {
                let why = format!("{} comes before its use, and lasts to the end of its block", noun(kind));
                return error(format!("{} is not declared here: {why}", quote(&word)))
                    .with_related(span, "declared here");
            }
            (Some(SymbolKind::Sum), _) if need == Need::Number => {
                return error(format!(
                    "{} is a `let`, which only claims can use; for a number, write `const`",
                    quote(&word)
                ));
            }
            (_, Some((_, SymbolKind::Part))) if need != Need::Number => {
                let example = quote(&format!("{}.name", &self.text[name.span.range()]));
                return error(format!(
                    "{} is a part, but {wanted} is needed here; name one inside it, as in {example}",
                    quote(&word)
                ));
            }
            (Some(kind), _) | (None, Some((_, kind))) => {
                return error(format!("{} is {}, but {wanted} is needed here", quote(&word), noun(kind)));
            }
            (None, None) => {}
        }
        if let Some((span, kind)) = self.module.and_then(|_| self.scopes[self.file].node(&word)) {
            let advice =
                if kind == SymbolKind::Part { "pass its nodes as parameters" } else { "pass it as a parameter" };
            let message =
                format!("{} is {} outside the module, which cannot see it; {advice}", quote(&word), noun(kind));
            return error(message).with_related(span, "declared here");
        }
        let nodes = self.here().of_kind(need.node_kind());
        let nodes = nodes.iter().map(|(name, (symbol, _))| (name, symbol)).filter(|_| need != Need::Number);
        let bound = self
            .numbers
            .iter()
            .chain(self.inherited.iter().filter(|_| self.scope() == 0))
            .chain(self.outer_files().flat_map(|file| &file.constants));
        let mut candidates: Vec<_> = nodes
            .chain(bound.filter(|_| !matches!(need, Need::Place | Need::Transition | Need::Part)))
            .take(COMPARISONS - self.comparisons.get())
            .collect();
        candidates.sort_unstable_by_key(|&(_, symbol)| symbol);
        self.count_comparisons(candidates.len());
        let keywords = ATOMS.into_iter().filter(|_| need == Need::Formula);
        if candidates.iter().any(|(name, _)| **name == word) {
            return Problem::error(Code::Duplicate, name.word, ambiguous(&word));
        }
        let problem = match nearest(&word, candidates.into_iter().map(|(name, _)| name.as_ref()).chain(keywords)) {
            Some(near) => error(format!("{} is not declared; did you mean {}?", quote(&word), quote(near)))
                .with_replacement(&spell(near)),
            None => error(format!("{} is not declared", quote(&word))),
        };
        match anchor.filter(|_| matches!(need, Need::Place | Need::Either) && !self.has_foreign_nodes) {
            Some(anchor) => {
                let place = &self.text[name.span.range()];
                let (offset, line) = line_before(self.text, anchor, &format!("place {place}"));
                problem.with_fix(format!("Declare the place {}", quote(place)), Span::at(offset), line)
            }
            None => problem,
        }
    }

    /// Why the word after a dot is not in the module of the part before it. `None` where another error explains it.
    pub fn missing_inside(&self, part: SymbolId, word: Span, need: Need, draft: &Draft) -> Option<Problem> {
        let module = &self.modules[*self.made_of.get(&part)?.first()?];
        let (scope, name) = (&self.scopes[module.scope], unquote(&self.text[word.range()]));
        let (quoted, owner) = (quote(&name), quote(&draft.map.symbols[module.symbol].name));
        let error = |message| Problem::error(Code::Undeclared, word, message);
        let declared = scope.node(&name).or_else(|| scope.constants.get(&name).copied());
        let is_parameter = |span| module.parameters.iter().any(|&(_, parameter)| parameter == span);
        if let Some((span, kind)) = declared {
            let message = match kind {
                _ if is_parameter(span) => {
                    format!("{quoted} is a parameter of {owner}; name what the part is given for it")
                }
                SymbolKind::Place | SymbolKind::Transition | SymbolKind::Part => {
                    format!("{quoted} is {} of {owner}, but {} is needed here", noun(kind), need.noun())
                }
                _ => format!("{quoted} is {} of {owner}; a dot reaches only places, transitions and parts", noun(kind)),
            };
            return Some(error(message).with_related(span, "declared here"));
        }
        let candidates = scope.of_kind(need.node_kind()).keys().take(COMPARISONS - self.comparisons.get());
        self.count_comparisons(candidates.len());
        Some(match nearest(&name, candidates.map(|name| name.as_ref())) {
            Some(near) => {
                error(format!("{owner} has no {quoted}; did you mean {}?", quote(near))).with_replacement(&spell(near))
            }
            None => error(format!("{owner} has no {quoted}")),
        })
    }

    pub fn missing_module(&self, word: Span) -> Problem {
        let name = unquote(&self.text[word.range()]);
        let files = std::iter::once(&self.files[self.file]).chain(self.imported_files());
        let mut candidates: Vec<_> =
            files.flat_map(|file| file.modules.keys().cloned()).take(COMPARISONS - self.comparisons.get()).collect();
        candidates.sort_unstable();
        self.count_comparisons(candidates.len());
        let error = |advice: &str| {
            Problem::error(Code::Undeclared, word, format!("there is no module {}; {advice}", quote(&name)))
        };
        match nearest(&name, candidates.iter().map(|name| name.as_ref())) {
            Some(near) if near == name => Problem::error(Code::Duplicate, word, ambiguous(&name)),
            Some(near) => error(&format!("did you mean {}?", quote(near))).with_replacement(&spell(near)),
            None => error("declare it, or import its file"),
        }
    }
}

fn ambiguous(name: &str) -> String {
    format!("{} is declared in several files that come with the imports; import the one that is meant", quote(name))
}

/// Where and what to insert to put a statement before the one at `anchor`, and above its documentation.
fn line_before(text: &str, anchor: usize, statement: &str) -> (usize, String) {
    let mut start = text[..anchor].rfind('\n').map_or(0, |end| end + 1);
    let indent = &text[start..anchor];
    if !indent.chars().all(is_blank) {
        return (anchor, format!("{statement}; "));
    }
    let above = text[..start].split_inclusive('\n').rev();
    start -= above.take_while(|line| line.trim_start().starts_with('#')).map(str::len).sum::<usize>();
    (start, format!("{indent}{statement}{}", if text.contains("\r\n") { "\r\n" } else { "\n" }))
}
