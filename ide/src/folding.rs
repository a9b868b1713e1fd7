//! The regions that an editor can fold.

use petrel_syntax::{Format, Span, SymbolKind, TokenKind};

use crate::model::Model;

#[derive(Debug)]
pub struct Fold {
    pub span: Span,
    pub is_comment: bool,
}

/// Blocks, runs of comment lines, statements of several lines, and in Tina runs of lines with the same keyword.
pub fn folds(model: &Model) -> Vec<Fold> {
    let (text, map) = (&model.text, model.map());
    // The closing brace stays in sight, as an `else` may follow it.
    let inside = |block: &Span| {
        let block_text = &text[block.range()];
        Span::new(block.start, block.start + block_text.strip_suffix('}').unwrap_or(block_text).trim_end().len())
    };
    let has_block = |symbol: usize| matches!(map.symbols[symbol].kind, SymbolKind::Variable | SymbolKind::Module);
    let statements = map.declarations.iter().filter(|item| !has_block(item.symbol)).map(|item| item.statement);
    let regions = map.blocks.iter().map(inside).chain(statements).map(|span| Fold { span, is_comment: false });
    let mut folds: Vec<_> = regions.chain(runs(model)).collect();
    folds.sort_by_key(|fold| fold.span);
    folds.dedup_by_key(|fold| fold.span);
    folds.retain(|fold| text[fold.span.range()].contains(['\n', '\r']));
    folds
}

fn runs(model: &Model) -> Vec<Fold> {
    let (text, format) = (&model.text, model.document.format);
    let mut runs: Vec<(&str, Span)> = Vec::new();
    let mut previous_end = 0;
    for token in petrel_syntax::tokens(text, format) {
        let gap = &text[std::mem::replace(&mut previous_end, token.span.end)..token.span.start];
        let line_ends = gap.matches('\n').count().max(gap.matches('\r').count());
        let word = match token.kind {
            TokenKind::Comment => "#",
            TokenKind::Keyword if format == Format::Tina => &text[token.span.range()],
            _ => "",
        };
        match runs.last_mut() {
            Some((first, span)) if line_ends == 0 || (line_ends == 1 && *first == word) => span.end = token.span.end,
            _ => runs.push((word, token.span)),
        }
    }
    let named = runs.into_iter().filter(|(word, _)| !word.is_empty());
    named.map(|(word, span)| Fold { span, is_comment: word == "#" }).collect()
}
