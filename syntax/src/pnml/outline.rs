//! Finds the elements that make up the net, through pages, subprocesses and components.

use rustc_hash::FxHashSet;

use crate::draft::Draft;
use crate::words::quote;
use crate::xml::Element;
use crate::{Code, Problem, limits};

/// The elements of one `net`, among which ids are unique.
#[derive(Default)]
pub(super) struct Scope<'x> {
    /// For a WoPeD subprocess, the scope that holds it. It repeats the ids of the places on its border.
    pub parent: Option<usize>,
    pub nodes: Vec<Element<'x>>,
    pub references: Vec<Element<'x>>,
    pub arcs: Vec<Element<'x>>,
    pub final_markings: Vec<Element<'x>>,
    /// The ids of the transitions that stand for subprocesses. They and their arcs are left out.
    pub refined: FxHashSet<String>,
    /// An element that ranks transitions from outside them.
    pub priorities: Option<Element<'x>>,
    subprocesses: Vec<(Element<'x>, Element<'x>)>,
}

/// The nets to read: the first one, or all of TAPAAL's active components, which are one net together.
pub(super) fn nets<'x>(root: Element<'x>, draft: &mut Draft) -> Result<Vec<Element<'x>>, Problem> {
    let mut nets: Vec<_> =
        if root.is("net") { vec![root] } else { root.children().filter(|child| child.is("net")).collect() };
    if nets.is_empty() {
        nets.extend(root.children_named(&["module"]).flat_map(|module| module.children_named(&["net"])));
    }
    let are_components = nets.iter().all(|net| net.attribute("active").is_some())
        || root.children().any(|child| child.is_any(&["shared-place", "shared-transition"]));
    if are_components {
        nets.retain(|net| !net.attribute("active").is_some_and(|active| active.is("false")));
    } else if let Some(second) = nets.get(1) {
        let note = format!("the file holds {} nets: only the first is read, and the others are left out", nets.len());
        draft.note(&note);
        draft.problems.push(Problem::warning(Code::Unsupported, second.span(), note));
        nets.truncate(1);
    }
    if nets.is_empty() {
        Err(Problem::error(Code::Syntax, root.span(), "this PNML file holds no `net` to read"))
    } else {
        Ok(nets)
    }
}

/// The `module` that holds the net, as the Petri Net API writes it. The final markings are there too.
pub(super) fn module_around<'x>(root: Element<'x>, net: Element) -> Option<Element<'x>> {
    root.children_named(&["module"]).find(|module| module.whole().touches(net.span().end))
}

/// Appends the scope of a net, and after it those of its subprocesses.
pub(super) fn collect<'x>(
    net: Element<'x>,
    parent: Option<usize>,
    depth: usize,
    scopes: &mut Vec<Scope<'x>>,
) -> Result<(), Problem> {
    let mut scope = Scope { parent, ..Scope::default() };
    scope.gather(net, depth)?;
    let (own, subprocesses) = (scopes.len(), std::mem::take(&mut scope.subprocesses));
    scopes.push(scope);
    for (page, inner) in subprocesses {
        let first = scopes.len();
        collect(inner, Some(own), depth + 1, scopes)?;
        if scopes[first].nodes.iter().any(|node| node.is("transition")) {
            scopes[own].refined.extend(page.attribute("id").map(|id| id.text.into_owned()));
        } else {
            scopes.truncate(first);
        }
    }
    Ok(())
}

impl<'x> Scope<'x> {
    fn gather(&mut self, page: Element<'x>, depth: usize) -> Result<(), Problem> {
        if depth > limits::NESTING {
            return Err(Problem::limit(page.span(), limits::NESTING, "nested pages"));
        }
        let ranking = page
            .children_named(&["priority", "priorities"])
            .chain(page.tool_data())
            .find(|part| part.is_any(&["priority", "priorities"]));
        self.priorities =
            self.priorities.or(ranking.filter(|ranking| !ranking.is_empty() || ranking.attributes().len() > 0));
        let mut tag = String::new();
        for child in page.children() {
            tag.clear();
            tag.push_str(child.tag());
            tag.make_ascii_lowercase();
            match tag.as_str() {
                "place" | "transition" => self.nodes.push(child),
                "referenceplace" | "referencetransition" => self.references.push(child),
                "page" => self.gather(child, depth + 1)?,
                "net" => self.subprocesses.push((page, child)),
                "finalmarkings" => self.final_markings.extend(child.children().filter(|marking| marking.is("marking"))),
                "toolspecific" | "graphics" | "name" | "priority" | "priorities" => {}
                tag if tag.ends_with("arc") || child.attribute("source").is_some() => self.arcs.push(child),
                tag if tag == "instance" || child.descendants().any(is_node) => {
                    let message =
                        format!("{} holds part of the net in a way that is not supported", quote(child.tag()));
                    return Err(Problem::error(Code::Unsupported, child.span(), message));
                }
                _ => {}
            }
            limits::check_size(self.nodes.len(), self.arcs.len(), child.span())?;
        }
        Ok(())
    }
}

fn is_node(element: Element) -> bool {
    matches!(element.tag(), "place" | "transition" | "arc") && element.attributes().any(|given| given.name() == "id")
}
