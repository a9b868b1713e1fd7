//! From the XML of a term to a [`Scalar`] or a [`Bag`], with its sort checked.
//!
//! Each term is told the sort that is wanted where it stands, or what is left of that sort in a tuple. That settles
//! what TAPAAL's constants and the elements of a partition mean. As tools write them, a colour also stands for the
//! multiset that has it once, and a tuple of multisets for their product.

mod operators;

use super::sorts::{Basic, Signature, Sort, axes, only_child, shown_name, undeclared, unwrapped};
use super::terms::{Axis, Bag, Scalar};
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
}
