//! The sorts, constants, variables and operators that a file declares.
//!
//! A sort is kept as the list of the basic sorts in it. So nested products are flat, and `dot` is the empty list.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::terms::Axis;
use crate::groups::Indices;
use crate::words::quote;
use crate::xml::{Element, Said, one_line};
use crate::{Code, Problem, Span, limits};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Basic {
    /// An enumeration or a partition. Its values count from 0.
    Listed {
        list: usize,
        size: u64,
    },
    Range(Axis),
    Boolean,
    Integer,
}

pub(super) type Sort = Vec<Basic>;

impl Basic {
    /// `None` where the values never end.
    pub fn axis(self) -> Option<Axis> {
        match self {
            Self::Listed { size, .. } => Some(Axis { first: 0, size }),
            Self::Range(axis) => Some(axis),
            Self::Boolean => Some(Axis { first: 0, size: 2 }),
            Self::Integer => None,
        }
    }

    pub fn is_number(self) -> bool {
        matches!(self, Self::Range(_) | Self::Integer)
    }

    pub fn is_comparable_to(self, other: Self) -> bool {
        self == other || self.is_number() && other.is_number()
    }
}

struct List {
    /// Of the sort, for messages.
    name: String,
    values: Arc<[String]>,
    partition: Option<Partition>,
}

pub(super) struct Partition {
    pub over: Basic,
    pub members: Vec<Vec<i64>>,
    pub class_of: Rc<FxHashMap<i64, i64>>,
}

type ById<'x, T> = FxHashMap<Cow<'x, str>, T>;

#[derive(Default)]
pub(super) struct Signature<'x> {
    named: ById<'x, Element<'x>>,
    resolved: ById<'x, Sort>,
    lists: Vec<List>,
    /// The enumerations and partitions, by where their elements start.
    listed_at: FxHashMap<usize, Basic>,
    /// In TAPAAL's files several sorts may have a constant of one id.
    constants: ById<'x, Vec<(Basic, i64)>>,
    pub variables: ById<'x, Element<'x>>,
    pub operators: ById<'x, Element<'x>>,
}

/// The element inside any wrappers.
pub(super) fn unwrapped(mut element: Element<'_>) -> Result<Element<'_>, Problem> {
    while element.is_any(&["subterm", "structure", "def"]) {
        element = only_child(element)?;
    }
    Ok(element)
}

pub(super) fn only_child(element: Element<'_>) -> Result<Element<'_>, Problem> {
    let mut children = element.children();
    children.next().filter(|_| children.next().is_none()).ok_or_else(|| {
        let message = format!("{} holds one element, not {}", quote(element.tag()), element.children().count());
        Problem::error(Code::Syntax, element.span(), message)
    })
}

pub(super) fn integer(said: &Said) -> Result<i64, Problem> {
    let message = || format!("{} is no integer of 64 bits", quote(said.trimmed()));
    said.trimmed().parse().map_err(|_| Problem::error(Code::OutOfRange, said.span, message()))
}

pub(super) fn undeclared(what: &str, id: &Said) -> Problem {
    Problem::error(Code::Undeclared, id.span, format!("the {what} {} is not declared", quote(&id.text)))
}

pub(super) fn endless(span: Span, subject: &str) -> Problem {
    let message = format!("{subject} has infinitely many colours, so this coloured net cannot be unfolded");
    Problem::error(Code::Unsupported, span, message)
}

/// The axes of a sort that has an end, and whose colours can be numbered.
pub(super) fn axes(sort: &[Basic], span: Span, subject: &str) -> Result<Vec<Axis>, Problem> {
    let axes: Vec<Axis> =
        sort.iter().map(|basic| basic.axis()).collect::<Option<_>>().ok_or_else(|| endless(span, subject))?;
    if axes.iter().try_fold(1_u64, |size, axis| size.checked_mul(axis.size)).is_none() {
        return Err(Problem::error(Code::Limit, span, format!("{subject} has more than 2^64 colours")));
    }
    Ok(axes)
}

pub(super) fn shown_name(element: Element) -> String {
    let name = element.attribute("name").filter(|name| !name.is("")).or_else(|| element.attribute("id"));
    name.map_or_else(|| element.tag().to_owned(), |name| one_line(&name.text))
}

impl<'x> Signature<'x> {
    pub fn of(root: Element<'x>) -> Result<Self, Problem> {
        let (mut signature, mut partitions, mut last_named) = (Self::default(), Vec::new(), root);
        for element in root.descendants() {
            let table = match element.tag() {
                "namedsort" | "arbitrarysort" => {
                    last_named = element;
                    &mut signature.named
                }
                "partition" if element.child("partitionelement").is_some() => {
                    signature.list(element, element, "partitionelement")?;
                    partitions.push(element);
                    &mut signature.named
                }
                "variabledecl" => &mut signature.variables,
                "namedoperator" | "arbitraryoperator" => &mut signature.operators,
                "finiteenumeration" | "cyclicenumeration" => {
                    let owner = if last_named.whole().touches(element.span().end) { last_named } else { element };
                    signature.list(element, owner, "feconstant")?;
                    continue;
                }
                _ => continue,
            };
            table.entry(element.required("id")?.text).or_insert(element);
        }
        partitions.into_iter().try_for_each(|partition| signature.partition(partition))?;
        Ok(signature)
    }

    fn list(&mut self, element: Element<'x>, owner: Element, tag: &str) -> Result<(), Problem> {
        let members: Vec<_> = element.children().filter(|child| child.is(tag)).collect();
        let basic = Basic::Listed { list: self.lists.len(), size: members.len() as u64 };
        let mut ids = Vec::new();
        for (value, member) in (0..).zip(&members) {
            let id = member.required("id")?;
            let owners = self.constants.entry(id.text.clone()).or_default();
            if owners.last().is_some_and(|&(owner, _)| owner == basic) {
                return Err(Problem::error(
                    Code::Duplicate,
                    id.span,
                    format!("the id {} is used twice", quote(&id.text)),
                ));
            }
            owners.push((basic, value));
            ids.push(one_line(&id.text));
        }
        let names: Vec<String> = members.into_iter().map(shown_name).collect();
        let mut sorted: Vec<&String> = names.iter().collect();
        sorted.sort_unstable();
        let values = if sorted.is_sorted_by(|one, next| one < next) { names } else { ids };
        self.lists.push(List { name: shown_name(owner), values: values.into(), partition: None });
        self.listed_at.insert(element.span().start, basic);
        Ok(())
    }

    fn partition(&mut self, element: Element<'x>) -> Result<(), Problem> {
        let fault = |span, message: &str| Problem::error(Code::Syntax, span, message);
        let divided = element.children().find(|child| !child.is("partitionelement"));
        let [over] = self.sort(divided.ok_or_else(|| fault(element.span(), "this `partition` names no sort"))?)?[..]
        else {
            return Err(fault(element.span(), "only an enumeration or a range can have a partition"));
        };
        let (mut members, mut class_of) = (Vec::new(), FxHashMap::default());
        for (class, part) in (0..).zip(element.children_named(&["partitionelement"])) {
            let mut values = Vec::new();
            for member in part.children() {
                let member = unwrapped(member)?;
                let value = match member.attribute("declaration") {
                    Some(id) => self.constant_of(&id.text, over),
                    None => self.constant_of(&member.required("value")?.text, over),
                };
                let value = value.ok_or_else(|| fault(member.span(), "this is no constant of the partition's sort"))?;
                if class_of.insert(value, class).is_some() {
                    return Err(fault(member.span(), "this colour is in the partition twice"));
                }
                values.push(value);
            }
            members.push(values);
        }
        if let Some(&Basic::Listed { list, .. }) = self.listed_at.get(&element.span().start) {
            self.lists[list].partition = Some(Partition { over, members, class_of: Rc::new(class_of) });
        }
        Ok(())
    }

    pub fn sort(&mut self, element: Element<'x>) -> Result<Sort, Problem> {
        self.nested_sort(element, 0)
    }

    fn nested_sort(&mut self, element: Element<'x>, depth: usize) -> Result<Sort, Problem> {
        let element = unwrapped(element)?;
        let span = element.span();
        if depth > limits::NESTING {
            let message = format!("this sort is declared by itself, or through more than {} others", limits::NESTING);
            return Err(Problem::error(Code::Limit, span, message));
        }
        let basic = match element.tag() {
            "dot" => return Ok(Vec::new()),
            "usersort" => return self.named_sort(&element.required("declaration")?, depth),
            "productsort" => {
                let mut sort = Vec::new();
                for factor in element.children() {
                    sort.extend(self.nested_sort(factor, depth + 1)?);
                    if sort.len() > limits::COLOUR_PARTS {
                        return Err(Problem::limit(span, limits::COLOUR_PARTS, "sorts in a product"));
                    }
                }
                return Ok(sort);
            }
            "bool" => Basic::Boolean,
            "integer" | "natural" | "positive" => Basic::Integer,
            "finiteintrange" => Basic::Range(range(element)?),
            "string" | "list" | "multisetsort" => {
                return Err(endless(span, &format!("the sort {}", quote(element.tag()))));
            }
            tag => match self.listed_at.get(&span.start) {
                Some(Basic::Listed { size: 0, .. }) => {
                    return Err(Problem::error(Code::OutOfRange, span, "this enumeration has no colour"));
                }
                Some(&basic) => basic,
                None => return Err(super::refusal(span, &format!("it has the sort {}", quote(tag)))),
            },
        };
        Ok(vec![basic])
    }

    pub fn named_sort(&mut self, id: &Said<'x>, depth: usize) -> Result<Sort, Problem> {
        if let Some(sort) = self.resolved.get(&id.text) {
            return Ok(sort.clone());
        }
        let sort = match self.named.get(&id.text) {
            Some(&named) if named.is("namedsort") => self.nested_sort(only_child(named)?, depth + 1)?,
            Some(&other) => self.nested_sort(other, depth + 1)?,
            // TAPAAL knows this sort without a declaration.
            None if id.is("dot") => Vec::new(),
            None => return Err(undeclared("sort", id)),
        };
        self.resolved.insert(id.text.clone(), sort.clone());
        Ok(sort)
    }

    pub fn constants(&self, id: &str) -> &[(Basic, i64)] {
        self.constants.get(id).map_or(&[], Vec::as_slice)
    }

    /// TAPAAL gives the numbers of a range as ids.
    pub fn constant_of(&self, id: &str, sort: Basic) -> Option<i64> {
        match sort {
            Basic::Range(axis) => id.trim().parse().ok().filter(|&value| axis.offset(value).is_some()),
            _ => self.constants(id).iter().find(|&&(owner, _)| owner == sort).map(|&(_, value)| value),
        }
    }

    pub fn partition_of(&self, sort: Basic) -> Option<&Partition> {
        if let Basic::Listed { list, .. } = sort { self.lists[list].partition.as_ref() } else { None }
    }

    /// How the values of a sort that has an end are written in a node's name.
    pub fn indices(&self, sort: Basic) -> Indices {
        match sort {
            Basic::Listed { list, .. } => Indices::Words(self.lists[list].values.clone()),
            Basic::Boolean => Indices::Words(["false".to_owned(), "true".to_owned()].into()),
            Basic::Range(axis) => Indices::Numbers(axis.first..=axis.value(axis.size - 1)),
            Basic::Integer => Indices::Numbers(i64::MIN..=i64::MAX),
        }
    }

    /// For a message.
    pub fn describe(&self, sort: &[Basic]) -> String {
        let name = |&basic: &Basic| match basic {
            Basic::Listed { list, .. } => self.lists[list].name.clone(),
            Basic::Range(axis) => format!("{}..{}", axis.first, axis.value(axis.size - 1)),
            Basic::Boolean => "bool".to_owned(),
            Basic::Integer => "integer".to_owned(),
        };
        quote(&if sort.is_empty() { "dot".to_owned() } else { sort.iter().map(name).collect::<Vec<_>>().join(" × ") })
    }
}

fn range(element: Element) -> Result<Axis, Problem> {
    let (first, last) = (integer(&element.required("start")?)?, integer(&element.required("end")?)?);
    let size = last.checked_sub(first).and_then(|distance| u64::try_from(distance).ok());
    let message = || format!("the range from {first} to {last} has no colour, or more than 2^63");
    size.map(|distance| Axis { first, size: distance + 1 })
        .ok_or_else(|| Problem::error(Code::OutOfRange, element.span(), message()))
}
