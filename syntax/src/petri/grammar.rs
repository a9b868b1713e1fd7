//! The grammar of one statement, up to its `{` if it has a block.

use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::{IterParser, Parser, SimpleSpan, choice, custom, recursive};
use chumsky::util::MaybeRef;
use chumsky::{Boxed, DefaultExpected, extra};

use super::lexer::{Kind, Token};
use super::soft_words::{INFIXES, PREFIXES};
use super::tree::{
    AboutRuns, Ask, Block, Claim, ClaimForm, Enum, Expr, ExprForm, Form, Group, Guard, Item, Member, Module, Part,
    Range, Ref, Term, Transition,
};
use crate::{Extreme, Span, SymbolKind};

/// The kinds that could have stood at a position. Every alternative that fails makes one, so it allocates nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    pub position: usize,
    kinds: u128,
}

impl Expected {
    pub fn has(self, kind: Kind) -> bool {
        self.kinds & 1 << kind as u8 != 0
    }
}

impl<'t> Error<'t, Tokens<'t>> for Expected {
    fn merge(self, other: Self) -> Self {
        Self { kinds: self.kinds | other.kinds, ..self }
    }
}

/// The end of the statement is all that chumsky itself ever expects here. It is filed as a line end.
impl<'t> LabelError<'t, Tokens<'t>, DefaultExpected<'t, Token>> for Expected {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'t, Token>>, span: SimpleSpan) -> Self {
        Self { position: span.start, kinds: 1 << Kind::Break as u8 }
    }
}

type Tokens<'t> = &'t [Token];
type Extra = extra::Err<Expected>;
pub(super) type Rule<'t, T> = Boxed<'t, 't, Tokens<'t>, T, Extra>;

fn one_of<'t, const N: usize>(kinds: [Kind; N]) -> impl Parser<'t, Tokens<'t>, Token, Extra> + Copy {
    let kinds: u128 = kinds.iter().fold(0, |set, &kind| set | 1 << kind as u8);
    custom(move |input: &mut InputRef<'t, '_, Tokens<'t>, Extra>| match input.peek() {
        Some(token) if kinds & 1 << token.kind as u8 != 0 => {
            input.skip();
            Ok(token)
        }
        _ => Err(Expected { position: *input.cursor().inner(), kinds }),
    })
}

fn just<'t>(kind: Kind) -> impl Parser<'t, Tokens<'t>, Span, Extra> + Copy {
    one_of([kind]).map(|token| token.span)
}

/// Most lists have one item, and get no room for more.
fn list<'t, T: 't>(item: Rule<'t, T>, separator: Kind) -> Rule<'t, Vec<T>> {
    let append = |mut items: Vec<T>, next| {
        items.push(next);
        items
    };
    item.clone().map(|first| vec![first]).foldl(just(separator).ignore_then(item).repeated(), append).boxed()
}

/// The rules that nearly every other is made of.
#[derive(Clone)]
struct Basics<'t> {
    number: Rule<'t, Expr>,
    range: Rule<'t, Box<Range>>,
}

impl<'t> Basics<'t> {
    fn new(number: Rule<'t, Expr>, condition: Rule<'t, Expr>) -> Self {
        let values = number.clone().then(just(Kind::Dots).ignore_then(number.clone()).or_not());
        let range = (word().then_ignore(just(Kind::In)).then(values))
            .then(just(Kind::Filter).ignore_then(condition).or_not())
            .map(|((variable, (from, to)), filter)| Box::new(Range { variable, from, to, filter }));
        Self { number, range: range.boxed() }
    }

    /// `keyword(i in a..b: body)`. The first span is that of the keyword.
    fn over_range<T: 't>(&self, keyword: Kind, body: Rule<'t, T>) -> Rule<'t, ([Span; 2], Box<Range>, T)> {
        (just(keyword).then_ignore(just(Kind::OpenParen)).then(self.range.clone()).then_ignore(just(Kind::Colon)))
            .then(body)
            .then(just(Kind::CloseParen))
            .map(|(((start, range), body), end)| ([start, start.to(end)], range, body))
            .boxed()
    }
}

/// A name that is declared without indices.
fn word<'t>() -> impl Parser<'t, Tokens<'t>, Item, Extra> + Copy {
    just(Kind::Name).map(|word| Item::new(Ref::plain(word), None))
}

/// A name that is used, and so may lie inside parts.
fn reference<'t>(number: Rule<'t, Expr>) -> Rule<'t, Ref> {
    let step = indexed(Kind::Name, number);
    let descend = |mut owner: Ref, inner: Ref| {
        let (span, mut owners) = (owner.span.to(inner.span), owner.owners.take().unwrap_or_default());
        owners.0.push(owner);
        Ref { span, owners: Some(owners), ..inner }
    };
    step.clone().foldl(just(Kind::Dot).ignore_then(step).repeated(), descend).boxed()
}

/// A number or a table. Only a row of another table may be empty.
fn value<'t>(number: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let table = |entries: Rule<'t, Vec<Expr>>| {
        (just(Kind::OpenBracket).then(entries).then(just(Kind::CloseBracket)))
            .map(|((open, entries), close)| Expr { span: open.to(close), form: ExprForm::Table(entries) })
    };
    let entry = recursive(|entry| {
        number.clone().or(table(list(entry.boxed(), Kind::Comma).or_not().map(Option::unwrap_or_default).boxed()))
    });
    number.or(table(list(entry.boxed(), Kind::Comma))).boxed()
}

fn indexed<'t>(word: Kind, number: Rule<'t, Expr>) -> Rule<'t, Ref> {
    let index = just(Kind::OpenBracket).ignore_then(number).then(just(Kind::CloseBracket));
    let append = |mut name: Ref, (index, close): (Expr, Span)| {
        if name.indices.is_empty() {
            name.indices = vec![index]
        } else {
            name.indices.push(index)
        }
        Ref { span: name.span.to(close), ..name }
    };
    just(word).map(Ref::plain).foldl(index.repeated(), append).boxed()
}

/// A name, digits, a function's value, or `inner` in parentheses.
fn atom<'t>(basics: &Basics<'t>, inner: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let number = || basics.number.clone();
    let call = (just(Kind::Function).then_ignore(just(Kind::OpenParen)).then(list(value(number()), Kind::Comma)))
        .then(just(Kind::CloseParen))
        .map(|((word, arguments), end)| Expr { span: word.to(end), form: ExprForm::Call(word, arguments) });
    let call_over = (basics.over_range(Kind::Function, number()))
        .map(|([word, span], range, body)| Expr { span, form: ExprForm::CallOver(word, range, Box::new(body)) });
    choice((
        reference(number()).map(|name| Expr { span: name.span, form: ExprForm::Ref(name) }),
        just(Kind::Number).map(|span| Expr { span, form: ExprForm::Number(span, None) }),
        (just(Kind::OpenParen).then(inner).then(just(Kind::CloseParen)))
            .map(|((open, inner), close)| Expr { span: open.to(close), ..inner }),
        call_over,
        call,
    ))
    .boxed()
}

/// Two prefixes in a row cancel, so that no run of them makes the tree deep.
fn prefixed<'t>(prefix: Kind, operand: Rule<'t, Expr>, form: fn(Box<Expr>) -> ExprForm) -> Rule<'t, Expr> {
    let apply = move |(prefixes, operand): (Vec<Span>, Expr)| match prefixes.first() {
        Some(first) if prefixes.len() % 2 == 1 => Expr { span: first.to(operand.span), form: form(Box::new(operand)) },
        first => Expr { span: first.unwrap_or(&operand.span).to(operand.span), ..operand },
    };
    just(prefix).repeated().collect().then(operand).map(apply).boxed()
}

fn chain<'t, const N: usize>(operand: Rule<'t, Expr>, operators: [Kind; N]) -> Rule<'t, Expr> {
    let rest = one_of(operators).map(|token| token.kind).then(operand.clone()).repeated().collect();
    let join = |(first, rest): (Expr, Vec<(Kind, Expr)>)| match rest.last() {
        Some((_, last)) => Expr { span: first.span.to(last.span), form: ExprForm::Chain(Box::new(first), rest) },
        None => first,
    };
    operand.then(rest).map(join).boxed()
}

fn arithmetic<'t>(basics: &Basics<'t>, inner: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let sum = basics.over_range(Kind::Sum, basics.number.clone());
    let sum = sum.map(|([_, span], range, body)| Expr { span, form: ExprForm::Sum(range, Box::new(body)) });
    let signed = prefixed(Kind::Minus, atom(basics, inner).or(sum).boxed(), ExprForm::Negate);
    chain(chain(signed, [Kind::Star, Kind::Slash, Kind::Percent]), [Kind::Plus, Kind::Minus])
}

fn junction<'t>(operand: Rule<'t, Expr>, operator: Kind, form: fn(Vec<Expr>) -> ExprForm) -> Rule<'t, Expr> {
    let join = move |mut parts: Vec<Expr>| match &parts[..] {
        [first, .., last] => Expr { span: first.span.to(last.span), form: form(parts) },
        _ => parts.swap_remove(0),
    };
    list(operand, operator).map(join).boxed()
}

/// Operators of one precedence that group to the right.
fn infix<'t>(operand: Rule<'t, Expr>, operator: Kind) -> Rule<'t, Expr> {
    let join = move |right: Expr, left: Expr| Expr {
        span: left.span.to(right.span),
        form: ExprForm::Infix(operator, Box::new([left, right])),
    };
    list(operand, operator).map(move |parts| parts.into_iter().rev().reduce(join).expect("a list has an item")).boxed()
}

fn members<'t>(basics: &Basics<'t>) -> Rule<'t, Vec<Member>> {
    recursive(|members| {
        let any = basics.over_range(Kind::Any, members.boxed());
        let any = any.map(|([_, span], range, inner)| Member::Any(span, range, inner));
        list(reference(basics.number.clone()).map(Member::One).or(any).boxed(), Kind::Or)
    })
    .boxed()
}

/// The formulas that start with a keyword.
fn keyword_formula<'t>(basics: &Basics<'t>, formula: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let each = |quantifier| {
        basics
            .over_range(quantifier, formula.clone())
            .map(move |([_, span], range, body)| Expr { span, form: ExprForm::Each(quantifier, range, Box::new(body)) })
    };
    let about = (one_of([Kind::Enabled, Kind::Fires, Kind::Live]).then_ignore(just(Kind::OpenParen)))
        .then(members(basics))
        .then(just(Kind::CloseParen))
        .map(|((call, members), end)| Expr { span: call.span.to(end), form: ExprForm::About(call.kind, members) });
    let prefix = one_of(PREFIXES.map(|(_, kind)| kind)).then(formula.clone()).map(|(prefix, inner)| Expr {
        span: prefix.span.to(inner.span),
        form: ExprForm::Prefix(prefix.kind, Box::new(inner)),
    });
    choice((prefix, about, each(Kind::All), each(Kind::Any))).boxed()
}

/// After `if` the lexer marks none of the words of formulas, so there this is the grammar of a condition.
fn formula<'t>(number: Rule<'t, Expr>) -> Rule<'t, Expr> {
    recursive(|formula| {
        let basics = Basics::new(number, formula.clone().boxed());
        let side = arithmetic(&basics, formula.clone().boxed());
        let relation = one_of([Kind::Less, Kind::AtMost, Kind::Equal, Kind::Unequal, Kind::AtLeast, Kind::Greater]);
        let comparison = side.clone().then(relation.then(side).or_not()).map(|(left, rest)| match rest {
            Some((relation, right)) => {
                Expr { span: left.span.to(right.span), form: ExprForm::Compare(relation.kind, Box::new([left, right])) }
            }
            None => left,
        });
        let operand = comparison.or(keyword_formula(&basics, formula.boxed()));
        let negated = prefixed(Kind::Not, operand.boxed(), ExprForm::Not);
        let condition = junction(junction(negated, Kind::And, ExprForm::All), Kind::Or, ExprForm::Any);
        INFIXES.iter().fold(condition, |operand, &(_, operator)| infix(operand, operator))
    })
    .boxed()
}

fn side<'t>(basics: &Basics<'t>) -> Rule<'t, Vec<Term>> {
    recursive(|side| {
        let factor = atom(basics, basics.number.clone());
        let shift = |(mut weights, last): (Vec<Expr>, Expr), next| {
            weights.push(last);
            (weights, next)
        };
        let more = just(Kind::Star).ignore_then(factor.clone()).repeated();
        let product = factor.map(|first| (Vec::new(), first)).foldl(more, shift);
        let arc = product.map(|(weights, place)| Term::Arc { weights, place });
        let sum =
            basics.over_range(Kind::Sum, side.boxed()).map(|([_, span], range, terms)| Term::Sum(span, range, terms));
        list(arc.or(sum).boxed(), Kind::Plus).or_not().map(Option::unwrap_or_default)
    })
    .boxed()
}

fn transition<'t>(basics: &Basics<'t>) -> Rule<'t, Form> {
    let number = basics.number.clone();
    let (name, side) = (indexed(Kind::Name, number.clone()), side(basics));
    let relation = one_of([Kind::AtLeast, Kind::Less, Kind::Equal, Kind::Greater, Kind::AtMost]);
    let guard = (reference(number.clone()).then(relation).then(number)).map(|((place, relation), weight)| Guard {
        place,
        relation: relation.kind,
        weight,
    });
    let guards = just(Kind::If).ignore_then(list(guard.boxed(), Kind::And)).or_not();
    let head = name.then(just(Kind::Label).or_not());
    (head.then_ignore(just(Kind::Colon)).then(side.clone()).then(just(Kind::Arrow)).then(side).then(guards))
        .map(|(((((name, label), inputs), arrow), outputs), guards)| {
            let (item, guards) = (Item::new(name, None), guards.unwrap_or_default());
            Form::Transition(Box::new(Transition { item, label, inputs, arrow, outputs, guards }))
        })
        .boxed()
}

fn claim<'t>(number: Rule<'t, Expr>, formula: Rule<'t, Expr>) -> Rule<'t, Claim> {
    let property = just(Kind::Not).or_not().then(just(Kind::Property));
    let property =
        property.map(|(not, word)| (not.unwrap_or(word).to(word), ClaimForm::Property { word, value: not.is_none() }));
    let formula = formula.map(|formula| (formula.span, ClaimForm::Formula(formula)));
    let name = indexed(Kind::ClaimName, number).then_ignore(just(Kind::Colon)).or_not();
    name.then(property.or(formula)).map(|(name, (span, form))| Claim { name, span, text: String::new(), form }).boxed()
}

fn about_runs<'t>(basics: &Basics<'t>, formula: Rule<'t, Expr>) -> Rule<'t, AboutRuns> {
    let number = basics.number.clone();
    let groups = list(members(basics).map(Group::Members).boxed(), Kind::Comma);
    let fair = (just(Kind::Strongly).or_not().then_ignore(just(Kind::Fair)).then(groups))
        .map(|(strongly, groups)| AboutRuns::Fair { strong: strongly.is_some(), groups });
    let definition = (just(Kind::Name).then_ignore(just(Kind::Assign)).then(formula.clone()))
        .map(|(word, value)| Item::new(Ref::plain(word), Some(value)));
    let ask = one_of([Kind::Max, Kind::Min]).then(number.clone()).map(|(word, sum)| {
        let extreme = if word.kind == Kind::Max { Extreme::Max } else { Extreme::Min };
        Ask { span: word.span.to(sum.span), extreme, sum }
    });
    choice((
        just(Kind::Expect).ignore_then(list(claim(number, formula.clone()), Kind::Comma)).map(AboutRuns::Expect),
        fair,
        just(Kind::Final).ignore_then(formula).map(AboutRuns::Final),
        just(Kind::Let).ignore_then(list(definition.boxed(), Kind::Comma)).map(AboutRuns::Let),
        just(Kind::Ask).ignore_then(list(ask.boxed(), Kind::Comma)).map(AboutRuns::Ask),
    ))
    .boxed()
}

/// A parameter without a keyword is of the kind of the one before it.
fn module<'t>() -> Rule<'t, Form> {
    let keyword =
        one_of([Kind::PlaceParameter, Kind::TransParameter, Kind::ConstParameter]).map(|token| match token.kind {
            Kind::PlaceParameter => SymbolKind::Place,
            Kind::TransParameter => SymbolKind::Transition,
            _ => SymbolKind::Constant,
        });
    let append = |mut all: Vec<(SymbolKind, Item)>, (kind, name): (Option<SymbolKind>, Item)| {
        all.push((kind.unwrap_or(all[all.len() - 1].0), name));
        all
    };
    let more = just(Kind::Comma).ignore_then(keyword.or_not().then(word())).repeated();
    let parameters = keyword.then(word()).map(|first| vec![first]).foldl(more, append).or_not();
    let parameters = parameters.delimited_by(just(Kind::OpenParen), just(Kind::CloseParen)).or_not();
    (word().then(parameters).then_ignore(just(Kind::OpenBrace)))
        .map(|(name, parameters)| {
            let parameters = parameters.flatten().unwrap_or_default();
            Form::Module(Box::new(Module { name, parameters, body: Block::default(), is_broken: false }))
        })
        .boxed()
}

fn part<'t>(number: Rule<'t, Expr>) -> Rule<'t, Part> {
    let arguments = list(value(number.clone()), Kind::Comma).or_not();
    let arguments = arguments.delimited_by(just(Kind::OpenParen), just(Kind::CloseParen)).or_not();
    (indexed(Kind::Name, number).then_ignore(just(Kind::Assign)).then(just(Kind::Name)).then(arguments))
        .map(|((name, module), arguments)| Part {
            item: Item::new(name, None),
            module: Ref::plain(module),
            arguments: arguments.flatten().unwrap_or_default(),
            made_of: None,
        })
        .boxed()
}

/// Blocks come back empty.
pub(super) fn statement<'t>() -> Rule<'t, Form> {
    let number = recursive(|number| {
        let number = number.boxed();
        arithmetic(&Basics::new(number.clone(), formula(number.clone())), number)
    })
    .boxed();
    let formula = formula(number.clone());
    let basics = Basics::new(number.clone(), formula.clone());
    let constant = (just(Kind::Name).then_ignore(just(Kind::Assign)).then(value(number.clone())))
        .map(|(word, value)| Item::new(Ref::plain(word), Some(value)));
    let place = (indexed(Kind::Name, number.clone()).then(just(Kind::Assign).ignore_then(number.clone()).or_not()))
        .map(|(name, marking)| Item::new(name, marking));
    let enumeration = (word().then_ignore(just(Kind::Assign)).then(list(word().boxed(), Kind::Comma)))
        .map(|(name, members)| Form::Enum(Box::new(Enum { name, members })));
    let head = basics.range.clone().map(|range| Form::For(range, Block::default()));
    let test = formula.clone().map(|condition| Form::If(condition, Block::default(), None));
    choice((
        just(Kind::Trans).ignore_then(transition(&basics)),
        just(Kind::Place).ignore_then(list(place.boxed(), Kind::Comma)).map(Form::Places),
        just(Kind::Const).ignore_then(list(constant.boxed(), Kind::Comma)).map(Form::Constants),
        just(Kind::For).ignore_then(head).then_ignore(just(Kind::OpenBrace)),
        just(Kind::If).ignore_then(test).then_ignore(just(Kind::OpenBrace)),
        about_runs(&basics, formula).map(Form::AboutRuns),
        just(Kind::Part).ignore_then(list(part(number), Kind::Comma)).map(Form::Parts),
        just(Kind::Module).ignore_then(module()),
        just(Kind::Enum).ignore_then(enumeration),
        just(Kind::Import).ignore_then(just(Kind::Name)).map(Form::Import),
        just(Kind::Net).ignore_then(just(Kind::Name)).map(Form::Net),
    ))
    .boxed()
}
