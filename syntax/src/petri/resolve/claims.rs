//! The names in statements about runs.

use super::Resolver;
use crate::document::{properties, property};
use crate::petri::lexer::{on_one_line, unquote};
use crate::petri::names::{Need, noun};
use crate::petri::soft_words::{ATOMS, CALLS, PREFIXES, among};
use crate::petri::tree::{AboutRuns, Claim, ClaimForm, Expr, ExprForm, Group, Item, Member, Ref, Word};
use crate::words::{nearest, quote};
use crate::{CAN_FINISH, Code, Problem, Span, SymbolKind, VERDICTS};

impl Resolver<'_, '_> {
    /// `end` is where the statement's block ends.
    pub(super) fn about_runs(&mut self, statement: &mut AboutRuns, end: usize) {
        match statement {
            AboutRuns::Expect(claims) => claims.iter_mut().for_each(|claim| self.claim(claim)),
            AboutRuns::Fair { groups, .. } => groups.iter_mut().for_each(|group| self.group(group)),
            AboutRuns::Final(condition) => self.formula(condition),
            AboutRuns::Let(items) => items.iter_mut().for_each(|item| self.definition(item, end)),
            AboutRuns::Ask(asks) => asks.iter_mut().for_each(|ask| self.number(&mut ask.sum, Need::Either)),
        }
    }

    fn claim(&mut self, claim: &mut Claim) {
        claim.text = on_one_line(&self.text[claim.span.range()]);
        let indices = claim.name.iter_mut().flat_map(|name| &mut name.indices);
        indices.for_each(|index| self.number(index, Need::Number));
        match &mut claim.form {
            ClaimForm::Property { word, .. } => self.warn_of_hidden_definition(*word),
            ClaimForm::Formula(formula) => match self.lone_unknown_word(formula) {
                Some(word) => self.no_property(word),
                None => self.formula(formula),
            },
        }
    }

    fn warn_of_hidden_definition(&mut self, word: Span) {
        if self.kind_of(word) == Some(SymbolKind::Formula) {
            let written = &self.text[word.range()];
            let message = format!("`{written}` is the property here; for the `let` of that name, write `({written})`");
            let warning = Problem::warning(Code::Duplicate, word, message);
            self.draft.problems.push(warning.with_replacement(&format!("({written})")));
        }
    }

    /// The word of a claim such as `lve` or `not lve`, which is most likely meant as a property.
    fn lone_unknown_word(&self, formula: &Expr) -> Option<Span> {
        let inner = if let ExprForm::Not(inner) = &formula.form { inner } else { formula };
        let ExprForm::Ref(Ref { word, .. }) = inner.form else { return None };
        let written = &self.text[word.range()];
        let is_keyword = ATOMS.contains(&written) || among(&PREFIXES, written).or(among(&CALLS, written)).is_some();
        (word == inner.span && !is_keyword && !self.names.is_declared_anywhere(word)).then_some(word)
    }

    fn no_property(&mut self, word: Span) {
        let written = &self.text[word.range()];
        let keywords = properties().chain(PREFIXES.map(|(prefix, _)| prefix)).chain(ATOMS);
        let near = nearest(written, keywords.chain(self.names.definitions(self.draft))).map(str::to_owned);
        let error = |advice: &str| {
            Problem::error(Code::Undeclared, word, format!("{} is not a property; {advice}", quote(written)))
        };
        self.draft.problems.push(match near {
            Some(near) => {
                error(&format!("did you mean {}?", quote(&near))).with_replacement(&crate::petri::spell(&near))
            }
            None => error(&format!("name a class, or one of {}, {CAN_FINISH}", VERDICTS.join(", "))),
        });
    }

    /// What a name in reach stands for.
    fn kind_of(&self, word: Span) -> Option<SymbolKind> {
        let symbol = self.names.find(word, Need::Either).or_else(|| self.names.find(word, Need::Transition));
        symbol.map(|symbol| self.draft.map.symbols[symbol].kind)
    }

    /// The same for a name that may lie inside parts.
    fn kind_of_whole(&self, name: &Ref) -> Option<SymbolKind> {
        let symbol =
            self.names.find_whole(name, Need::Either).or_else(|| self.names.find_whole(name, Need::Transition));
        symbol.map(|symbol| self.draft.map.symbols[symbol].kind)
    }

    /// `deadlock`, `initial` or `final`, unless a name in reach is spelt so.
    fn keyword(&self, name: &Ref) -> Option<Word> {
        let word = match &self.text[name.span.range()] {
            "deadlock" => Word::Deadlock,
            "initial" => Word::Initial,
            "final" => Word::Final,
            _ => return None,
        };
        self.kind_of(name.word).is_none().then_some(word)
    }

    fn formula(&mut self, expr: &mut Expr) {
        match &mut expr.form {
            ExprForm::Not(inner) | ExprForm::Prefix(_, inner) => self.formula(inner),
            ExprForm::All(parts) | ExprForm::Any(parts) => parts.iter_mut().for_each(|part| self.formula(part)),
            ExprForm::Infix(_, sides) => sides.iter_mut().for_each(|side| self.formula(side)),
            ExprForm::Each(_, range, body) => self.sum(range, expr.span, |this| this.formula(body)),
            ExprForm::About(_, members) => self.members(members),
            ExprForm::Ref(name) => match self.keyword(name) {
                Some(word) => expr.form = ExprForm::Word(word),
                None => self.name_as_formula(name),
            },
            _ => self.condition(expr, Need::Either),
        }
    }

    /// Only a `let` can stand so.
    fn name_as_formula(&mut self, name: &mut Ref) {
        let (written, whole) = (&self.text[name.word.range()], &self.text[name.span.range()]);
        let kind = self.kind_of_whole(name);
        let is_vague = self.names.find_whole(name, Need::Either).is_some_and(|symbol| self.vague.contains(&symbol));
        let error = |message| Problem::error(Code::Syntax, name.span, message);
        let problem = match kind {
            _ if is_vague => None,
            Some(SymbolKind::Formula) => None,
            Some(kind) if ATOMS.contains(&whole) => Some(error(format!(
                "`{written}` is {} here, and a declared name wins over the keyword; {}",
                noun(kind),
                if kind == SymbolKind::Transition { "rename it" } else { "compare it, or rename it" }
            ))),
            Some(SymbolKind::Transition) => {
                let (fires, enabled) = (format!("fires({whole})"), format!("enabled({whole})"));
                let message = format!("write {} or {}, since it is a transition", quote(&fires), quote(&enabled));
                Some(error(message).with_replacement(&fires).with_replacement(&enabled))
            }
            Some(_) => {
                let example = format!("{whole} >= 1");
                Some(error(format!("expected a comparison, such as {}", quote(&example))).with_replacement(&example))
            }
            None => self.misplaced_keyword(name).filter(|_| name.owners.is_none()).map(error),
        };
        let is_keyword = kind.is_none() && problem.is_some();
        problem.into_iter().for_each(|problem| self.draft.problems.push(problem));
        if !is_keyword {
            self.reference(name, if kind == Some(SymbolKind::Transition) { Need::Transition } else { Need::Formula });
        }
    }

    fn misplaced_keyword(&self, name: &Ref) -> Option<String> {
        let written = &self.text[name.word.range()];
        Some(match written {
            "all" | "any" => format!("`{written}` is written `{written}(i in 0..n: …)`"),
            "enabled" | "fires" => format!("`{written}` is written `{written}(t)`, with a transition"),
            "live" => "in a formula, write `live(t)` with a transition; `live` is a claim by itself".to_owned(),
            "true" | "false" => "there is no `true` or `false`; compare two numbers, as in `0 == 0`".to_owned(),
            _ if among(&PREFIXES, written).is_some() => format!("expected a formula after `{written}`"),
            _ if property(written).is_some() => format!("`{written}` is a claim by itself, and no part of a formula"),
            _ => return None,
        })
    }

    fn group(&mut self, group: &mut Group) {
        let Group::Members(members) = group else { return };
        match &members[..] {
            [Member::One(name)] if &self.text[name.span.range()] == "all" && self.kind_of(name.word).is_none() => {
                *group = Group::EachTransition(name.word);
            }
            _ => self.members(members),
        }
    }

    fn members(&mut self, members: &mut [Member]) {
        for member in members {
            match member {
                Member::One(name) => self.reference(name, Need::Transition),
                Member::Any(span, range, inner) => self.sum(range, *span, |this| this.members(inner)),
            }
        }
    }

    fn definition(&mut self, item: &mut Item, end: usize) {
        let (word, Some(mut value)) = (item.name.word, item.value.take()) else { return };
        // An error in a value of one word leaves open what it was meant to be.
        let mut is_vague = false;
        let kind = match &value.form {
            ExprForm::Ref(name) if self.keyword(name).is_some() => SymbolKind::Formula,
            ExprForm::Ref(name) => {
                let symbol = self.names.find_whole(name, Need::Either);
                is_vague = symbol.is_none_or(|symbol| self.vague.contains(&symbol));
                self.kind_of_whole(name).filter(|&kind| kind == SymbolKind::Formula).unwrap_or(SymbolKind::Sum)
            }
            ExprForm::Number(..) | ExprForm::Negate(_) | ExprForm::Chain(..) | ExprForm::Sum(..) => SymbolKind::Sum,
            ExprForm::Call(..) | ExprForm::CallOver(..) => SymbolKind::Sum,
            _ => SymbolKind::Formula,
        };
        let symbol = self.declare(item, self.statement, |this| {
            if kind == SymbolKind::Formula {
                this.formula(&mut value)
            } else {
                this.number(&mut value, Need::Either)
            }
            this.names.bind(word, kind, Span::new(value.span.end, end), this.draft)
        });
        self.vague.extend(is_vague.then_some(symbol));
        let declaration = &mut self.draft.map.declarations[item.declaration];
        declaration.value = Some(value.span);
        item.value = Some(value);
    }

    /// Refuses a `let` that is a formula where a number is needed.
    pub(super) fn check_is_number(&mut self, name: &Ref) {
        let symbol = name.occurrence.map(|occurrence| self.draft.map.occurrences[occurrence].symbol);
        if symbol.is_some_and(|id| self.draft.map.symbols[id].kind == SymbolKind::Formula && !self.vague.contains(&id))
        {
            let message =
                format!("{} is a formula, but a number is needed here", quote(&unquote(&self.text[name.word.range()])));
            self.error(Code::Undeclared, name.word, message);
        }
    }
}
