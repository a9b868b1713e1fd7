//! The words that are keywords only by their place in a statement.
//!
//! None of them is reserved. Each becomes a keyword only where a name could not stand: `next` before an operand, `until`
//! after one, `enabled` before a bracket. Where both could, as in `next - 1`, a declared name wins. `deadlock`,
//! `initial` and `final` stand exactly where names do, so they are left to name resolution.

use std::cell::Cell;

use rustc_hash::FxHashSet;

use super::lexer::{Kind, Token, lex, unquote};
use crate::document::property;

pub(super) const STATEMENTS: [(&str, Kind); 9] = [
    ("fair", Kind::Fair),
    ("strongly", Kind::Strongly),
    ("final", Kind::Final),
    ("let", Kind::Let),
    ("ask", Kind::Ask),
    ("module", Kind::Module),
    ("part", Kind::Part),
    ("import", Kind::Import),
    ("enum", Kind::Enum),
];

pub(super) const PREFIXES: [(&str, Kind); 6] = [
    ("always", Kind::Always),
    ("eventually", Kind::Eventually),
    ("next", Kind::Next),
    ("reachable", Kind::Reachable),
    ("every_run", Kind::EveryRun),
    ("some_run", Kind::SomeRun),
];

/// From the tightest to the loosest.
pub(super) const INFIXES: [(&str, Kind); 3] =
    [("until", Kind::Until), ("implies", Kind::Implies), ("leads_to", Kind::LeadsTo)];

pub(super) const CALLS: [(&str, Kind); 5] =
    [("all", Kind::All), ("any", Kind::Any), ("enabled", Kind::Enabled), ("fires", Kind::Fires), ("live", Kind::Live)];

pub(super) const FUNCTIONS: [&str; 4] = ["len", "min", "max", "abs"];

/// The formulas that are one word.
pub(super) const ATOMS: [&str; 3] = ["deadlock", "initial", "final"];

pub(super) fn among(words: &[(&str, Kind)], word: &str) -> Option<Kind> {
    words.iter().find(|&&(spelling, _)| spelling == word).map(|&(_, kind)| kind)
}

/// Whether a name that is spelt so could change how a claim is read.
pub(crate) fn is_soft(word: &str) -> bool {
    [&PREFIXES[..], &INFIXES, &CALLS].iter().any(|words| among(words, word).is_some())
        || ATOMS.contains(&word)
        || property(word).is_some()
}

/// The first `most` tokens of a text, with all its keywords. `is_known` tells the names that are declared elsewhere.
pub(super) fn scan(text: &str, most: usize, is_known: &dyn Fn(&str) -> bool) -> Vec<Token> {
    let mut tokens = lex(text, most);
    let was_asked = Cell::new(false);
    mark(text, &mut tokens, &|_| {
        was_asked.set(true);
        false
    });
    // The declarations can only be found once the statements are, and few texts need them.
    if was_asked.get() {
        let declared = declared_names(text, &tokens);
        tokens = lex(text, most);
        mark(text, &mut tokens, &|word| declared.contains(word) || is_known(word));
    }
    tokens
}

fn mark(text: &str, tokens: &mut [Token], is_declared: &dyn Fn(&str) -> bool) {
    let mut context =
        Context { statement: Kind::Break, previous: Kind::Break, at_claim: false, brackets: 0, ranges: 0, is_declared };
    let mut after_line_end = false;
    for index in 0..tokens.len() {
        let (word, kind) = (Word { text, rest: &tokens[index..] }, tokens[index].kind);
        if !after_line_end && context.passes_plainly(kind, &word) {
            continue;
        }
        if matches!(kind, Kind::Break | Kind::Comment) {
            after_line_end |= kind == Kind::Break;
            continue;
        }
        let (kind, is_on_new_line) = (context.as_parameter(kind), std::mem::take(&mut after_line_end));
        if is_on_new_line && (!context.previous.goes_on(kind) || word.is_clearly_a_statement()) {
            context.previous = Kind::Break;
        }
        tokens[index].kind = match kind {
            Kind::Name => context.classify(&word),
            Kind::If if context.ranges > 0 && !context.at_statement() => Kind::Filter,
            _ => kind,
        };
        context.pass(tokens[index].kind);
    }
}

/// Those of the soft words that the text declares. In a text without errors, a name outside the claims is declared.
pub(super) fn declared_names(text: &str, tokens: &[Token]) -> FxHashSet<String> {
    let (mut statement, mut declared) = (Kind::Break, FxHashSet::default());
    for (index, token) in tokens.iter().enumerate() {
        if token.kind.starts_statement() {
            statement = token.kind;
        } else if token.kind == Kind::Name && statement != Kind::Net {
            let name = unquote(&text[token.span.range()]);
            let is_bound = tokens.get(index + 1).is_some_and(|next| matches!(next.kind, Kind::In | Kind::Assign));
            if (is_bound || !statement.is_about_runs()) && is_soft(&name) {
                declared.insert(name.into_owned());
            }
        }
    }
    declared
}

/// What has come before a word.
struct Context<'a> {
    /// The keyword that the statement starts with.
    statement: Kind,
    previous: Kind,
    /// Whether nothing of this claim has come yet, but for its name and `not`.
    at_claim: bool,
    /// How many of the statement's brackets are open.
    brackets: usize,
    /// How many ranges have had their `in`, but not yet their `:`.
    ranges: usize,
    is_declared: &'a dyn Fn(&str) -> bool,
}

impl Context<'_> {
    fn at_statement(&self) -> bool {
        matches!(self.previous, Kind::Break | Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace)
    }

    /// A short cut for the names, indices and signs inside `place` and `trans`, which are nearly all of a large text.
    /// There a word is special only before a `(`, or as a label before the `:`.
    fn passes_plainly(&mut self, kind: Kind, word: &Word) -> bool {
        if !matches!(self.statement, Kind::Place | Kind::Trans) || self.at_statement() {
            return false;
        }
        match kind {
            Kind::Name if !matches!(word.kind(1), Kind::OpenParen | Kind::Colon) => {}
            Kind::Number | Kind::Plus | Kind::Star | Kind::Arrow | Kind::Assign | Kind::Comma => {}
            Kind::OpenBracket => self.brackets += 1,
            Kind::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            _ => return false,
        }
        self.previous = kind;
        true
    }

    fn pass(&mut self, kind: Kind) {
        if self.at_statement() || kind.starts_statement() {
            (self.statement, self.brackets, self.ranges) = (kind, 0, 0);
        }
        match kind {
            Kind::OpenParen | Kind::OpenBracket => self.brackets += 1,
            Kind::CloseParen | Kind::CloseBracket => self.brackets = self.brackets.saturating_sub(1),
            Kind::In => self.ranges += 1,
            Kind::Colon => self.ranges = self.ranges.saturating_sub(1),
            _ => {}
        }
        self.at_claim = match kind {
            Kind::Expect | Kind::Comma => self.statement == Kind::Expect && self.brackets == 0,
            Kind::Colon => self.previous == Kind::ClaimName,
            _ => kind == Kind::Not && self.at_claim,
        };
        // The indices of a claim's name are passed over as part of it.
        if self.previous != Kind::ClaimName || kind == Kind::Colon {
            self.previous = kind;
        }
    }

    /// In the brackets after a module's name, `place`, `trans` and `const` start no statement.
    fn as_parameter(&self, kind: Kind) -> Kind {
        match kind {
            _ if self.statement != Kind::Module || !matches!(self.previous, Kind::OpenParen | Kind::Comma) => kind,
            Kind::Place => Kind::PlaceParameter,
            Kind::Trans => Kind::TransParameter,
            Kind::Const => Kind::ConstParameter,
            _ => kind,
        }
    }

    /// Whether a word before `(` is no function here, but a module, a place with a misspelt marking, or part of `ask`.
    fn is_outside_numbers(&self) -> bool {
        let starts_item = self.previous == self.statement || self.previous == Kind::Comma;
        match self.statement {
            Kind::Module | Kind::Part => self.brackets == 0,
            Kind::Place | Kind::Ask => self.brackets == 0 && starts_item,
            _ => false,
        }
    }

    /// At the start of a claim, these two are keywords whatever the text declares.
    fn is_first_word(&self, kind: Kind) -> bool {
        self.at_claim && matches!(kind, Kind::Always | Kind::Reachable)
    }

    fn is_at_formula(&self) -> bool {
        use Kind::{And, Assign, Colon, Comma, Expect, Final, Not, OpenParen, Or};
        let previous = self.previous;
        matches!(previous, Expect | Final | Assign | Comma | Colon | OpenParen | Not | And | Or)
            || previous.is_prefix()
            || previous.is_infix()
    }

    fn classify(&self, word: &Word) -> Kind {
        let (written, next) = (word.written(0), word.kind(1));
        let is_called = next == Kind::OpenParen && !self.is_outside_numbers();
        let keyword = match self.previous {
            Kind::Dot => None,
            _ if self.at_statement() => among(&STATEMENTS, written),
            _ if is_called && written == "sum" => Some(Kind::Sum),
            _ if is_called && FUNCTIONS.contains(&written) => Some(Kind::Function),
            Kind::Name | Kind::CloseBracket if self.statement == Kind::Trans => {
                (next == Kind::Colon && written.starts_with('"')).then_some(Kind::Label)
            }
            _ if !self.statement.is_about_runs() => None,
            Kind::ClaimName => None,
            Kind::Strongly => (written == "fair").then_some(Kind::Fair),
            Kind::Ask | Kind::Comma if self.statement == Kind::Ask && self.brackets == 0 => {
                among(&[("max", Kind::Max), ("min", Kind::Min)], written)
            }
            Kind::Expect | Kind::Comma if self.at_claim && word.names_a_claim() => Some(Kind::ClaimName),
            previous if previous.ends_operand() => among(&INFIXES, written),
            _ => self.operand_keyword(word),
        };
        keyword.unwrap_or(Kind::Name)
    }

    fn operand_keyword(&self, word: &Word) -> Option<Kind> {
        let (written, next) = (word.written(0), word.kind(1));
        if let Some(prefix) = among(&PREFIXES, written) {
            let has_operand = matches!(next, Kind::Name | Kind::Number | Kind::OpenParen | Kind::Not | Kind::Minus);
            let name_wins = || word.could_go_on_as_name() && (self.is_declared)(written);
            let is_prefix = self.is_first_word(prefix) || has_operand && self.is_at_formula() && !name_wins();
            return is_prefix.then_some(prefix);
        }
        let call = among(&CALLS, written).filter(|_| next == Kind::OpenParen);
        call.or_else(|| (self.at_claim && word.is_property()).then_some(Kind::Property))
    }
}

/// A name, and the tokens after it.
struct Word<'a> {
    text: &'a str,
    rest: &'a [Token],
}

impl Word<'_> {
    fn kind(&self, ahead: usize) -> Kind {
        self.rest.get(ahead).map_or(Kind::Break, |token| token.kind)
    }

    fn written(&self, ahead: usize) -> &str {
        self.rest.get(ahead).map_or("", |token| &self.text[token.span.range()])
    }

    fn is_before_infix(&self) -> bool {
        among(&INFIXES, self.written(1)).is_some()
    }

    /// `fair t` under an unfinished line is a statement of its own, since two names never follow each other.
    fn is_clearly_a_statement(&self) -> bool {
        self.kind(1) == Kind::Name && among(&STATEMENTS, self.written(0)).is_some() && !self.is_before_infix()
    }

    fn could_go_on_as_name(&self) -> bool {
        self.kind(1) == Kind::Minus || self.is_before_infix()
    }

    /// Whether a `:` follows it and its indices.
    fn names_a_claim(&self) -> bool {
        let mut depth = 0_usize;
        for token in &self.rest[1..] {
            match token.kind {
                Kind::OpenBracket => depth += 1,
                Kind::CloseBracket if depth > 0 => depth -= 1,
                kind if depth == 0 => return kind == Kind::Colon,
                Kind::Colon | Kind::Comma | Kind::Semicolon | Kind::Break | Kind::Expect => return false,
                _ => {}
            }
        }
        false
    }

    /// Whether it is a property's name that starts no comparison, or that name with `-` for `_`.
    fn is_property(&self) -> bool {
        match self.kind(1) {
            Kind::Minus => property(&format!("{}_{}", self.written(0), self.written(2))).is_some(),
            Kind::Dot | Kind::OpenBracket | Kind::Plus | Kind::Star | Kind::Slash | Kind::Percent => false,
            Kind::Less | Kind::AtMost | Kind::Equal | Kind::Unequal | Kind::AtLeast | Kind::Greater => false,
            _ => property(self.written(0)).is_some(),
        }
    }
}
