//! From the XML of a term to a [`Scalar`] or a [`Bag`], with its sort checked.
//!
//! Each term is told the sort that is wanted where it stands, or what is left of that sort in a tuple. That settles
//! what TAPAAL's constants and the elements of a partition mean. As tools write them, a colour also stands for the
//! multiset that has it once, and a tuple of multisets for their product.

use std::cmp::Ordering;

use super::sorts::{Basic, Signature, Sort, axes, integer, only_child, shown_name, undeclared, unwrapped};
use super::terms::{Axis, Bag, Operation, Scalar};
use crate::words::quote;
use crate::xml::Element;
use crate::{Code, Problem, Span, limits};

enum Value {
    Tuple(Vec<Scalar>),
    Bag(Bag),
}

struct Term {
    value: Value,
    sort: Sort,
    span: Span,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    /// Where it is declared.
    pub span: Span,
    pub sort: Sort,
    pub first_slot: usize,
}

/// One use of a named operator. An argument is compiled wherever its parameter stands.
struct Call<'x> {
    parameters: Vec<Element<'x>>,
    arguments: Vec<Element<'x>>,
    caller: Option<usize>,
}

/// Where in the terms, and in which call, a term stands.
#[derive(Clone, Copy, Default)]
struct Site {
    depth: usize,
    call: Option<usize>,
}

impl Site {
    fn deeper(self) -> Self {
        Self { depth: self.depth + 1, ..self }
    }
}

pub(super) struct Compiler<'s, 'x> {
    pub signature: &'s mut Signature<'x>,
    /// Those of the terms since they were last taken.
    pub variables: Vec<Variable>,
    pub slots: Vec<Axis>,
    /// Whether some term may lack a value under some binding.
    pub has_partial_terms: bool,
    calls: Vec<Call<'x>>,
    size: usize,
}

fn scalar(scalar: Scalar, sort: Basic, element: Element) -> Term {
    Term { value: Value::Tuple(vec![scalar]), sort: vec![sort], span: element.span() }
}

fn operands<const N: usize>(element: Element<'_>) -> Result<[Element<'_>; N], Problem> {
    element.children().collect::<Vec<_>>().try_into().map_err(|found: Vec<_>| {
        let message = format!("{} takes {N} terms, not {}", quote(element.tag()), found.len());
        Problem::error(Code::Syntax, element.span(), message)
    })
}

/// The operands of a chain of one operator. Tools nest a long sum one level for each term.
fn chained(element: Element<'_>) -> Result<Vec<Element<'_>>, Problem> {
    let (mut found, mut waiting) = (Vec::new(), vec![element]);
    while let Some(next) = waiting.pop() {
        let next = unwrapped(next)?;
        if next.tag() == element.tag() {
            let first = waiting.len();
            waiting.extend(next.children());
            waiting[first..].reverse();
        } else {
            found.push(next);
        }
    }
    Ok(found)
}

fn size_of(sort: &[Basic], span: Span) -> Result<u64, Problem> {
    Ok(axes(sort, span, "this term's sort")?.iter().map(|axis| axis.size).product())
}

impl<'s, 'x> Compiler<'s, 'x> {
    pub fn new(signature: &'s mut Signature<'x>) -> Self {
        Self {
            signature,
            variables: Vec::new(),
            slots: Vec::new(),
            has_partial_terms: false,
            calls: Vec::new(),
            size: 0,
        }
    }

    pub fn multiset(&mut self, element: Element<'x>, sort: &[Basic]) -> Result<Bag, Problem> {
        let term = self.term(element, sort, Site::default())?;
        self.bag_of(term, sort)
    }

    pub fn condition(&mut self, element: Element<'x>) -> Result<Scalar, Problem> {
        self.basic(element, Basic::Boolean, Site::default())
    }

    /// This recurses, so each case has a function of its own, which keeps the deepest term within a thread's stack.
    fn term(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let (element, site) = (unwrapped(element)?, site.deeper());
        self.count(element, site)?;
        let compile = match element.tag() {
            "variable" => Self::variable,
            "useroperator" => Self::user_operator,
            "dotconstant" | "booleanconstant" | "numberconstant" | "finiteintrangeconstant" | "all" | "empty" => {
                Self::literal
            }
            "tuple" => Self::tuple,
            "successor" | "predecessor" => Self::shifted,
            "partitionelementof" => Self::class,
            "and" | "or" | "not" | "imply" => Self::logic,
            "equality" | "inequality" | "eq" | "neq" => Self::equality,
            "lessthan" | "lessthanorequal" | "greaterthan" | "greaterthanorequal" | "lt" | "leq" | "gt" | "geq"
            | "ltp" | "gtp" => Self::order,
            "addition" | "subtraction" | "mult" | "div" | "mod" => Self::arithmetic,
            "add" | "subtract" => Self::sum,
            "numberof" | "scalarproduct" => Self::multiple,
            "cardinality" | "cardinalityof" | "contains" => Self::measure,
            tag => return Err(super::refusal(element.span(), &format!("it has the operator {}", quote(tag)))),
        };
        compile(self, element, wanted, site)
    }

    fn count(&mut self, element: Element, site: Site) -> Result<(), Problem> {
        self.size += 1;
        if site.depth > limits::TERM_DEPTH {
            Err(Problem::limit(element.span(), limits::TERM_DEPTH, "levels in a term"))
        } else if self.size > limits::ARCS {
            Err(Problem::limit(element.span(), limits::ARCS, "operators in terms"))
        } else {
            Ok(())
        }
    }

    fn mismatch(&self, term: &Term, wanted: &[Basic]) -> Problem {
        let [found, wanted] = [&term.sort[..], wanted].map(|sort| self.signature.describe(sort));
        let message = match term.value {
            Value::Bag(_) if found == wanted => format!("this is a multiset, but one colour of {wanted} is needed"),
            _ => format!("this term has the sort {found}, but {wanted} is needed"),
        };
        Problem::error(Code::Syntax, term.span, message)
    }

    fn basic(&mut self, element: Element<'x>, wanted: Basic, site: Site) -> Result<Scalar, Problem> {
        let term = self.term(element, &[wanted], site)?;
        self.scalar_of(term, wanted)
    }

    fn scalar_of(&self, mut term: Term, wanted: Basic) -> Result<Scalar, Problem> {
        match (&mut term.value, &term.sort[..]) {
            (Value::Tuple(parts), [sort]) if sort.is_comparable_to(wanted) => Ok(parts.remove(0)),
            _ => Err(self.mismatch(&term, &[wanted])),
        }
    }

    /// The term's sort, with each number taken as one of the range that is wanted in its position.
    fn fitted(term: &Term, wanted: &[Basic]) -> Sort {
        let fit = |(position, &own): (usize, &Basic)| match (&term.value, wanted.get(position)) {
            (Value::Tuple(_), Some(&range @ Basic::Range(_))) if own.is_number() => range,
            _ => own,
        };
        term.sort.iter().enumerate().map(fit).collect()
    }

    fn bag_of(&mut self, term: Term, sort: &[Basic]) -> Result<Bag, Problem> {
        if Self::fitted(&term, sort) != sort {
            return Err(self.mismatch(&term, sort));
        }
        let parts = match term.value {
            Value::Bag(bag) => return Ok(bag),
            Value::Tuple(parts) => parts.into_iter().zip(axes(sort, term.span, "this term's sort")?),
        };
        let parts: Vec<_> = parts.collect();
        for ((part, axis), own) in parts.iter().zip(&term.sort) {
            match *part {
                Scalar::Constant(value) if axis.offset(value).is_none() => {
                    let message =
                        format!("{value} is no colour of {}", self.signature.describe(&[Basic::Range(*axis)]));
                    return Err(Problem::error(Code::OutOfRange, term.span, message));
                }
                Scalar::Constant(_) => {}
                _ => self.has_partial_terms |= own.axis() != Some(*axis),
            }
        }
        Ok(Bag::One(parts))
    }

    /// Multisets of one sort, which is that of the first.
    fn bags(&mut self, elements: &[Element<'x>], wanted: &[Basic], site: Site) -> Result<(Vec<Bag>, Sort), Problem> {
        let (mut bags, mut sort) = (Vec::new(), None::<Sort>);
        for &element in elements {
            let term = self.term(element, sort.as_deref().unwrap_or(wanted), site)?;
            let sort = sort.get_or_insert_with(|| Self::fitted(&term, wanted));
            bags.push(self.bag_of(term, sort)?);
        }
        Ok((bags, sort.unwrap_or_else(|| wanted.to_vec())))
    }

    fn variable(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let id = element.required("refvariable")?;
        if let Some(call) = site.call.map(|call| &self.calls[call]) {
            let is_it = |parameter: &Element| parameter.attribute("id").is_some_and(|own| own.text == id.text);
            if let Some(position) = call.parameters.iter().position(is_it) {
                let (argument, call) = (call.arguments[position], call.caller);
                self.size += argument.descendants().count();
                return self.term(argument, wanted, Site { call, ..site });
            }
        }
        let declaration = *self.signature.variables.get(&id.text).ok_or_else(|| undeclared("variable", &id))?;
        let known = self.variables.iter().position(|variable| variable.span == declaration.span());
        let position = known.map_or_else(|| self.add_variable(declaration), Ok)?;
        let Variable { sort, first_slot, .. } = &self.variables[position];
        let slots = (*first_slot..first_slot + sort.len()).map(Scalar::Slot).collect();
        Ok(Term { value: Value::Tuple(slots), sort: sort.clone(), span: element.span() })
    }

    fn add_variable(&mut self, declaration: Element<'x>) -> Result<usize, Problem> {
        let (name, span, first_slot) = (shown_name(declaration), declaration.span(), self.slots.len());
        let sort = self.signature.sort(only_child(declaration)?)?;
        self.slots.extend(axes(&sort, span, &format!("the variable {}", quote(&name)))?);
        if self.slots.len().max(self.variables.len() + 1) > limits::COLOUR_PARTS {
            return Err(Problem::limit(span, limits::COLOUR_PARTS, "variables of one transition"));
        }
        self.variables.push(Variable { name, span, sort, first_slot });
        Ok(self.variables.len() - 1)
    }

    fn user_operator(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let id = element.required("declaration")?;
        if let Some(&operator) = self.signature.operators.get(&id.text) {
            return self.call(operator, element, wanted, site);
        }
        let in_wanted = wanted.first().and_then(|&sort| Some((sort, self.signature.constant_of(&id.text, sort)?)));
        let (sort, value) = match (in_wanted, self.signature.constants(&id.text), id.trimmed().parse()) {
            (Some(constant), ..) | (_, &[constant], _) => constant,
            (_, [], _) if id.is("dot") => {
                return Ok(Term { value: Value::Tuple(Vec::new()), sort: Vec::new(), span: element.span() });
            }
            (_, [], Ok(number)) => (Basic::Integer, number),
            (_, [], _) => return Err(undeclared("constant or operator", &id)),
            _ => {
                let message = format!("{} is a constant of several sorts, and none fits here", quote(&id.text));
                return Err(Problem::error(Code::Duplicate, id.span, message));
            }
        };
        // Among the colours that it divides, an element of a partition stands for all its members.
        let partition = self.signature.partition_of(sort).filter(|partition| wanted.first() == Some(&partition.over));
        let Some((partition, axis)) = partition.and_then(|partition| Some((partition, partition.over.axis()?))) else {
            return Ok(scalar(Scalar::Constant(value), sort, element));
        };
        let members = &partition.members[value as usize];
        self.size += members.len();
        let members = members.iter().map(|&member| Bag::One(vec![(Scalar::Constant(member), axis)])).collect();
        Ok(Term { value: Value::Bag(Bag::Sum(members)), sort: vec![partition.over], span: element.span() })
    }

    fn call(
        &mut self,
        operator: Element<'x>,
        element: Element<'x>,
        wanted: &[Basic],
        site: Site,
    ) -> Result<Term, Problem> {
        let name = quote(&shown_name(operator));
        let undefined = || super::refusal(element.span(), &format!("its operator {name} has no definition"));
        let body = operator.child("def").ok_or_else(undefined)?;
        let parameters: Vec<_> = operator.children_named(&["parameter"]).flat_map(Element::children).collect();
        let arguments: Vec<_> = element.children().collect();
        if parameters.len() != arguments.len() {
            let message = format!("{name} takes {} terms, not {}", parameters.len(), arguments.len());
            return Err(Problem::error(Code::Syntax, element.span(), message));
        }
        self.size += operator.descendants().count();
        self.calls.push(Call { parameters, arguments, caller: site.call });
        let term = self.term(body, wanted, Site { call: Some(self.calls.len() - 1), ..site });
        self.calls.pop();
        Ok(Term { span: element.span(), ..term? })
    }

    fn literal(&mut self, element: Element<'x>, wanted: &[Basic], _: Site) -> Result<Term, Problem> {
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

    fn tuple(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn shifted(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let term = self.term(only_child(element)?, wanted, site)?;
        let (&[sort], Some(axis)) = (&term.sort[..], term.sort.first().and_then(|sort| sort.axis())) else {
            let (tag, sort) = (quote(element.tag()), self.signature.describe(&term.sort));
            let message = format!("{tag} needs an enumeration or a range, not {sort}");
            return Err(Problem::error(Code::Syntax, element.span(), message));
        };
        let (of, steps) = (Box::new(self.scalar_of(term, sort)?), if element.is("successor") { 1 } else { -1 });
        Ok(scalar(Scalar::Shifted { of, steps, axis }, sort, element))
    }

    fn class(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
        let id = element.required("refpartition")?;
        let sort = self.signature.named_sort(&id, 0)?;
        let partition = sort.first().and_then(|&sort| self.signature.partition_of(sort)).filter(|_| sort.len() == 1);
        let (over, classes) =
            partition.map(|own| (own.over, own.class_of.clone())).ok_or_else(|| undeclared("partition", &id))?;
        self.has_partial_terms |= over.axis().is_none_or(|axis| axis.size > classes.len() as u64);
        let of = Box::new(self.basic(only_child(element)?, over, site)?);
        Ok(scalar(Scalar::ClassOf(of, classes), sort[0], element))
    }

    fn logic(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn equality(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn order(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn arithmetic(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn sum(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
        let children = if element.is("add") { chained(element)? } else { element.children().collect() };
        let (mut parts, sort) = self.bags(&children, wanted, site)?;
        let bag = match element.is("add") || parts.is_empty() {
            true => Bag::Sum(parts),
            false => Bag::Difference(Box::new([parts.remove(0), Bag::Sum(parts)])),
        };
        Ok(Term { value: Value::Bag(bag), sort, span: element.span() })
    }

    /// TAPAAL may leave the count out, and give several colours.
    fn multiple(&mut self, element: Element<'x>, wanted: &[Basic], site: Site) -> Result<Term, Problem> {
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

    fn measure(&mut self, element: Element<'x>, _: &[Basic], site: Site) -> Result<Term, Problem> {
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
