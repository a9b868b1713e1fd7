//! The property files of the Model Checking Contest.

use std::cell::Cell;

use petrel_net::{Formula, Sum};

use crate::claims::{Content, Directory, Operator, Relation, Site, Stated, StatedClaim, Tree, comparison, merged};
use crate::problem::Problems;
use crate::words::{nearest, quote};
use crate::xml::{self, Element, one_line};
use crate::{Ask, Code, Extreme, Problem, SymbolKind, limits};

/// How many names are tried as the one that was meant.
const MOST_COMPARED: usize = 3000;
/// On a coloured net one short name can stand for a great many nodes.
const MOST_MENTIONS: usize = 4 * limits::ARCS;

/// A property with an error is reported, and the others are still read.
pub(crate) fn read(text: &str, origin: usize, directory: &Directory, stated: &mut Stated) -> Vec<Problem> {
    let tree = match xml::parse(text) {
        Ok(parsed) => parsed,
        Err(problem) => return vec![problem],
    };
    let root = tree.root();
    if !root.is("property-set") {
        let message = format!("claims in XML have the root `property-set`, not {}", quote(root.tag()));
        return vec![Problem::error(Code::Unsupported, root.span(), message)];
    }
    let (mut problems, mentions) = (Problems::default(), Cell::new(0));
    for child in root.children() {
        let outcome = match stated.claims.len() + stated.asks.len() {
            _ if problems.is_full() || mentions.get() > MOST_MENTIONS => break,
            limits::CLAIMS.. => return vec![Problem::limit(child.span(), limits::CLAIMS, "claims")],
            _ if child.is("property") => property(child, origin, directory, &mentions, stated),
            _ => Err(misplaced(child, "`property`")),
        };
        outcome.unwrap_or_else(|problem| problems.push(problem));
    }
    problems.into_sorted()
}

fn property(
    element: Element,
    origin: usize,
    directory: &Directory,
    mentions: &Cell<usize>,
    stated: &mut Stated,
) -> Result<(), Problem> {
    let part = |tag| {
        let missing = || Problem::error(Code::Syntax, element.span(), format!("this `property` has no `{tag}`"));
        element.child(tag).ok_or_else(missing)
    };
    let (id, [body]) = (part("id")?.content(), operands(part("formula")?)?);
    let (site, text) = (Site { origin: Some(origin), span: id.span }, one_line(&id.text));
    let (name, reader) = (Some(text.clone()), Reader { directory, is_ctl: text.contains("CTL"), mentions });
    if body.is("place-bound") {
        let sum = Sum::new(merged(reader.places(body)?), 0);
        stated.asks.push(Ask { span: site.span, origin: site.origin, name, text, extreme: Extreme::Max, sum });
    } else {
        let content = match operands(body) {
            // A claim is about all runs anyway.
            Ok([path]) if text.contains("LTL") && body.is("all-paths") => {
                Content::AboutWholeRuns(reader.formula(path, 0)?)
            }
            _ => Content::Formula(reader.formula(body, 0)?),
        };
        stated.claims.push(StatedClaim { site, name, text, content });
    }
    Ok(())
}

struct Reader<'a> {
    directory: &'a Directory<'a>,
    /// The contest's CTL gives a deadlock no successor, while its LTL repeats the marking as Petrel does.
    is_ctl: bool,
    /// How many nodes the file has named so far.
    mentions: &'a Cell<usize>,
}

impl Reader<'_> {
    /// This is the only step that recurses, and it is kept small so that the deepest formula fits on a thread's stack.
    fn formula(&self, element: Element, depth: usize) -> Result<Tree, Problem> {
        check_depth(element, depth)?;
        let Some((operator, children)) = operation(element)? else { return self.atom(element) };
        let mut operands = Vec::with_capacity(children.len());
        for child in children {
            operands.push(self.formula(child, depth + 1)?);
        }
        Ok(self.applied(element, operator, operands))
    }

    fn applied(&self, element: Element, operator: Operator, operands: Vec<Tree>) -> Tree {
        let (tree, deadlock) = (Tree::Apply(operator, operands), Tree::Atom(Formula::Deadlock));
        match element.tag() {
            _ if !self.is_ctl || element.child("next").is_none() => tree,
            "all-paths" => Tree::Apply(Operator::Any, vec![deadlock, tree]),
            "exists-path" => Tree::Apply(Operator::All, vec![Operator::Not.of(deadlock), tree]),
            _ => tree,
        }
    }

    fn atom(&self, element: Element) -> Result<Tree, Problem> {
        let relation = match element.tag() {
            "true" => return Ok(Tree::Constant(true)),
            "false" => return Ok(Tree::Constant(false)),
            "deadlock" => return Ok(Tree::Atom(Formula::Deadlock)),
            "is-fireable" => {
                let mut transitions = self.nodes(element, SymbolKind::Transition)?;
                transitions.sort_unstable();
                transitions.dedup();
                return Ok(Tree::Atom(Formula::Enabled(transitions)));
            }
            "integer-lt" => Relation::Less,
            "integer-le" => Relation::AtMost,
            "integer-eq" => Relation::Equal,
            "integer-ne" => Relation::Unequal,
            "integer-ge" => Relation::AtLeast,
            "integer-gt" => Relation::Greater,
            _ => return Err(misplaced(element, "a formula")),
        };
        let [left, right] = operands(element)?;
        Ok(Tree::holds(comparison(self.number(left)?, relation, self.number(right)?)))
    }

    fn number(&self, element: Element) -> Result<Sum, Problem> {
        match element.tag() {
            "tokens-count" => Ok(Sum::new(self.places(element)?, 0)),
            "integer-constant" => {
                let said = element.content();
                let message = || format!("{} is no integer of 64 bits", quote(said.trimmed()));
                let value = said.trimmed().parse::<i64>();
                let value = value.map_err(|_| Problem::error(Code::OutOfRange, said.span, message()))?;
                Ok(Sum::new(Vec::new(), value.into()))
            }
            _ => Err(misplaced(element, "`tokens-count` or `integer-constant`")),
        }
    }

    fn places(&self, list: Element) -> Result<Vec<(usize, i128)>, Problem> {
        Ok(self.nodes(list, SymbolKind::Place)?.into_iter().map(|place| (place, 1)).collect())
    }

    fn nodes(&self, list: Element, kind: SymbolKind) -> Result<Vec<usize>, Problem> {
        let noun = kind.node_noun();
        let positions = |element: Element| {
            if !element.is(noun) {
                return Err(misplaced(element, &format!("`{noun}`")));
            }
            let said = element.content();
            let name = said.trimmed();
            let message = match self.directory.find_all(name, kind) {
                Some(positions) => return Ok(positions),
                None if self.directory.is_shared(name, kind) => format!("{} is the id of several nodes", quote(name)),
                None => {
                    let names =
                        self.directory.group_names(kind).chain(self.directory.names(kind).map(|(name, _)| name));
                    let near = nearest(name, names.take(MOST_COMPARED));
                    let advice = near.map(|near| format!("; did you mean {}?", quote(near))).unwrap_or_default();
                    format!("the net has no {noun} {}{advice}", quote(name))
                }
            };
            Err(Problem::error(Code::Undeclared, said.span, message))
        };
        let mut all = Vec::new();
        for element in list.children() {
            let named = positions(element)?;
            self.mentions.set(self.mentions.get() + named.len());
            if self.mentions.get() > MOST_MENTIONS {
                return Err(Problem::limit(element.span(), MOST_MENTIONS, "nodes named in claims"));
            }
            all.extend(named);
        }
        Ok(all)
    }
}

/// The operator of an element, with the elements of its operands. An atom has none.
fn operation(element: Element<'_>) -> Result<Option<(Operator, Vec<Element<'_>>)>, Problem> {
    let only = |parent| operands(parent).map(|[child]| child);
    let operator = match element.tag() {
        "conjunction" => return Ok(Some((Operator::All, element.children().collect()))),
        "disjunction" => return Ok(Some((Operator::Any, element.children().collect()))),
        "until" => {
            return match operands(element)? {
                [before, reach] | [reach, before] if before.is("before") && reach.is("reach") => {
                    Ok(Some((Operator::Until, vec![only(before)?, only(reach)?])))
                }
                _ => Err(Problem::error(Code::Syntax, element.span(), "`until` holds `before` and `reach`")),
            };
        }
        "all-paths" => Operator::EveryRun,
        "exists-path" => Operator::SomeRun,
        "globally" => Operator::Always,
        "finally" => Operator::Eventually,
        "next" => Operator::Next,
        "negation" => Operator::Not,
        _ => return Ok(None),
    };
    Ok(Some((operator, vec![only(element)?])))
}

fn check_depth(element: Element, depth: usize) -> Result<(), Problem> {
    if depth >= limits::FORMULA_DEPTH {
        return Err(Problem::limit(element.span(), limits::FORMULA_DEPTH, "levels in a formula"));
    }
    Ok(())
}

fn operands<const N: usize>(element: Element<'_>) -> Result<[Element<'_>; N], Problem> {
    element.children().collect::<Vec<_>>().try_into().map_err(|found: Vec<_>| {
        let wanted = if N == 1 { "one element" } else { "two elements" };
        let message = format!("{} holds {wanted}, not {}", quote(element.tag()), found.len());
        Problem::error(Code::Syntax, element.span(), message)
    })
}

fn misplaced(element: Element, wanted: &str) -> Problem {
    let message = format!("{} is not supported here; expected {wanted}", quote(element.tag()));
    Problem::error(Code::Unsupported, element.span(), message)
}
