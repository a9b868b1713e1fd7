//! The modules of a `.petri` text, and the parts that are made of them.

use std::ops::Range;

use petrel_net::{Net, Node, PlaceId, TransitionId};

use crate::{Format, SourceMap, Span, SymbolId, petri, spell};

/// A `module` of the text, or of a file that it imports.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Module {
    pub symbol: SymbolId,
    /// Places, transitions and constants, in the order of a part's arguments.
    pub parameters: Vec<SymbolId>,
    /// The places, transitions and parts that it declares, which a dot can reach.
    pub members: Vec<SymbolId>,
    /// For a module that no `part` line leads to, its net without the places among its parameters. `None` where the
    /// arcs depend on a parameter.
    pub alone: Option<Net>,
}

/// One use of a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Part {
    /// In full: `line[1].at[saw]`.
    pub name: String,
    /// A position in [`SourceMap::modules`].
    pub module: usize,
    /// A position in [`SourceMap::parts`].
    pub parent: Option<usize>,
    /// Its `part` line, as a position in [`SourceMap::declarations`].
    pub declaration: usize,
    /// Its name on that line. If the line is in an imported file, this is the span of its parent.
    pub span: Span,
    /// The loop variables around its `part` line, outermost first.
    pub turn: Vec<(SymbolId, i64)>,
    /// One for each parameter, or none if the line is in an imported file.
    pub arguments: Vec<Span>,
    /// Its places, with those of the parts inside it.
    pub places: Range<PlaceId>,
    /// Its transitions, with those of the parts inside it.
    pub transitions: Range<TransitionId>,
    /// The transitions from outside to which it, or a part inside it, adds arcs.
    pub joined: Vec<TransitionId>,
}

impl Part {
    pub fn contains(&self, node: Node) -> bool {
        match node {
            Node::Place(place) => self.places.contains(&place),
            Node::Transition(transition) => self.transitions.contains(&transition),
        }
    }
}

impl SourceMap {
    /// The innermost part that a node belongs to, as a position in [`parts`](Self::parts).
    pub fn part_of(&self, node: Node) -> Option<usize> {
        let begun = self.parts.partition_point(|part| match node {
            Node::Place(place) => part.places.start <= place,
            Node::Transition(transition) => part.transitions.start <= transition,
        });
        self.lineage(begun.checked_sub(1)?).find(|&part| self.parts[part].contains(node))
    }

    /// A part, its parent, and so on outwards.
    pub fn lineage(&self, part: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(part), |&part| self.parts[part].parent)
    }

    /// The module whose statement holds the offset, as a position in [`modules`](Self::modules).
    pub fn module_at(&self, offset: usize) -> Option<usize> {
        self.modules.iter().position(|module| {
            let declaration = &self.declarations[self.symbols[module.symbol].declarations[0]];
            declaration.imported.is_none() && declaration.statement.touches(offset)
        })
    }

    /// How a `.petri` text names the node outside every module: `at[saw].busy`, with quotes only where they are needed.
    pub fn mention(&self, node: Node) -> String {
        let (name, symbol) = (&self.node(node).name, &self.symbols[self.declaration(node).symbol]);
        let is_built = self.part_of(node).is_some() || petri::stem(name) != symbol.name;
        let owners = self.part_of(node).into_iter().flat_map(|part| self.lineage(part));
        let owners = owners.map(|part| &self.symbols[self.declarations[self.parts[part].declaration].symbol]);
        let has_own_signs = owners.chain([symbol]).any(|symbol| symbol.name.contains(['.', '[']));
        if is_built && !has_own_signs && petri::is_plain_path(name) { name.clone() } else { spell(name, Format::Petri) }
    }
}
