//! The statements about runs: `expect`, `fair`, `final`, `let` and `ask`.

use petrel_net::{Fairness, Sum};

use super::{Definition, Evaluator, Failed, Outcome};
use crate::claims::{Content, Home, Site, StatedClaim, merged};
use crate::document::property;
use crate::petri::lexer::on_one_line;
use crate::petri::tree::{self, AboutRuns, ClaimForm, Expr, Group, Item, Ref};
use crate::words::quote;
use crate::{Ask, Code, Problem, Span, SymbolKind, limits};

impl Evaluator<'_, '_> {
    /// Goes on after an error in one item, so that each item's own is found.
    pub(super) fn about_runs(&mut self, statement: &AboutRuns) {
        match statement {
            AboutRuns::Expect(claims) => claims.iter().for_each(|claim| _ = self.claim(claim)),
            AboutRuns::Fair { strong, groups } => groups.iter().for_each(|group| _ = self.fairness(group, *strong)),
            AboutRuns::Final(condition) => _ = self.end(condition),
            AboutRuns::Let(items) => items.iter().for_each(|item| _ = self.bind(item)),
            AboutRuns::Ask(asks) => asks.iter().for_each(|ask| _ = self.ask(ask)),
        }
    }

    pub(super) fn site(&self, span: Span) -> Site {
        Site { origin: self.settings.outside.map(|outside| outside.origin), span: self.own_span(span) }
    }

    pub(super) fn count_terms(&mut self, terms: usize, span: Span) -> Outcome<()> {
        self.draft.count_arcs(terms, span).map_err(|limit| self.stop(limit))
    }

    /// The words of a claim or a question, with the turn.
    fn wording(&mut self, text: &str, span: Span) -> Outcome<String> {
        self.spend(text.len() + 32 * (self.turn.len() + usize::from(!self.frames.is_empty())), span)?;
        if self.draft.stated.claims.len() + self.draft.stated.asks.len() >= limits::CLAIMS {
            return Err(self.stop(Problem::limit(span, limits::CLAIMS, "claims")));
        }
        Ok(text.to_owned() + &self.turn_words())
    }

    fn claim(&mut self, written: &tree::Claim) -> Outcome<()> {
        let text = self.wording(&written.text, written.span)?;
        let name = written.name.as_ref().map(|name| self.claim_name(name)).transpose()?;
        let content = match &written.form {
            ClaimForm::Property { word, value } => {
                Content::Property { name: property(&self.text[word.range()]).ok_or(Failed)?, value: *value }
            }
            ClaimForm::Formula(formula) => Content::Formula(self.whole_formula(formula)?),
        };
        let span = written.name.as_ref().map_or(written.span, |name| name.span.to(written.span));
        let site = self.site(span);
        if let Some(frame) = self.frames.last() {
            // The parts of a text with claims are not those of the net's map.
            let part = frame.part.filter(|_| site.origin.is_none());
            let home = Home { part, imported: (!self.files.is_own(span)).then(|| self.files.locate(span)) };
            self.draft.stated.homes.insert(self.draft.stated.claims.len(), home);
        }
        self.draft.stated.claims.push(StatedClaim { site, name, text, content });
        Ok(())
    }

    /// The turns of one claim may share a name, but two claims may not.
    fn claim_name(&mut self, name: &Ref) -> Outcome<String> {
        self.spell_out(name)?;
        let first = *self.claim_names.entry(self.name.clone()).or_insert(name.span);
        if first != name.span {
            let message = format!("{} is already the name of a claim", quote(&self.name));
            self.report(Problem::error(Code::Duplicate, name.span, message).with_related(first, "named here"));
            return Err(Failed);
        }
        Ok(self.name.clone())
    }

    fn fairness(&mut self, group: &Group, strong: bool) -> Outcome<()> {
        let promise = if strong { Fairness::strong } else { Fairness::weak };
        match group {
            Group::Members(members) => {
                let transitions = self.group(members)?;
                self.draft.stated.fairness.extend((!transitions.is_empty()).then(|| promise(transitions)));
            }
            Group::EachTransition(word) => {
                let transitions = self.transitions_in_sight(*word)?;
                self.count_terms(transitions.len(), *word)?;
                self.draft.stated.fairness.extend(transitions.into_iter().map(|transition| promise(vec![transition])));
            }
        }
        Ok(())
    }

    fn end(&mut self, condition: &Expr) -> Outcome<()> {
        let end = (self.site(condition.span), self.whole_formula(condition)?);
        self.draft.stated.ends.push(end);
        Ok(())
    }

    fn ask(&mut self, written: &tree::Ask) -> Outcome<()> {
        let Site { origin, span } = self.site(written.span);
        self.spend(written.span.range().len(), written.span)?;
        let text = self.wording(&on_one_line(&self.text[written.span.range()]), written.span)?;
        let sum = self.linear(&written.sum)?.to_sum();
        let sum = Sum::new(merged(sum.terms), sum.constant);
        self.draft.stated.asks.push(Ask { span, origin, name: None, text, extreme: written.extreme, sum });
        Ok(())
    }

    fn bind(&mut self, item: &Item) -> Outcome<()> {
        let (symbol, value) = (self.symbol(&item.name)?, item.value.as_ref().ok_or(Failed)?);
        // After an error, the value of an earlier turn must not stand in.
        self.definitions.remove(&symbol);
        let definition = match self.draft.map.symbols[symbol].kind {
            SymbolKind::Formula => Definition::Formula(self.whole_formula(value)?),
            _ => Definition::Sum(self.linear(value)?),
        };
        self.definitions.insert(symbol, definition);
        Ok(())
    }

    /// A copy of a `let`'s value. It counts in full, since a few lines that each double the last would fill the memory.
    pub(super) fn definition(&mut self, name: &Ref) -> Outcome<Definition> {
        let symbol = self.symbol(name)?;
        if !name.indices.is_empty() {
            return Err(self.fail(Code::Syntax, name.span, "has an index, but a `let` takes none"));
        }
        self.spend(1, name.span)?;
        let size = match self.definitions.get(&symbol).ok_or(Failed)? {
            Definition::Sum(sum) => sum.size(),
            Definition::Formula(tree) => tree.size(),
        };
        self.count_terms(size, name.span)?;
        self.definitions.get(&symbol).cloned().ok_or(Failed)
    }
}
