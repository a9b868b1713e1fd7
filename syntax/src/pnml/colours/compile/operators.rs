//! The built-in constants and operators of the grammar, a function for each kind.

use std::cmp::Ordering;

use super::{Compiler, Site, Term, Value, chained, operands, scalar, size_of};
use crate::pnml::colours::sorts::{Basic, Sort, integer, only_child, undeclared};
use crate::pnml::colours::terms::{Bag, Operation, Scalar};
use crate::words::quote;
use crate::xml::Element;
use crate::{Code, Problem, Span, limits};

impl<'x> Compiler<'_, 'x> {
    pub(super) fn literal(&mut self, element: Element<'x>, wanted: &[Basic], _: Site) -> Result<Term, Problem> {
        let span = element.span();
        let (value, sort) = match element.tag() {
            "dotconstant" => (Value::Tuple(Vec::new()), Vec::new()),
            "empty" if element.children().next().is_none() => (Value::Bag(Bag::Sum(Vec::new())), wanted.to_vec()),
            tag @ ("all" | "empty") => {
                let sort = self.signature.sort(only_child(element)?)?;
                let size = size_of(&sort, span)?;
                (Value::Bag(if tag == "all" { Bag::All(size) } else { Bag::Sum(Vec::new()) }), sort)
            }
            "booleanconstant" => {
                let said = element.required("value")?;
                let Some(value) = ["false", "true", "0", "1"].iter().position(|word| said.is(word)) else {
                    return Err(Problem::error(Code::Syntax, said.span, "a Boolean is `true` or `false`"));
                };
                return Ok(scalar(Scalar::Constant(value as i64 % 2), Basic::Boolean, element));
            }
            _ => {
                let value = integer(&element.required("value")?)?;
                let range = element.child("finiteintrange").map(|range| self.signature.sort(range)).transpose()?;
                let sort = range.unwrap_or_else(|| vec![Basic::Integer]);
                if sort[0].axis().is_some_and(|axis| axis.offset(value).is_none()) {
                    let message = format!("{value} is no colour of {}", self.signature.describe(&sort));
                    return Err(Problem::error(Code::OutOfRange, span, message));
                }
                (Value::Tuple(vec![Scalar::Constant(value)]), sort)
            }
        };
        Ok(Term { value, sort, span })
    }

    pub(super) fn tuple(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let (span, mut parts, mut length) = (element.span(), Vec::new(), 0);
        for child in element.children() {
            let part = self.term(child, wanted.get(length..).unwrap_or_default(), site)?;
            length += part.sort.len();
            if length > limits::COLOUR_PARTS {
                return Err(Problem::limit(span, limits::COLOUR_PARTS, "sorts in a product"));
            }
            parts.push(part);
        }
        if parts.iter().any(|part| matches!(part.value, Value::Bag(_))) {
            return self.product(parts, wanted, span);
        }
        let (mut scalars, mut sort) = (Vec::new(), Sort::new());
        for part in parts {
            sort.extend(part.sort);
            if let Value::Tuple(own) = part.value {
                scalars.extend(own);
            }
        }
        Ok(Term { value: Value::Tuple(scalars), sort, span })
    }

    fn product(&mut self, parts: Vec<Term>, wanted: &[Basic], span: Span) -> Result<Term, Problem> {
        let (mut factors, mut sort) = (Vec::new(), Sort::new());
        for part in parts {
            let own = Self::fitted(&part, wanted.get(sort.len()..).unwrap_or_default());
            factors.push((self.bag_of(part, &own)?, size_of(&own, span)?));
            sort.extend(own);
        }
        size_of(&sort, span)?;
        Ok(Term { value: Value::Bag(Bag::Product(factors)), sort, span })
    }

    pub(super) fn shifted(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let term = self.term(only_child(element)?, wanted, site)?;
        let (&[sort], Some(axis)) = (&term.sort[..], term.sort.first().and_then(|sort| sort.axis())) else {
            let (tag, sort) = (quote(element.tag()), self.signature.describe(&term.sort));
            let message = format!("{tag} needs an enumeration or a range, not {sort}");
            return Err(Problem::error(Code::Syntax, element.span(), message));
        };
        let (of, steps) = (Box::new(self.scalar_of(term, sort)?), if element.is("successor") { 1 } else { -1 });
        Ok(scalar(Scalar::Shifted { of, steps, axis }, sort, element))
    }

    pub(super) fn class(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let id = element.required("refpartition")?;
        let sort = self.signature.named_sort(&id, 0)?;
        let partition = sort.first().and_then(|&sort| self.signature.partition_of(sort)).filter(|_| sort.len() == 1);
        let (over, classes) =
            partition.map(|own| (own.over, own.class_of.clone())).ok_or_else(|| undeclared("partition", &id))?;
        self.has_partial_terms |= over.axis().is_none_or(|axis| axis.size > classes.len() as u64);
        let of = Box::new(self.basic(only_child(element)?, over, site)?);
        Ok(scalar(Scalar::ClassOf(of, classes), sort[0], element))
    }

    pub(super) fn logic(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let children = match element.tag() {
            "not" => vec![only_child(element)?],
            "imply" => operands::<2>(element)?.to_vec(),
            _ => chained(element)?,
        };
        let mut parts = Vec::new();
        for child in children {
            parts.push(self.basic(child, Basic::Boolean, site)?);
        }
        let value = match element.tag() {
            "and" => Scalar::All(parts),
            "or" => Scalar::Any(parts),
            "not" => parts.remove(0).negated(),
            _ => Scalar::Any(vec![parts.remove(0).negated(), parts.remove(0)]),
        };
        Ok(scalar(value, Basic::Boolean, element))
    }

    /// Two terms that should have one sort. A side with a variable knows its sort, and tells the other.
    fn pair(&mut self, element: Element<'x>, site: Site) -> Result<[Term; 2], Problem> {
        let sides = operands::<2>(element)?;
        let knows_its_sort = |side: Element| side.descendants().any(|part| part.is_any(&["variable", "all"]));
        let leader = usize::from(!knows_its_sort(sides[0]) && knows_its_sort(sides[1]));
        let first = self.term(sides[leader], &[], site)?;
        let second = self.term(sides[1 - leader], &first.sort, site)?;
        Ok(if leader == 0 { [first, second] } else { [second, first] })
    }

    fn bag_pair(&mut self, [left, right]: [Term; 2]) -> Result<[Bag; 2], Problem> {
        let sort = Self::fitted(&left, &right.sort);
        Ok([self.bag_of(left, &sort)?, self.bag_of(right, &sort)?])
    }

    pub(super) fn equality(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let [left, right] = self.pair(element, site)?;
        let contains = |whole, part| Scalar::Contains(Box::new([whole, part]));
        let are_alike = left.sort.len() == right.sort.len()
            && left.sort.iter().zip(&right.sort).all(|(left, &right)| left.is_comparable_to(right));
        let equal = match (&left.value, &right.value) {
            _ if !are_alike => return Err(self.mismatch(&right, &left.sort)),
            (Value::Tuple(left), Value::Tuple(right)) => {
                let same = |(left, right): (&Scalar, &Scalar)| {
                    Scalar::Is(Ordering::Equal, Box::new([left.clone(), right.clone()]))
                };
                Scalar::All(left.iter().zip(right).map(same).collect())
            }
            // A colour equals an element of a partition if it is one of its members.
            (Value::Tuple(_), Value::Bag(_)) => {
                self.bag_pair([right, left]).map(|[whole, part]| contains(whole, part))?
            }
            (Value::Bag(_), Value::Tuple(_)) => {
                self.bag_pair([left, right]).map(|[whole, part]| contains(whole, part))?
            }
            (Value::Bag(_), Value::Bag(_)) => Scalar::Same(Box::new(self.bag_pair([left, right])?)),
        };
        let is_negated = element.is_any(&["inequality", "neq"]);
        Ok(scalar(if is_negated { equal.negated() } else { equal }, Basic::Boolean, element))
    }

    pub(super) fn order(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let [left, right] = self.pair(element, site)?;
        let [sort] = left.sort[..] else {
            let message = format!("the colours of {} have no order", self.signature.describe(&left.sort));
            return Err(Problem::error(Code::Syntax, element.span(), message));
        };
        let sides = Box::new([self.scalar_of(left, sort)?, self.scalar_of(right, sort)?]);
        let value = match element.tag() {
            "lessthan" | "lt" | "ltp" => Scalar::Is(Ordering::Less, sides),
            "greaterthan" | "gt" | "gtp" => Scalar::Is(Ordering::Greater, sides),
            "lessthanorequal" | "leq" => Scalar::Is(Ordering::Greater, sides).negated(),
            _ => Scalar::Is(Ordering::Less, sides).negated(),
        };
        Ok(scalar(value, Basic::Boolean, element))
    }

    pub(super) fn arithmetic(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let operation = match element.tag() {
            "addition" => Operation::Add,
            "subtraction" => Operation::Subtract,
            "mult" => Operation::Multiply,
            "div" => Operation::Divide,
            _ => Operation::Remainder,
        };
        let [left, right] = operands(element)?;
        let sides = [self.basic(left, Basic::Integer, site)?, self.basic(right, Basic::Integer, site)?];
        let divides = matches!(operation, Operation::Divide | Operation::Remainder);
        self.has_partial_terms |= divides && !matches!(sides[1], Scalar::Constant(1..));
        Ok(scalar(Scalar::Arithmetic(operation, Box::new(sides)), Basic::Integer, element))
    }

    pub(super) fn sum(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let children = if element.is("add") { chained(element)? } else { element.children().collect() };
        let (mut parts, sort) = self.bags(&children, wanted, site)?;
        let bag = match element.is("add") || parts.is_empty() {
            true => Bag::Sum(parts),
            false => Bag::Difference(Box::new([parts.remove(0), Bag::Sum(parts)])),
        };
        Ok(Term { value: Value::Bag(bag), sort, span: element.span() })
    }

    /// TAPAAL may leave the count out, and give several colours.
    pub(super) fn multiple(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let (mut children, mut count) = (element.children().collect::<Vec<_>>(), Scalar::Constant(1));
        if children.len() > 1 {
            let first = self.term(children[0], &[Basic::Integer], site);
            if let Ok(number) = first.and_then(|first| self.scalar_of(first, Basic::Integer)) {
                (count, _) = (number, children.remove(0));
            }
        }
        match count {
            Scalar::Constant(..0) => {
                return Err(Problem::error(Code::OutOfRange, element.span(), "this count is negative"));
            }
            Scalar::Constant(_) => {}
            _ => self.has_partial_terms = true,
        }
        let (parts, sort) = self.bags(&children, wanted, site)?;
        Ok(Term { value: Value::Bag(Bag::Times(count, Box::new(Bag::Sum(parts)))), sort, span: element.span() })
    }

    pub(super) fn measure(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        if element.is("cardinality") {
            let (parts, _) = self.bags(&[only_child(element)?], &[], site)?;
            return Ok(scalar(Scalar::Cardinality(Box::new(Bag::Sum(parts))), Basic::Integer, element));
        }
        let mut sides = self.pair(element, site)?;
        if element.is("contains") {
            return Ok(scalar(Scalar::Contains(Box::new(self.bag_pair(sides)?)), Basic::Boolean, element));
        } else if matches!(sides[1].value, Value::Bag(_)) {
            sides.reverse();
        }
        if matches!(sides[1].value, Value::Bag(_)) {
            return Err(self.mismatch(&sides[1], &sides[1].sort));
        }
        Ok(scalar(Scalar::Multiplicity(Box::new(self.bag_pair(sides)?)), Basic::Integer, element))
    }
}
