use petrel_net::{Net, Node, Tokens};
use rustc_hash::FxHashMap;

use crate::groups::Group;
use crate::petri::Held;
use crate::{Import, Imported, Location, Module, Part, Span, Value};

/// A position in [`SourceMap::symbols`].
pub type SymbolId = usize;

/// Where each part of a net is written. Places and transitions are numbered as in the net, where there is one.
///
/// Every plain [`Span`] lies in the text that was read, and never in a file that it imports.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SourceMap {
    /// The `net` statement, or else the first keyword.
    pub header: Span,
    pub places: Vec<NodeSource>,
    pub transitions: Vec<NodeSource>,
    pub declarations: Vec<Declaration>,
    pub symbols: Vec<Symbol>,
    /// In the order of the text. PNML has none.
    pub occurrences: Vec<Occurrence>,
    /// Each `for`, `if`, `else` and `module` from its keyword to its closing brace, in the order of their starts.
    pub blocks: Vec<Span>,
    /// Each constant, marking and weight that is no plain number and has the same value in every turn.
    pub computed: Vec<Computed>,
    pub modules: Vec<Module>,
    /// A part comes before those inside it.
    pub parts: Vec<Part>,
    pub imports: Vec<Import>,
    /// What each constant that can be set holds.
    pub(crate) constants: FxHashMap<SymbolId, Held>,
    /// Further names for claims to use.
    pub(crate) groups: Vec<Group>,
}

/// One place or transition.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeSource {
    /// As in the net: `fork[3]`.
    pub name: String,
    /// A place's initial tokens, unless they have an error.
    pub tokens: Option<Tokens>,
    /// A position in [`SourceMap::declarations`].
    pub declaration: usize,
    /// The loop variables in the turn that made the node, outermost first. In a part, only those of its module.
    pub turn: Vec<(SymbolId, i64)>,
    /// A transition's label, which others may share. The empty label marks a silent transition.
    pub label: Option<String>,
    /// Its id in PNML.
    pub id: Option<String>,
    /// Where the file draws it. PNML, `.ndr`, APT and PEP can say.
    pub position: Option<SavedPosition>,
}

/// A node's position in the units of the tool that saved it, with y going down.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SavedPosition {
    pub x: f32,
    pub y: f32,
    /// Tells pages apart. Each has coordinates of its own.
    pub page: u32,
}

/// The text that makes a symbol, or some of its nodes. In Tina it is the node's own line, or else its first mention.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Declaration {
    pub symbol: SymbolId,
    /// The name with its indices: `fork[i]`.
    pub span: Span,
    /// The whole statement, without a comment at its end. For a loop variable, the whole loop or sum.
    pub statement: Span,
    /// The comment above or beside it, without the `#`. A Tina label comes first.
    pub doc: Option<String>,
    /// The value of a constant or a `let`, or a place's marking, where one is written. In Tina it is inside the parentheses.
    pub value: Option<Span>,
    /// The constants and loop variables that `value` names.
    pub constants: Vec<SymbolId>,
    /// A transition's inputs and outputs. An empty side has an empty span beside the arrow.
    pub sides: Option<[Span; 2]>,
    /// What an imported file declares. `span` and `statement` are then the path after `import`, and there is no
    /// `value` and are no `sides`.
    pub imported: Option<Box<Imported>>,
}

impl Declaration {
    /// Where the name really stands.
    pub fn location(&self) -> Location {
        match &self.imported {
            Some(imported) => Location { file: Some(imported.file.clone()), span: imported.declaration.span },
            None => self.span.into(),
        }
    }

    /// The text that it really stands in, and the declaration with its spans there.
    pub fn as_written<'a>(&'a self, own_text: &'a str) -> (&'a str, &'a Self) {
        self.imported.as_ref().map_or((own_text, self), |imported| (&imported.file.text, &imported.declaration))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    Place,
    Transition,
    Constant,
    /// The variable of a loop, or of `sum`, `all` or `any`.
    Variable,
    /// A `let` that names a sum of places.
    Sum,
    /// A `let` that names a formula.
    Formula,
    Module,
    Part,
    Enum,
    /// One of the names of an enum.
    Member,
}

/// A name as written. `fork` is one symbol for every `fork[i]`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// Without quotes, braces or indices.
    pub name: String,
    pub kind: SymbolKind,
    /// Positions in [`SourceMap::declarations`]. There is at least one.
    pub declarations: Vec<usize>,
    /// Where it can be used: the whole text or module for a node, and the rest of its block for a constant or a `let`.
    /// It is empty for what an imported file keeps to itself.
    pub scope: Span,
    /// How many indices its first declaration has. A table has one.
    pub indices: usize,
    /// Every node of this name.
    pub nodes: Vec<Node>,
    /// What a constant holds, where that is the same in every turn.
    pub value: Option<Value>,
    /// The least and the greatest value of a number, or entry of a table, over all turns.
    pub range: Option<(i64, i64)>,
    /// Whether it is a constant outside every block, which [`ReadOptions`](crate::ReadOptions) can set.
    pub settable: bool,
}

/// One mention of a symbol.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Occurrence {
    /// The name alone, with its quotes or braces.
    pub span: Span,
    /// The name with its indices.
    pub reference: Span,
    pub symbol: SymbolId,
    pub is_declaration: bool,
    /// The nodes that it stands for, over all turns, in order.
    pub nodes: Vec<Node>,
}

/// The value of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Computed {
    pub span: Span,
    pub value: i64,
}

impl SymbolKind {
    /// The place at a position, or else the transition.
    pub(crate) fn node(self, position: usize) -> Node {
        if self == Self::Place { Node::Place(position) } else { Node::Transition(position) }
    }

    /// What messages call such a node.
    pub(crate) fn node_noun(self) -> &'static str {
        if self == Self::Place { "place" } else { "transition" }
    }
}

/// The places, and then the transitions.
pub(crate) fn all_nodes(net: &Net) -> impl Iterator<Item = Node> {
    net.place_ids().map(Node::Place).chain(net.transition_ids().map(Node::Transition))
}

impl SourceMap {
    pub fn node(&self, node: Node) -> &NodeSource {
        match node {
            Node::Place(place) => &self.places[place],
            Node::Transition(transition) => &self.transitions[transition],
        }
    }

    pub(crate) fn node_mut(&mut self, node: Node) -> &mut NodeSource {
        match node {
            Node::Place(place) => &mut self.places[place],
            Node::Transition(transition) => &mut self.transitions[transition],
        }
    }

    /// The places, or else the transitions.
    pub(crate) fn sources(&self, kind: SymbolKind) -> &[NodeSource] {
        if kind == SymbolKind::Place { &self.places } else { &self.transitions }
    }

    pub fn declaration(&self, node: Node) -> &Declaration {
        &self.declarations[self.node(node).declaration]
    }

    /// Where a diagnostic about the node belongs: its declaration, or its `part` line if its module is imported.
    pub fn span(&self, node: Node) -> Span {
        let declaration = self.declaration(node);
        let part = declaration.imported.as_ref().and_then(|_| self.part_of(node));
        part.map_or(declaration.span, |part| self.parts[part].span)
    }

    /// The name under a cursor, or right before it.
    pub fn occurrence_at(&self, offset: usize) -> Option<&Occurrence> {
        let after = self.occurrences.partition_point(|occurrence| occurrence.span.start <= offset);
        self.occurrences[..after].last().filter(|occurrence| occurrence.span.touches(offset))
    }

    pub fn occurrences_of(&self, symbol: SymbolId) -> impl Iterator<Item = &Occurrence> {
        self.occurrences.iter().filter(move |occurrence| occurrence.symbol == symbol)
    }

    /// The top-level constant of that name.
    pub fn constant(&self, name: &str) -> Option<&Symbol> {
        self.symbols.iter().find(|symbol| symbol.settable && symbol.name == name)
    }
}
