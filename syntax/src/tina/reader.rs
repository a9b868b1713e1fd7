use petrel_net::{Arc, Node, TransitionId, Unmodelled};

use super::cursor::Cursor;
use super::lexer::{Keyword, Kind, Lexer, unbrace};
use crate::draft::{ArcKind, ByName, Draft};
use crate::words::quote;
use crate::{Code, Occurrence, Problem, Span, SymbolKind, comments, limits};

pub(crate) fn read(text: &str) -> Draft {
    let mut reader = Reader {
        cursor: Cursor::new(text),
        draft: Draft::default(),
        whole: Span::new(0, text.len()),
        places: ByName::default(),
        transitions: ByName::default(),
        has_own_line: Vec::new(),
        labels: Vec::new(),
        rankings: Vec::new(),
    };
    let excess = (text.len() > limits::WORDS).then(|| Lexer::new(text).nth(limits::WORDS)).flatten();
    let too_long = excess.map(|token| Problem::limit(token.span, limits::WORDS, "words and signs"));
    if let Err(problem) = too_long.map_or_else(|| reader.declarations(), Err) {
        reader.draft.problems.push(problem);
    }
    reader.apply_labels();
    apply_priorities(reader.rankings, &mut reader.draft);
    let declarations = reader.draft.map.declarations.iter_mut().zip(reader.has_own_line);
    comments::document(text, &reader.cursor.comments, declarations.filter_map(|(own, has)| has.then_some(own)));
    reader.draft
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    draft: Draft,
    whole: Span,
    places: ByName<'a, Node>,
    transitions: ByName<'a, Node>,
    /// For each declaration, whether it is a `pl` or `tr` line, and not just a first mention.
    has_own_line: Vec<bool>,
    /// The name and the label of each `lb`, which may come before its node.
    labels: Vec<(Span, Span)>,
    rankings: Vec<Ranking>,
}

/// One `pr` line, or one edge between transitions in a drawing.
pub(crate) struct Ranking {
    pub span: Span,
    pub higher: Vec<TransitionId>,
    pub lower: Vec<TransitionId>,
}

/// In a timed net a priority only counts while the higher transition's interval lets it fire. Without the
/// intervals it would block more than it does, so there it is not kept.
pub(crate) fn apply_priorities(rankings: Vec<Ranking>, draft: &mut Draft) {
    let Some(first) = rankings.first() else { return };
    if draft.has_time || draft.net.unmodelled.is_some() {
        return draft.unmodelled(Unmodelled::Priorities, first.span);
    }
    rankings.into_iter().for_each(|ranking| draft.net.priority(ranking.higher, ranking.lower));
    draft.note_priorities();
}

impl Reader<'_> {
    /// Fails only at a limit. After any other error it goes on at the next keyword.
    fn declarations(&mut self) -> Result<(), Problem> {
        self.draft.map.header = self.cursor.next.span;
        while self.cursor.next.kind != Kind::End {
            match self.declaration() {
                Err(problem) if problem.code == Code::Limit => return Err(problem),
                Err(problem) => self.draft.problems.push(problem),
                Ok(()) => {}
            }
            while !self.cursor.next.ends_declaration() {
                self.cursor.advance();
            }
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<(), Problem> {
        const KEYWORDS: &str = "`tr`, `pl`, `net`, `lb`, `pr` or `nt`";
        let Kind::Keyword(keyword) = self.cursor.next.kind else { return Err(self.cursor.unexpected(KEYWORDS)) };
        let start = self.cursor.advance();
        let mut expected = KEYWORDS;
        match keyword {
            Keyword::Net => {
                let name = self.cursor.name("the net's name")?;
                self.draft.net.name = unbrace(self.cursor.text(name)).into_owned();
                self.draft.map.header = start.to(name);
            }
            Keyword::Transition => {
                self.node_line(start, SymbolKind::Transition)?;
                expected = "a place or the next declaration";
            }
            Keyword::Place => {
                self.node_line(start, SymbolKind::Place)?;
                expected = "a transition or the next declaration";
            }
            Keyword::Label => self.labels.push((self.cursor.name("a node")?, self.cursor.name("a label")?)),
            Keyword::Priority => {
                let left = self.transition_list()?;
                let sign = self.cursor.expect(Kind::Order, "`<` or `>`")?;
                let right = self.transition_list()?;
                let (higher, lower) = if self.cursor.text(sign) == ">" { (left, right) } else { (right, left) };
                self.rankings.push(Ranking { span: start.to(self.cursor.last), higher, lower });
            }
            Keyword::Note => {
                self.cursor.name("the note's name")?;
                self.cursor.number("`0` or `1`")?;
                self.cursor.name("the note's text")?;
            }
        }
        if self.cursor.next.ends_declaration() { Ok(()) } else { Err(self.cursor.unexpected(expected)) }
    }

    fn transition_list(&mut self) -> Result<Vec<TransitionId>, Problem> {
        let mut transitions = Vec::new();
        while transitions.is_empty() || self.cursor.next.is_name() {
            let (Node::Transition(id) | Node::Place(id)) = self.mention(SymbolKind::Transition)?;
            transitions.push(id);
        }
        Ok(transitions)
    }

    /// Reads a name, and makes its node if it is new.
    fn mention(&mut self, kind: SymbolKind) -> Result<Node, Problem> {
        let is_place = kind == SymbolKind::Place;
        let span = self.cursor.name(if is_place { "a place" } else { "a transition" })?;
        let name = unbrace(self.cursor.text(span));
        let known = if is_place { &mut self.places } else { &mut self.transitions };
        let node = if let Some(&node) = known.get(&name) {
            node
        } else {
            let node = self.draft.lone_node(&name, kind, span, self.whole)?;
            known.insert(name, node);
            self.has_own_line.push(false);
            node
        };
        self.occurs(node, span);
        Ok(node)
    }

    fn occurs(&mut self, node: Node, span: Span) {
        let symbol = self.draft.map.declaration(node).symbol;
        let occurrence = Occurrence { span, reference: span, symbol, is_declaration: false, nodes: vec![node] };
        self.draft.map.occurrences.push(occurrence);
    }

    fn node_line(&mut self, start: Span, kind: SymbolKind) -> Result<(), Problem> {
        let node = self.mention(kind)?;
        let name = self.cursor.last;
        let is_first = !std::mem::replace(&mut self.has_own_line[self.draft.map.node(node).declaration], true);
        let outcome = self.node_details(node, name);
        if is_first {
            let declaration = self.draft.declaration_mut(node);
            (declaration.span, declaration.statement) = (name, start.to(self.cursor.last));
        }
        outcome
    }

    fn node_details(&mut self, node: Node, name: Span) -> Result<(), Problem> {
        if self.cursor.take(Kind::Colon).is_some() {
            let label = self.cursor.name("a label")?;
            self.label(node, label);
        }
        match node {
            Node::Place(place) if self.cursor.take(Kind::Open).is_some() => self.marking(place)?,
            Node::Transition(_) if self.cursor.next.kind == Kind::Bracket && self.cursor.interval()? => {
                self.draft.untimed();
            }
            _ => {}
        }
        if self.cursor.next.ends_declaration() {
            return Ok(());
        }
        let is_place = matches!(node, Node::Place(_));
        let before = self.arcs(node, !is_place)?;
        let arrow =
            self.cursor.expect(Kind::Arrow, if is_place { "a transition or `->`" } else { "a place or `->`" })?;
        let after = self.arcs(node, is_place)?;
        self.warn_of_keyword();
        let declaration = self.draft.declaration_mut(node);
        if declaration.sides.is_some() {
            let message = format!("{} is declared again, and its arcs add up", quote(self.cursor.text(name)));
            let warning = Problem::warning(Code::Duplicate, name, message).with_related(declaration.span, "first here");
            self.draft.problems.push(warning);
        } else if !is_place {
            declaration.sides = Some([before.unwrap_or(Span::at(arrow.start)), after.unwrap_or(Span::at(arrow.end))]);
        }
        Ok(())
    }

    /// Tina allows several declarations on a line, but right after arcs a keyword is more likely meant as a name.
    fn warn_of_keyword(&mut self) {
        let (next, last) = (self.cursor.next, self.cursor.last);
        if matches!(next.kind, Kind::Keyword(_))
            && !self.cursor.text(Span::new(last.end, next.span.start)).contains(['\n', '\r'])
        {
            let word = self.cursor.text(next.span);
            let message = format!("`{word}` starts a new declaration here; as a name, write `{{{word}}}`");
            self.draft
                .problems
                .push(Problem::warning(Code::Syntax, next.span, message).with_replacement(&format!("{{{word}}}")));
        }
    }

    fn label(&mut self, node: Node, label: Span) {
        let label = unbrace(self.cursor.text(label));
        if let Node::Transition(transition) = node {
            self.draft.label(transition, label.as_ref());
        }
        self.draft.declaration_mut(node).doc = (!label.is_empty()).then(|| label.into_owned());
    }

    fn marking(&mut self, place: usize) -> Result<(), Problem> {
        let tokens = self.cursor.number("a number of tokens")?;
        let (span, source) = (self.cursor.last, &self.draft.map.places[place]);
        let total = source.tokens.unwrap_or(0).checked_add(tokens);
        if let Some(first) = self.draft.map.declarations[source.declaration].value {
            let again = format!("{} is marked again, and its tokens add up to", quote(&source.name));
            let problem = match total {
                Some(total) => Problem::warning(Code::Duplicate, span, format!("{again} {total}")),
                None => Problem::error(Code::OutOfRange, span, format!("{again} more than 2^63 - 1")),
            };
            self.draft.problems.push(problem.with_related(first, "first marked here"));
        }
        self.draft.declaration_mut(Node::Place(place)).value.get_or_insert(span);
        self.draft.mark(place, total);
        self.cursor.expect(Kind::Close, "`)`").map(drop)
    }

    /// Reads one side of an arrow, and gives its span unless it is empty.
    fn arcs(&mut self, owner: Node, into_transition: bool) -> Result<Option<Span>, Problem> {
        let first = self.cursor.next;
        while self.cursor.next.is_name() {
            let start = self.cursor.next.span;
            let other = if matches!(owner, Node::Place(_)) { SymbolKind::Transition } else { SymbolKind::Place };
            let mut ends = [owner, self.mention(other)?];
            ends.sort_unstable();
            if let (Some((kind, weight)), [Node::Place(place), Node::Transition(transition)]) =
                (self.arc_suffix(start, into_transition)?, ends)
            {
                self.draft.arc(transition, kind, Arc { place, weight }, start)?;
            }
        }
        Ok(first.is_name().then(|| first.span.to(self.cursor.last)))
    }

    /// `None` for a stopwatch arc, which the net cannot hold.
    fn arc_suffix(&mut self, start: Span, into_transition: bool) -> Result<Option<(ArcKind, i64)>, Problem> {
        let plain = if into_transition { ArcKind::Input } else { ArcKind::Output };
        let span = start.to(self.cursor.next.span);
        let kind = match self.cursor.next.kind {
            Kind::Weight => Some(plain),
            Kind::Reset => {
                let message = format!("{} is a reset arc, which is not supported", quote(self.cursor.text(span)));
                return Err(Problem::error(Code::Unsupported, span, message));
            }
            Kind::Test | Kind::Inhibitor | Kind::Stopwatch if !into_transition => {
                let message =
                    "a test, inhibitor or stopwatch arc goes from a place to a transition: move it across `->`";
                return Err(Problem::error(Code::Syntax, span, message));
            }
            Kind::Test => Some(ArcKind::Test),
            Kind::Inhibitor => Some(ArcKind::Inhibitor),
            Kind::Stopwatch => None,
            _ => return Ok(Some((plain, 1))),
        };
        self.cursor.advance();
        let weight = self.cursor.number("a weight")?;
        if kind.is_none() {
            self.draft.unmodelled(Unmodelled::Stopwatches, start.to(self.cursor.last));
        }
        Ok(kind.map(|kind| (kind, weight)))
    }

    fn apply_labels(&mut self) {
        for (span, label) in std::mem::take(&mut self.labels) {
            let name = unbrace(self.cursor.text(span));
            if let Some(&node) = self.transitions.get(&name).or_else(|| self.places.get(&name)) {
                self.label(node, label);
                self.occurs(node, span);
            } else {
                let message = format!("{} is labelled, but is neither a place nor a transition", quote(&name));
                self.draft.problems.push(Problem::warning(Code::Undeclared, span, message));
            }
        }
        let map = &mut self.draft.map;
        map.occurrences.sort_by_key(|occurrence| occurrence.span);
        for occurrence in &mut map.occurrences {
            let declaration = map.symbols[occurrence.symbol].declarations[0];
            occurrence.is_declaration = map.declarations[declaration].span == occurrence.span;
        }
    }
}
