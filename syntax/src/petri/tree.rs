//! The syntax tree. Lists are flat, so only brackets and blocks make it deep. The parser leaves each `occurrence`,
//! `declaration`, number and claim text blank, and name resolution fills them in.

use super::lexer::Kind;
use crate::{Span, SymbolKind};

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub span: Span,
    pub form: Form,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    Net(Span),
    Constants(Vec<Item>),
    Places(Vec<Item>),
    Transition(Box<Transition>),
    For(Box<Range>, Block),
    If(Expr, Block, Option<Block>),
    Expect(Vec<Claim>),
    /// What is left of a statement with a syntax error: its names, each with what it seems to declare, and its block.
    Broken(Vec<(Span, Option<SymbolKind>)>, Block),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Block {
    pub end: usize,
    pub statements: Vec<Statement>,
}

/// A name that is declared, with a value or a marking.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub name: Ref,
    pub value: Option<Expr>,
    pub declaration: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Ref {
    pub span: Span,
    /// The name without the indices.
    pub word: Span,
    pub indices: Vec<Expr>,
    pub occurrence: Option<usize>,
}

#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub item: Item,
    pub inputs: Vec<Term>,
    pub arrow: Span,
    pub outputs: Vec<Term>,
    pub guards: Vec<Guard>,
}

#[derive(Clone, Debug)]
pub(super) enum Term {
    /// A product whose last factor must be a place.
    Arc {
        weights: Vec<Expr>,
        place: Expr,
    },
    Sum(Span, Box<Range>, Vec<Term>),
}

#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub place: Ref,
    pub inhibits: bool,
    pub weight: Expr,
}

/// `variable in from..to`.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub variable: Item,
    pub from: Expr,
    pub to: Expr,
}

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub span: Span,
    pub text: String,
    pub form: ClaimForm,
}

#[derive(Clone, Debug)]
pub(super) enum ClaimForm {
    Property { word: Span, value: bool },
    Always(Expr),
    Reachable(Expr),
}

/// Numbers and conditions share one type, since a `(` can open either.
#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub span: Span,
    pub form: ExprForm,
}

#[derive(Clone, Debug)]
pub(super) enum ExprForm {
    /// The digits and their value.
    Number(Span, Option<i64>),
    Ref(Ref),
    Negate(Box<Expr>),
    /// Operations of one precedence, from left to right.
    Chain(Box<Expr>, Vec<(Kind, Expr)>),
    Sum(Box<Range>, Box<Expr>),
    Table(Vec<Expr>),
    Compare(Kind, Box<[Expr; 2]>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
}

impl Block {
    /// How many places and transitions it declares outside its inner blocks.
    pub fn own_nodes(&self) -> usize {
        let count = |statement: &Statement| match &statement.form {
            Form::Places(items) => items.len(),
            form => matches!(form, Form::Transition(_)).into(),
        };
        self.statements.iter().map(count).sum()
    }
}

impl Item {
    pub fn new(name: Ref, value: Option<Expr>) -> Self {
        Self { name, value, declaration: 0 }
    }
}

impl Ref {
    pub fn plain(word: Span) -> Self {
        Self { span: word, word, indices: Vec::new(), occurrence: None }
    }
}

impl Term {
    pub fn span(&self) -> Span {
        match self {
            Self::Arc { weights, place } => weights.first().unwrap_or(place).span.to(place.span),
            Self::Sum(span, ..) => *span,
        }
    }
}

impl Statement {
    /// Visits each place, transition and constant that the statement declares, in its blocks too.
    pub fn for_each_declared(&self, visit: &mut impl FnMut(Span, SymbolKind)) {
        let blocks = match &self.form {
            Form::Constants(items) => return items.iter().for_each(|item| visit(item.name.word, SymbolKind::Constant)),
            Form::Places(items) => return items.iter().for_each(|item| visit(item.name.word, SymbolKind::Place)),
            Form::Transition(transition) => return visit(transition.item.name.word, SymbolKind::Transition),
            Form::Net(_) | Form::Expect(_) => return,
            Form::For(_, body) => [Some(body), None],
            Form::If(_, then, otherwise) => [Some(then), otherwise.as_ref()],
            Form::Broken(names, body) => {
                names.iter().filter_map(|&(word, kind)| Some((word, kind?))).for_each(|(word, kind)| visit(word, kind));
                [Some(body), None]
            }
        };
        for statement in blocks.into_iter().flatten().flat_map(|block| &block.statements) {
            statement.for_each_declared(visit);
        }
    }
}
