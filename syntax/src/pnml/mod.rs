//! PNML, in the dialects that editors save.

mod arcs;
mod colours;
mod foreign;
mod graphics;
mod left_out;
mod loops;
mod names;
mod nodes;
mod numbers;
mod outline;
mod priorities;
mod snakes;

use std::borrow::Cow;

use petrel_net::{Node, PlaceId, Tokens, Unmodelled};
use rustc_hash::FxHashMap;

use self::nodes::Target;
use self::numbers::Numbers;
use self::outline::Scope;
use self::priorities::Rank;
use crate::draft::{ByName, Draft};
use crate::words::quote;
use crate::xml::{self, Element};
use crate::{Code, Problem, Span};

/// The id that Petrel gives a net without a name.
const NAMELESS: &str = "_net";

pub(crate) fn read(text: &str) -> Draft {
    let tree = match xml::parse(text) {
        Ok(parsed) => parsed,
        Err(problem) => return Draft::refused(problem),
    };
    if let Some(refusal) = foreign::refusal(&tree) {
        return Draft::refused(refusal);
    }
    let mut reader = Reader { whole: Span::new(0, text.len()), ..Reader::default() };
    match reader.file(tree.root()) {
        Ok(()) => reader.draft,
        Err(problem) => Draft::refused(problem),
    }
}

#[derive(Default)]
struct Reader<'x> {
    draft: Draft,
    whole: Span,
    numbers: Numbers<'x>,
    /// For each scope, what its ids stand for and where they are given.
    ids: Vec<ByName<'x, (Target<'x>, Span)>>,
    /// Whether a node has a name that is not its id. Otherwise the names in one scope are known to differ.
    has_own_names: bool,
    /// TAPAAL's shared nodes, by whether they are places and by name: the declaration, and the node once it is made.
    shared: FxHashMap<(bool, Cow<'x, str>), (Element<'x>, Option<Node>)>,
    /// TAPAAL gives the labels of coloured nets to plain ones too, and says so.
    says_uncoloured: bool,
    /// Likewise, it gives a distribution to every transition.
    says_not_stochastic: bool,
    /// `None` in a net without colours.
    coloured: Option<colours::Labels<'x>>,
    /// One for each transition.
    ranks: Vec<Rank>,
    capacities: FxHashMap<PlaceId, (Tokens, Span)>,
    /// The final marking that is being read, and those before it.
    final_tokens: Vec<(PlaceId, Tokens)>,
    final_markings: Vec<(Vec<(PlaceId, Tokens)>, Span)>,
}

impl<'x> Reader<'x> {
    /// Fails where the whole file is refused. An error in one element is reported, and reading goes on.
    fn file(&mut self, root: Element<'x>) -> Result<(), Problem> {
        self.preamble(root)?;
        let (nets, mut scopes) = (outline::nets(root, &mut self.draft)?, Vec::new());
        self.draft.map.header = nets[0].span();
        let id = nets[0].attribute("id").map(|id| id.text).filter(|id| id != NAMELESS);
        self.draft.net.name = names::name_of(nets[0]).or(id).unwrap_or_default().into_owned();
        for &net in &nets {
            outline::collect(net, None, 0, &mut scopes)?;
        }
        self.coloured = (!self.says_uncoloured && scopes.iter().any(has_colours)).then(Default::default);
        nets.iter().try_for_each(|&net| self.net_type(net))?;
        if let Some(module) = outline::module_around(root, nets[0]) {
            self.module(module, &mut scopes[0]);
        }
        for (own, scope) in scopes.iter().enumerate() {
            self.scope(own, scope)?;
        }
        self.final_marking(&scopes)?;
        if self.has_own_names || self.ids.len() > 1 || self.draft.problems.has_errors() {
            names::tell_apart(&mut self.draft);
        }
        self.unfold(root)?;
        priorities::apply(&self.ranks, &mut self.draft);
        self.honour_capacities()?;
        self.final_markings.iter().try_for_each(|(entries, span)| self.draft.final_marking(entries, *span))
    }

    fn module(&mut self, module: Element<'x>, scope: &mut Scope<'x>) {
        let markings = module.children_named(&["finalmarkings"]).flat_map(|all| all.children_named(&["marking"]));
        scope.final_markings.extend(markings);
        let ports = module.children_named(&["ports"]).flat_map(Element::descendants);
        if ports.into_iter().any(|part| part.is_any(&["input", "output", "synchronous"])) {
            self.draft.note("the module's ports are left out: no transition waits for a message");
        }
    }

    /// What TAPAAL puts beside the nets.
    fn preamble(&mut self, root: Element<'x>) -> Result<(), Problem> {
        for child in root.children() {
            match (child.tag(), child.attribute("name")) {
                ("feature", _) => {
                    let says = |flag, value| child.attribute(flag).is_some_and(|said| said.is(value));
                    self.says_uncoloured = says("isColored", "false");
                    self.says_not_stochastic = says("isStochastic", "false");
                    if says("isGame", "true") {
                        self.draft.without_players();
                    }
                }
                ("constant", Some(name)) => _ = self.numbers.constants.insert(name.text, child.required("value")?),
                (tag @ ("shared-place" | "shared-transition"), Some(name)) => {
                    self.shared.insert((tag == "shared-place", name.text), (child, None));
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Refuses a net that says it has colours, but not by the labels of the standard.
    fn net_type(&mut self, net: Element) -> Result<(), Problem> {
        let Some(said) = net.attribute("type") else { return Ok(()) };
        let last = said.text.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        let signs = ["highlevel", "high-level", "hlnet", "colo", "refnet"];
        if self.coloured.is_none() && signs.iter().any(|sign| last.to_ascii_lowercase().contains(sign)) {
            return Err(self.numbers.refuse_colours(said.span, &format!("its type is {}", quote(last))));
        }
        Ok(())
    }

    fn each(
        &mut self,
        elements: &[Element<'x>],
        read: impl Fn(&mut Self, Element<'x>) -> Result<(), Problem>,
    ) -> Result<(), Problem> {
        for &element in elements {
            match read(self, element) {
                Err(problem) if problem.code == Code::Limit || self.numbers.colours.is_some() => return Err(problem),
                Err(problem) => self.draft.problems.push(problem),
                Ok(()) => {}
            }
        }
        Ok(())
    }

    fn scope(&mut self, own: usize, scope: &Scope<'x>) -> Result<(), Problem> {
        let ids = scope.nodes.len() + scope.references.len();
        self.ids.push(ByName::with_capacity_and_hasher(ids, Default::default()));
        self.draft.reserve_lone_nodes(scope.nodes.len());
        if let Some(ranking) = scope.priorities {
            self.draft.unmodelled(Unmodelled::Priorities, ranking.span());
        }
        self.each(&scope.nodes, |this, node| this.node(node, own, scope))?;
        self.each(&scope.references, |this, reference| {
            this.identify(
                own,
                reference.required("id")?,
                reference.attribute("ref").map_or(Target::Nothing, |id| Target::Reference(Box::new(id))),
            )
        })?;
        self.each(&scope.references, |this, reference| this.check_reference(own, reference))?;
        self.each(&scope.arcs, |this, arc| this.arc(own, arc))?;
        self.restore_test_arcs(own, scope);
        Ok(())
    }

    /// Process mining tools write a marking without tokens where there is none.
    fn final_marking(&mut self, scopes: &[Scope<'x>]) -> Result<(), Problem> {
        self.keep_final_tokens(self.draft.map.header);
        for (own, scope) in scopes.iter().enumerate() {
            for marking in &scope.final_markings {
                let entries: Vec<_> = marking.children().filter(|entry| entry.is("place")).collect();
                self.each(&entries, |this, entry| this.final_entry(own, entry))?;
                self.keep_final_tokens(marking.span());
            }
        }
        Ok(())
    }

    fn final_entry(&mut self, scope: usize, entry: Element<'x>) -> Result<(), Problem> {
        let id = entry.required("idref")?;
        let Some(Node::Place(place)) = self.resolve(scope, &id)? else {
            return Err(Problem::error(Code::Undeclared, id.span, format!("{} is not a place", quote(&id.text))));
        };
        let tokens = self.numbers.number(&entry.content(), "the final marking")?;
        self.final_tokens.push((place, tokens.unwrap_or(1)));
        Ok(())
    }

    fn keep_final_tokens(&mut self, span: Span) {
        let entries = std::mem::take(&mut self.final_tokens);
        if entries.iter().any(|&(_, tokens)| tokens > 0) {
            self.final_markings.push((entries, span));
        }
    }

    /// Unfolds a coloured net, and carries over what is said of its nodes.
    fn unfold(&mut self, root: Element<'x>) -> Result<(), Problem> {
        let Some(labels) = self.coloured.take().filter(|_| !self.draft.problems.has_errors()) else { return Ok(()) };
        // Any long names are those of the nodes that are about to be replaced.
        self.draft.map.groups.clear();
        let Some(origins) = colours::unfold(root, &labels, &mut self.draft)? else { return Ok(()) };
        self.ranks = origins.transitions.iter().map(|&origin| self.ranks[origin].clone()).collect();
        let plain = |place: PlaceId, span, what: &str| {
            let message = format!("{what} of a place with colours is not supported");
            origins.plain_places[place].ok_or_else(|| Problem::error(Code::Unsupported, span, message))
        };
        let mut capacities: Vec<_> = self.capacities.drain().collect();
        capacities.sort_unstable();
        for (place, (capacity, span)) in capacities {
            self.capacities.insert(plain(place, span, "a capacity")?, (capacity, span));
        }
        for (entries, span) in &mut self.final_markings {
            entries.retain(|&(_, tokens)| tokens > 0);
            for (place, _) in entries {
                *place = plain(*place, *span, "a final marking")?;
            }
        }
        names::tell_apart(&mut self.draft);
        Ok(())
    }
}

/// Whether a node or an arc has one of the standard's labels for colours.
fn has_colours(scope: &Scope) -> bool {
    let is_sort = |label: Element| label.child("structure").is_some();
    scope.nodes.iter().chain(&scope.arcs).any(|element| {
        element.may_have(&["type", "hlinitialMarking", "hlinscription"])
            && element
                .children()
                .any(|label| label.is_any(&["hlinitialMarking", "hlinscription"]) || label.is("type") && is_sort(label))
    })
}
