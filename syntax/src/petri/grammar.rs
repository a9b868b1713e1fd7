//! The grammar of one statement, up to its `{` if it has a block.

use chumsky::error::{Error, LabelError};
use chumsky::input::InputRef;
use chumsky::prelude::{IterParser, Parser, SimpleSpan, choice, custom, recursive};
use chumsky::util::MaybeRef;
use chumsky::{Boxed, DefaultExpected, extra};

use super::lexer::{Kind, Token};
use super::tree::{Block, Claim, ClaimForm, Expr, ExprForm, Form, Guard, Item, Range, Ref, Term, Transition};
use crate::Span;

/// The kinds that could have stood at a position. Every alternative that fails makes one, so it allocates nothing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Expected {
    pub position: usize,
    kinds: u64,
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
    let kinds = kinds.iter().fold(0, |set, &kind| set | 1 << kind as u8);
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

fn reference<'t>(number: Rule<'t, Expr>) -> Rule<'t, Ref> {
    let index = just(Kind::OpenBracket).ignore_then(number).then(just(Kind::CloseBracket));
    let append = |mut name: Ref, (index, close): (Expr, Span)| {
        if name.indices.is_empty() {
            name.indices = vec![index]
        } else {
            name.indices.push(index)
        }
        Ref { span: name.span.to(close), ..name }
    };
    just(Kind::Name).map(Ref::plain).foldl(index.repeated(), append).boxed()
}

fn range<'t>(number: Rule<'t, Expr>) -> Rule<'t, Box<Range>> {
    (just(Kind::Name).then_ignore(just(Kind::In)).then(number.clone()).then_ignore(just(Kind::Dots)).then(number))
        .map(|((word, from), to)| Box::new(Range { variable: Item::new(Ref::plain(word), None), from, to }))
        .boxed()
}

fn sum<'t, T: 't>(number: Rule<'t, Expr>, body: Rule<'t, T>) -> Rule<'t, (Span, Box<Range>, T)> {
    (just(Kind::Sum).then_ignore(just(Kind::OpenParen)).then(range(number)).then_ignore(just(Kind::Colon)))
        .then(body)
        .then(just(Kind::CloseParen))
        .map(|(((start, range), body), end)| (start.to(end), range, body))
        .boxed()
}

/// A name, digits, or `inner` in parentheses.
fn atom<'t>(number: Rule<'t, Expr>, inner: Rule<'t, Expr>) -> Rule<'t, Expr> {
    choice((
        reference(number).map(|name| Expr { span: name.span, form: ExprForm::Ref(name) }),
        just(Kind::Number).map(|span| Expr { span, form: ExprForm::Number(span, None) }),
        (just(Kind::OpenParen).then(inner).then(just(Kind::CloseParen)))
            .map(|((open, inner), close)| Expr { span: open.to(close), ..inner }),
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

fn arithmetic<'t>(number: Rule<'t, Expr>, inner: Rule<'t, Expr>) -> Rule<'t, Expr> {
    let sum = sum(number.clone(), number.clone());
    let sum = sum.map(|(span, range, body)| Expr { span, form: ExprForm::Sum(range, Box::new(body)) });
    let signed = prefixed(Kind::Minus, atom(number, inner).or(sum).boxed(), ExprForm::Negate);
    chain(chain(signed, [Kind::Star, Kind::Slash, Kind::Percent]), [Kind::Plus, Kind::Minus])
}

fn junction<'t>(operand: Rule<'t, Expr>, operator: Kind, form: fn(Vec<Expr>) -> ExprForm) -> Rule<'t, Expr> {
    let join = move |mut parts: Vec<Expr>| match &parts[..] {
        [first, .., last] => Expr { span: first.span.to(last.span), form: form(parts) },
        _ => parts.swap_remove(0),
    };
    list(operand, operator).map(join).boxed()
}

fn condition<'t>(number: Rule<'t, Expr>) -> Rule<'t, Expr> {
    recursive(|condition| {
        let side = arithmetic(number, condition.boxed());
        let relation = one_of([Kind::Less, Kind::AtMost, Kind::Equal, Kind::Unequal, Kind::AtLeast, Kind::Greater]);
        let comparison = side.clone().then(relation.then(side).or_not()).map(|(left, rest)| match rest {
            Some((relation, right)) => {
                Expr { span: left.span.to(right.span), form: ExprForm::Compare(relation.kind, Box::new([left, right])) }
            }
            None => left,
        });
        let negated = prefixed(Kind::Not, comparison.boxed(), ExprForm::Not);
        junction(junction(negated, Kind::And, ExprForm::All), Kind::Or, ExprForm::Any)
    })
    .boxed()
}

fn side<'t>(number: Rule<'t, Expr>) -> Rule<'t, Vec<Term>> {
    recursive(|side| {
        let factor = atom(number.clone(), number.clone());
        let shift = |(mut weights, last): (Vec<Expr>, Expr), next| {
            weights.push(last);
            (weights, next)
        };
        let more = just(Kind::Star).ignore_then(factor.clone()).repeated();
        let product = factor.map(|first| (Vec::new(), first)).foldl(more, shift);
        let arc = product.map(|(weights, place)| Term::Arc { weights, place });
        let sum = sum(number, side.boxed()).map(|(span, range, terms)| Term::Sum(span, range, terms));
        list(arc.or(sum).boxed(), Kind::Plus).or_not().map(Option::unwrap_or_default)
    })
    .boxed()
}

fn transition<'t>(number: Rule<'t, Expr>) -> Rule<'t, Form> {
    let (name, side) = (reference(number.clone()), side(number.clone()));
    let guard = (name.clone().then(one_of([Kind::AtLeast, Kind::Less])).then(number))
        .map(|((place, relation), weight)| Guard { place, inhibits: relation.kind == Kind::Less, weight });
    let guards = just(Kind::If).ignore_then(list(guard.boxed(), Kind::And)).or_not();
    (name.then_ignore(just(Kind::Colon)).then(side.clone()).then(just(Kind::Arrow)).then(side).then(guards))
        .map(|((((name, inputs), arrow), outputs), guards)| {
            let (item, guards) = (Item::new(name, None), guards.unwrap_or_default());
            Form::Transition(Box::new(Transition { item, inputs, arrow, outputs, guards }))
        })
        .boxed()
}

fn claim<'t>(condition: Rule<'t, Expr>) -> Rule<'t, Claim> {
    let property = just(Kind::Not).or_not().then(just(Kind::Property));
    let property =
        property.map(|(not, word)| (not.unwrap_or(word).to(word), ClaimForm::Property { word, value: not.is_none() }));
    let temporal = one_of([Kind::Always, Kind::Reachable]).then(condition).map(|(keyword, condition)| {
        let form = if keyword.kind == Kind::Always { ClaimForm::Always } else { ClaimForm::Reachable };
        (keyword.span.to(condition.span), form(condition))
    });
    property.or(temporal).map(|(span, form)| Claim { span, text: String::new(), form }).boxed()
}

/// Blocks come back empty.
pub(super) fn statement<'t>() -> Rule<'t, Form> {
    let number = recursive(|number| arithmetic(number.clone().boxed(), number.boxed())).boxed();
    let condition = condition(number.clone());
    let table = (just(Kind::OpenBracket).then(list(number.clone(), Kind::Comma)).then(just(Kind::CloseBracket)))
        .map(|((open, entries), close)| Expr { span: open.to(close), form: ExprForm::Table(entries) });
    let constant = (just(Kind::Name).then_ignore(just(Kind::Assign)).then(number.clone().or(table)))
        .map(|(word, value)| Item::new(Ref::plain(word), Some(value)));
    let place = (reference(number.clone()).then(just(Kind::Assign).ignore_then(number.clone()).or_not()))
        .map(|(name, marking)| Item::new(name, marking));
    let head = range(number.clone()).map(|range| Form::For(range, Block::default()));
    let test = condition.clone().map(|condition| Form::If(condition, Block::default(), None));
    choice((
        just(Kind::Trans).ignore_then(transition(number)),
        just(Kind::Place).ignore_then(list(place.boxed(), Kind::Comma)).map(Form::Places),
        just(Kind::Const).ignore_then(list(constant.boxed(), Kind::Comma)).map(Form::Constants),
        just(Kind::For).ignore_then(head).then_ignore(just(Kind::OpenBrace)),
        just(Kind::If).ignore_then(test).then_ignore(just(Kind::OpenBrace)),
        just(Kind::Expect).ignore_then(list(claim(condition), Kind::Comma)).map(Form::Expect),
        just(Kind::Net).ignore_then(just(Kind::Name)).map(Form::Net),
    ))
    .boxed()
}
