//! The syntax tree. Lists are flat, so only brackets, blocks and temporal operators make it deep. The parser leaves each `occurrence`,
//! `declaration`, number and claim text blank, and name resolution fills them in.

use super::lexer::Kind;
use crate::{Extreme, Span, SymbolKind};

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
    AboutRuns(AboutRuns),
    /// The path, with its quotes.
    Import(Span),
    Enum(Box<Enum>),
    Module(Box<Module>),
    Parts(Vec<Part>),
    /// What is left of a statement with a syntax error: its names, each with what it seems to declare, and its block.
    Broken(Vec<(Span, Option<SymbolKind>)>, Block),
}

/// A statement that leaves the net as it is.
#[derive(Clone, Debug)]
pub(super) enum AboutRuns {
    Expect(Vec<Claim>),
    Fair { strong: bool, groups: Vec<Group> },
    Final(Expr),
    Let(Vec<Item>),
    Ask(Vec<Ask>),
}

#[derive(Clone, Debug)]
pub(super) struct Enum {
    pub name: Item,
    pub members: Vec<Item>,
}

#[derive(Clone, Debug)]
pub(super) struct Module {
    pub name: Item,
    pub parameters: Vec<(SymbolKind, Item)>,
    pub body: Block,
    /// Whether its first line has a syntax error or its block no end, so that no part can be made of it.
    pub is_broken: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Part {
    pub item: Item,
    pub module: Ref,
    pub arguments: Vec<Expr>,
    /// The number of its module, once that is found and takes these arguments.
    pub made_of: Option<usize>,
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
    /// The whole, from the first of `owners` on.
    pub span: Span,
    /// In `line[1].at[saw].busy`, what stands before the last dot.
    pub owners: Option<Box<Owners>>,
    /// The name without the indices.
    pub word: Span,
    pub indices: Vec<Expr>,
    /// For a node whose indices are plain digits, such as `fork[3]`, their number may stand here in place of
    /// `indices`. The text from the end of `word` to that of `span` then spells them.
    pub literal_indices: usize,
    pub occurrence: Option<usize>,
}

/// The parts that lead to a node, outermost first.
#[derive(Clone, Debug, Default)]
pub(super) struct Owners(pub Vec<Ref>);

#[derive(Clone, Debug)]
pub(super) struct Transition {
    pub item: Item,
    /// With its quotes.
    pub label: Option<Span>,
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
    pub relation: Kind,
    pub weight: Expr,
}

/// `variable in from..to if filter`.
#[derive(Clone, Debug)]
pub(super) struct Range {
    pub variable: Item,
    pub from: Expr,
    /// Without it, `from` is an enum or a table, whose entries are the values.
    pub to: Option<Expr>,
    pub filter: Option<Expr>,
}

#[derive(Clone, Debug)]
pub(super) struct Claim {
    pub name: Option<Ref>,
    /// Without the name.
    pub span: Span,
    pub text: String,
    pub form: ClaimForm,
}

#[derive(Clone, Debug)]
pub(super) enum ClaimForm {
    Property { word: Span, value: bool },
    Formula(Expr),
}

#[derive(Clone, Debug)]
pub(super) struct Ask {
    pub span: Span,
    pub extreme: Extreme,
    pub sum: Expr,
}

#[derive(Clone, Debug)]
pub(super) enum Group {
    /// Transitions that count as one.
    Members(Vec<Member>),
    /// The word `all`, once name resolution has found that it is no name.
    EachTransition(Span),
}

#[derive(Clone, Debug)]
pub(super) enum Member {
    One(Ref),
    /// `any(i in 0..n: t[i])`.
    Any(Span, Box<Range>, Vec<Member>),
}

/// A formula of one word. The parser takes it for a name, and name resolution finds that it is none.
#[derive(Clone, Copy, Debug)]
pub(super) enum Word {
    Deadlock,
    Initial,
    Final,
}

/// Numbers, conditions and formulas share one type, since a `(` can open any of them.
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
    /// The word `len`, `min`, `max` or `abs`, and its arguments.
    Call(Span, Vec<Expr>),
    /// The word `min` or `max`, over a range.
    CallOver(Span, Box<Range>, Box<Expr>),
    /// An index that is a word of the node's name, as `saw` is where its enum is out of reach.
    Spelt,
    Compare(Kind, Box<[Expr; 2]>),
    Not(Box<Expr>),
    All(Vec<Expr>),
    Any(Vec<Expr>),
    /// `all(…)` or `any(…)`.
    Each(Kind, Box<Range>, Box<Expr>),
    /// `enabled(…)`, `fires(…)` or `live(…)`.
    About(Kind, Vec<Member>),
    Prefix(Kind, Box<Expr>),
    Infix(Kind, Box<[Expr; 2]>),
    Word(Word),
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
        Self { span: word, owners: None, word, indices: Vec::new(), literal_indices: 0, occurrence: None }
    }

    pub fn owners(&self) -> &[Ref] {
        self.owners.as_ref().map_or(&[], |owners| &owners.0)
    }

    pub fn index_count(&self) -> usize {
        self.indices.len() + self.literal_indices
    }
}

impl Range {
    /// What stands between `in` and the filter.
    pub fn values(&self) -> Span {
        self.from.span.to(self.to.as_ref().unwrap_or(&self.from).span)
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
    /// Whether, outside every block, it declares numbers that modules and importers see.
    pub fn is_exported(&self) -> bool {
        matches!(self.form, Form::Constants(_) | Form::Enum(_))
    }

    /// Visits each part that the statement declares, in its blocks too, but not in a module.
    pub fn for_each_part(&self, visit: &mut impl FnMut(&Part)) {
        let blocks = match &self.form {
            Form::Parts(parts) => return parts.iter().for_each(visit),
            Form::For(_, body) | Form::Broken(_, body) => [Some(body), None],
            Form::If(_, then, otherwise) => [Some(then), otherwise.as_ref()],
            _ => return,
        };
        blocks.into_iter().flatten().flat_map(|block| &block.statements).for_each(|inner| inner.for_each_part(visit));
    }

    /// Visits each name that the statement declares, in its blocks too, but for modules and loop variables.
    pub fn for_each_declared(&self, visit: &mut impl FnMut(Span, SymbolKind)) {
        let blocks = match &self.form {
            Form::Constants(items) => return items.iter().for_each(|item| visit(item.name.word, SymbolKind::Constant)),
            Form::Places(items) => return items.iter().for_each(|item| visit(item.name.word, SymbolKind::Place)),
            Form::Transition(transition) => return visit(transition.item.name.word, SymbolKind::Transition),
            Form::AboutRuns(AboutRuns::Let(items)) => {
                return items.iter().for_each(|item| visit(item.name.word, SymbolKind::Sum));
            }
            Form::Parts(parts) => return parts.iter().for_each(|part| visit(part.item.name.word, SymbolKind::Part)),
            Form::Enum(enumeration) => {
                visit(enumeration.name.name.word, SymbolKind::Enum);
                return enumeration.members.iter().for_each(|item| visit(item.name.word, SymbolKind::Member));
            }
            Form::Net(_) | Form::AboutRuns(_) | Form::Import(_) | Form::Module(_) => return,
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
