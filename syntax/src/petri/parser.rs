//! Cuts the tokens into statements and blocks. Each statement is parsed alone, so an error spoils only its own.

use chumsky::Parser as _;

use super::grammar::{self, Rule};
use super::lexer::{Kind, Token};
use super::soft_words::scan;
use super::tree::{Block, Form, Item, Module, Ref, Statement};
use super::{claim_mistakes, mistakes, plain};
use crate::draft::Draft;
use crate::{Code, Problem, Span, SymbolKind, limits};

pub(super) struct Parsed {
    pub statements: Vec<Statement>,
    pub comments: Vec<Span>,
    /// How many words and signs it has.
    pub words: usize,
}

/// Fails at a limit. Syntax errors go to the draft, and so do the header and the blocks.
///
/// The file is the `range` of the text, and other files have had `words` already. `is_known` tells the names that are
/// declared outside it.
pub(super) fn parse(
    text: &str,
    range: Span,
    words: usize,
    is_known: &dyn Fn(&str) -> bool,
    draft: &mut Draft,
) -> Result<Parsed, Problem> {
    let (text, room) = (&text[..range.end], limits::WORDS.saturating_sub(words));
    let mut tokens = scan(&text[range.start..], room + 1, is_known);
    if range.start > 0 {
        let shifted = |span: Span| Span::new(range.start + span.start, range.start + span.end);
        tokens.iter_mut().for_each(|token| token.span = shifted(token.span));
    }
    if let Some(excess) = tokens.get(room) {
        return Err(Problem::limit(excess.span, limits::WORDS, "words and signs"));
    }
    let (words, comments) = (tokens.len(), join_lines(&mut tokens));
    check_size(&tokens)?;
    if range.start == 0 {
        draft.map.header = tokens.first().map_or(Span::default(), |first| first.span);
    }
    let spare_braces = if memchr::memchr(b'}', &text.as_bytes()[range.start..]).is_some() {
        let count = |kind| tokens.iter().filter(|token| token.kind == kind).count();
        count(Kind::CloseBrace).saturating_sub(count(Kind::OpenBrace))
    } else {
        0
    };
    let mut parser = Parser { text, rest: &tokens, grammar: grammar::statement(), draft, spare_braces };
    let statements = parser.statements(0)?;
    draft.map.blocks.sort_unstable();
    Ok(Parsed { statements, comments, words })
}

/// Takes out the comments, and drops the line ends that end no statement.
fn join_lines(tokens: &mut Vec<Token>) -> Vec<Span> {
    let (mut kept, mut line_end, mut comments) = (0_usize, None, Vec::new());
    for index in 0..tokens.len() {
        let token = tokens[index];
        match token.kind {
            Kind::Comment => comments.push(token.span),
            Kind::Break => line_end = Some(token),
            _ => {
                let ends = line_end.take().filter(|_| kept > 0 && !tokens[kept - 1].kind.goes_on(token.kind));
                if let Some(line_end) = ends {
                    tokens[kept] = line_end;
                    kept += 1;
                }
                tokens[kept] = token;
                kept += 1;
            }
        }
    }
    tokens.truncate(kept);
    comments
}

/// Counts the nodes and arcs that are written out, which is much faster than to parse and make them.
fn check_size(tokens: &[Token]) -> Result<(), Problem> {
    let (mut keyword, mut depth, mut nodes, mut arcs) = (Kind::Break, 0_usize, 0, 0);
    for pair in tokens.windows(2) {
        match (keyword, pair[0].kind) {
            (_, kind @ (Kind::Place | Kind::Trans)) => (keyword, depth, nodes) = (kind, 0, nodes + 1),
            (_, Kind::Break | Kind::Semicolon | Kind::CloseBrace | Kind::If) => keyword = Kind::Break,
            (_, kind) if kind.opens() => depth += 1,
            (_, kind) if kind.closes() => depth = depth.saturating_sub(1),
            (Kind::Place, Kind::Comma) if depth == 0 => nodes += 1,
            (Kind::Trans, Kind::Colon | Kind::Arrow | Kind::Plus) if depth == 0 => {
                arcs += usize::from(matches!(pair[1].kind, Kind::Name | Kind::Number));
            }
            _ => {}
        }
        limits::check_size(nodes, arcs, pair[1].span)?;
    }
    Ok(())
}

/// A temporal operator reaches to the end of its bracket or its claim, so each one before that is a level deeper.
fn check_operators(statement: &[Token]) -> Result<(), Problem> {
    let (mut open, mut outside_brackets) = (0, Vec::new());
    for token in statement {
        match token.kind {
            Kind::Comma => open = outside_brackets.last().copied().unwrap_or(0),
            kind if kind.opens() => outside_brackets.push(open),
            kind if kind.closes() => open = outside_brackets.pop().unwrap_or(0),
            kind => open += usize::from(kind.is_prefix() || kind.is_infix()),
        }
        if open > limits::NESTING {
            return Err(Problem::limit(token.span, limits::NESTING, "nested temporal operators"));
        }
    }
    Ok(())
}

/// A broken module stays a module, so that its names stay its own and its parts draw no further errors.
fn remains(names: Vec<(Span, Option<SymbolKind>)>, body: Block) -> Form {
    let item = |word| Item::new(Ref::plain(word), None);
    let [(name, Some(SymbolKind::Module)), ref rest @ ..] = names[..] else { return Form::Broken(names, body) };
    let is_fit = |kind: &SymbolKind| matches!(kind, SymbolKind::Place | SymbolKind::Transition | SymbolKind::Constant);
    let parameters = rest.iter().filter_map(|&(word, kind)| Some((kind.filter(is_fit)?, item(word)))).collect();
    Form::Module(Box::new(Module { name: item(name), parameters, body, is_broken: true }))
}

struct Parser<'t, 'd> {
    text: &'t str,
    rest: &'t [Token],
    grammar: Rule<'t, Form>,
    draft: &'d mut Draft,
    /// How many more `}` than `{` the text has. A head without its `{` may take one.
    spare_braces: usize,
}

impl<'t> Parser<'t, '_> {
    fn error(&mut self, span: Span, message: &str) {
        self.draft.problems.push(Problem::error(Code::Syntax, span, message));
    }

    /// Takes the next token, on this line or the next, if it is of that kind.
    fn take(&mut self, kind: Kind) -> Option<Span> {
        let skipped = usize::from(self.rest.first()?.kind == Kind::Break);
        let token = self.rest.get(skipped).filter(|token| token.kind == kind)?;
        self.rest = &self.rest[skipped + 1..];
        Some(token.span)
    }

    /// Reads up to the `}` of the block, or to the end of the text. It gives up on a text that is all errors.
    fn statements(&mut self, depth: usize) -> Result<Vec<Statement>, Problem> {
        let mut statements = Vec::new();
        while let Some(first) = self.rest.first().filter(|_| !self.draft.problems.is_full()) {
            match first.kind {
                Kind::CloseBrace if depth > 0 => break,
                Kind::CloseBrace => self.error(first.span, "this `}` closes no block"),
                Kind::Break | Kind::Semicolon => {}
                _ => {
                    statements.push(self.statement(depth)?);
                    continue;
                }
            }
            self.rest = &self.rest[1..];
        }
        Ok(statements)
    }

    /// Takes the tokens of one statement, with its `{`.
    fn head(&mut self) -> Result<&'t [Token], Problem> {
        let (mut length, mut depth) = (0, 0_usize);
        for token in self.rest {
            if matches!(token.kind, Kind::Break | Kind::Semicolon | Kind::CloseBrace) {
                break;
            }
            length += 1;
            depth = (depth + usize::from(token.kind.opens())).saturating_sub(token.kind.closes().into());
            if depth > limits::NESTING {
                return Err(Problem::limit(token.span, limits::NESTING, "nested brackets"));
            } else if token.kind == Kind::OpenBrace {
                break;
            }
        }
        let (head, rest) = self.rest.split_at(length);
        self.rest = rest;
        if head[0].kind.is_about_runs() {
            check_operators(head)?;
        }
        Ok(head)
    }

    fn statement(&mut self, depth: usize) -> Result<Statement, Problem> {
        let head = self.head()?;
        let span = head[0].span.to(head[head.len() - 1].span);
        if let Some(form) = plain::statement(self.text, head) {
            return Ok(Statement { span, form });
        }
        let mut form = match self.grammar.parse(head).into_result() {
            Ok(form) => form,
            Err(errors) => {
                let problem = claim_mistakes::explain(self.text, head, errors[0])
                    .unwrap_or_else(|| mistakes::explain(self.text, head, errors[0]));
                self.draft.problems.push(problem);
                return self.broken(head, span, depth);
            }
        };
        let slot = match &mut form {
            Form::For(_, slot) | Form::If(_, slot, _) => slot,
            Form::Module(module) => &mut module.body,
            _ => return Ok(Statement { span, form }),
        };
        let (body, is_closed) = self.block(head[0].span, depth)?;
        let mut span = Span::new(span.start, body.end);
        if !is_closed {
            self.error(head[head.len() - 1].span, "this `{` is not closed");
            return Ok(Statement { span, form: remains(mistakes::salvage(self.text, head), body) });
        }
        *slot = body;
        if let Form::If(_, _, otherwise) = &mut form {
            *otherwise = self.otherwise(depth)?;
            span.end = otherwise.as_ref().map_or(span.end, |block| block.end);
        }
        Ok(Statement { span, form })
    }

    fn broken(&mut self, head: &[Token], span: Span, depth: usize) -> Result<Statement, Problem> {
        let mut names = mistakes::salvage(self.text, head);
        let is_listed = |token: &&Token| matches!(token.kind, Kind::Name | Kind::Comma | Kind::Break);
        if (head[0].kind, head[head.len() - 1].kind) == (Kind::Enum, Kind::OpenBrace) {
            // Other languages list the members in braces, which then hold no statements.
            let (listed, rest) = self.rest.split_at(self.rest.iter().take_while(is_listed).count());
            let members = listed.iter().filter(|token| token.kind == Kind::Name);
            names.extend(members.map(|member| (member.span, Some(SymbolKind::Constant))));
            self.rest = rest;
        }
        let is_loop = names.first().is_some_and(|&(_, kind)| kind == Some(SymbolKind::Variable));
        let wants_block = is_loop || matches!(head[0].kind, Kind::For | Kind::If | Kind::Else | Kind::Module);
        let mut has_block = head[head.len() - 1].kind == Kind::OpenBrace;
        has_block = has_block || wants_block && self.take(Kind::OpenBrace).is_some();
        if !has_block && wants_block && self.spare_braces > 0 {
            (has_block, self.spare_braces) = (true, self.spare_braces - 1);
        }
        let mut body = Block { end: span.end, statements: Vec::new() };
        if has_block {
            body = self.block(head[0].span, depth)?.0;
            if let Some(otherwise) = self.otherwise(depth)? {
                // A block of its own, since the two branches may declare the same constants.
                let then = Statement { span: Span::new(span.end, body.end), form: Form::Broken(Vec::new(), body) };
                body =
                    Block { end: otherwise.end, statements: [then].into_iter().chain(otherwise.statements).collect() };
            }
        }
        Ok(Statement { span: Span::new(span.start, body.end), form: remains(names, body) })
    }

    /// Reads what follows a `{`, and tells whether it is closed.
    fn block(&mut self, keyword: Span, depth: usize) -> Result<(Block, bool), Problem> {
        if depth >= limits::NESTING {
            return Err(Problem::limit(keyword, limits::NESTING, "nested blocks"));
        }
        let statements = self.statements(depth + 1)?;
        let close = self.take(Kind::CloseBrace);
        self.draft.map.blocks.extend(close.map(|close| keyword.to(close)));
        Ok((Block { end: close.map_or(self.text.len(), |close| close.end), statements }, close.is_some()))
    }

    fn otherwise(&mut self, depth: usize) -> Result<Option<Block>, Problem> {
        let Some(keyword) = self.take(Kind::Else) else { return Ok(None) };
        let next = self.rest.first().map(|next| next.kind);
        if next == Some(Kind::If) {
            let chained = self.statement(depth + 1)?;
            return Ok(Some(Block { end: chained.span.end, statements: vec![chained] }));
        }
        if next != Some(Kind::OpenBrace) {
            self.error(keyword, "expected `{` or `if` after `else`");
        }
        let Some(open) = self.take(Kind::OpenBrace) else { return Ok(None) };
        let (body, is_closed) = self.block(keyword, depth)?;
        if !is_closed {
            self.error(open, "this `{` is not closed");
        }
        Ok(Some(body))
    }
}
