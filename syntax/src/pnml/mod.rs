//! PNML place/transition nets, in the dialects that editors save.

mod arcs;
mod foreign;
mod graphics;
mod nodes;
mod numbers;
mod outline;
mod priorities;

use std::borrow::Cow;

use petrel_net::{Condition, Node, PlaceId, Tokens, Unmodelled};
use rustc_hash::FxHashMap;

use self::nodes::Target;
use self::numbers::Numbers;
use self::outline::Scope;
use self::priorities::Rank;
use crate::claims::{Site, Tree};
use crate::draft::{ByName, Draft};
use crate::words::quote;
use crate::xml::{self, Element};
use crate::{Code, Problem, Span};

pub(crate) fn read(text: &str) -> Draft {
    let tree = match xml::parse(text) {
        Ok(parsed) => parsed,
        Err(problem) => return Draft::refused(problem),
    };
    if !tree.root().is_any(&["pnml", "net"]) {
        return Draft::refused(foreign::refusal(&tree));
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
    /// One for each transition.
    ranks: Vec<Rank>,
    capacities: FxHashMap<PlaceId, (Tokens, Span)>,
    final_tokens: Vec<(PlaceId, Tokens)>,
}

impl<'x> Reader<'x> {
    /// Fails where the whole file is refused. An error in one element is reported, and reading goes on.
    fn file(&mut self, root: Element<'x>) -> Result<(), Problem> {
        self.preamble(root)?;
        let (nets, mut scopes) = (outline::nets(root, &mut self.draft)?, Vec::new());
        self.draft.map.header = nets[0].span();
        self.draft.net.name =
            nodes::name_of(nets[0]).or_else(|| Some(nets[0].attribute("id")?.text)).unwrap_or_default().into_owned();
        for net in nets {
            self.net_type(net)?;
            outline::collect(net, None, 0, &mut scopes)?;
        }
        for (own, scope) in scopes.iter().enumerate() {
            self.scope(own, scope)?;
        }
        priorities::apply(&self.ranks, &mut self.draft);
        self.honour_capacities()?;
        self.final_marking(&scopes)?;
        self.tell_names_apart();
        Ok(())
    }

    /// What TAPAAL puts beside the nets.
    fn preamble(&mut self, root: Element<'x>) -> Result<(), Problem> {
        for child in root.children() {
            match (child.tag(), child.attribute("name"), child.attribute("isColored")) {
                ("feature", _, Some(flag)) if flag.is("true") => {
                    return Err(self.numbers.refuse_colours(flag.span, "it says so"));
                }
                ("feature", _, Some(_)) => self.says_uncoloured = true,
                ("constant", Some(name), _) => _ = self.numbers.constants.insert(name.text, child.required("value")?),
                (tag @ ("shared-place" | "shared-transition"), Some(name), _) => {
                    self.shared.insert((tag == "shared-place", name.text), (child, None));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn net_type(&mut self, net: Element) -> Result<(), Problem> {
        let Some(said) = net.attribute("type") else { return Ok(()) };
        let last = said.text.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
        let signs = ["symmetric", "highlevel", "high-level", "hlpn", "hlnet", "colo", "refnet"];
        if signs.iter().any(|sign| last.to_ascii_lowercase().contains(sign)) {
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
        self.each(&scope.arcs, |this, arc| this.arc(own, arc))
    }

    /// Process mining tools write a marking without tokens where there is none.
    fn final_marking(&mut self, scopes: &[Scope<'x>]) -> Result<(), Problem> {
        self.keep_final_tokens(self.draft.map.header)?;
        for (own, scope) in scopes.iter().enumerate() {
            for marking in &scope.final_markings {
                let entries: Vec<_> = marking.children().filter(|entry| entry.is("place")).collect();
                self.each(&entries, |this, entry| this.final_entry(own, entry))?;
                self.keep_final_tokens(marking.span())?;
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

    /// Each final marking is an end. The net holds the first, for soundness.
    fn keep_final_tokens(&mut self, span: Span) -> Result<(), Problem> {
        let entries = std::mem::take(&mut self.final_tokens);
        if entries.iter().all(|&(_, tokens)| tokens == 0) {
            return Ok(());
        }
        let mut marking = vec![0; self.draft.net.places.len()];
        self.draft.count_arcs(marking.len(), span)?;
        entries.into_iter().for_each(|(place, tokens)| marking[place] = tokens);
        self.draft.stated.ends.push((Site { origin: None, span }, Tree::holds(Condition::exactly(&marking))));
        if self.draft.net.final_marking.is_some() {
            self.draft
                .note("the file has several final markings: each is an end, but only the first counts for soundness");
        }
        self.draft.net.final_marking.get_or_insert(marking);
        Ok(())
    }
}
