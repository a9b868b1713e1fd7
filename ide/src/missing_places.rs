//! Joins the reader's fixes for single undeclared places into one that declares them all.

use std::collections::{BTreeMap, HashMap, HashSet};

use petrel_syntax::{Code, Edit, Problem};

use crate::formatting::changed_lines;
use crate::model::Model;

/// The reader reports only so many problems, so a long text is mended and read again, at most this often.
const MOST_ROUNDS: usize = 30;

pub(crate) struct Declarations {
    pub edits: Vec<Edit>,
    /// How many names they declare. `fork[i]` is one.
    pub count: usize,
}

/// A use of a place that is not declared.
#[derive(Clone, Copy)]
pub(crate) struct Missing<'a> {
    /// `fork`.
    name: &'a str,
    /// `fork[i]`.
    reference: &'a str,
    /// The reader's fix, which inserts a `place` statement.
    edit: &'a Edit,
}

impl<'a> Missing<'a> {
    pub fn of(model: &'a Model, problem: &'a Problem) -> Option<Self> {
        let mut edits = problem.fixes.iter().map(|fix| &fix.edit).filter(|_| problem.code == Code::Undeclared);
        edits.find_map(|edit| {
            let reference = edit.text.trim().strip_prefix("place ")?.trim_end_matches(';');
            Some(Self { name: model.text.get(problem.span.range())?, reference, edit })
        })
    }

    /// Whether it names other places in each turn of a loop.
    fn varies(&self) -> bool {
        self.reference.strip_prefix(self.name).is_some_and(|indices| indices.contains(char::is_alphabetic))
    }
}

/// `None` where no place is missing, or where declaring them would declare something twice.
pub(crate) fn declare_all(model: &Model) -> Option<Declarations> {
    let mut all = declare_reported(model)?;
    let mut after = model.edited(&all.edits);
    for _ in 0..MOST_ROUNDS {
        let Some(more) = declare_reported(&after) else {
            return (duplicates(&after) <= duplicates(model)).then_some(all);
        };
        after = after.edited(&more.edits);
        all = Declarations { edits: vec![changed_lines(&model.text, &after.text)?], count: all.count + more.count };
    }
    None
}

fn duplicates(model: &Model) -> usize {
    model.document.problems.iter().filter(|problem| problem.code == Code::Duplicate).count()
}

fn declare_reported(model: &Model) -> Option<Declarations> {
    let uses: Vec<_> = model.document.problems.iter().filter_map(|problem| Missing::of(model, problem)).collect();
    // `fork[i]` declares what `fork[(i + 1) % n]` and `fork[0]` use, so the shortest use that varies stands for all.
    let mut families = HashMap::<_, Missing>::new();
    for &missing in uses.iter().filter(|missing| missing.varies()) {
        let shortest = families.entry(missing.name).or_insert(missing);
        if missing.reference.len() < shortest.reference.len() {
            *shortest = missing;
        }
    }
    let mut seen = HashSet::new();
    let needed = uses.iter().map(|missing| families.get(missing.name).unwrap_or(missing));
    let needed: Vec<_> = needed.filter(|missing| seen.insert(missing.reference)).collect();

    // Each block gets one statement, before its first use of a missing place.
    let mut firsts = HashMap::new();
    let mut statements = BTreeMap::<_, Vec<&Missing>>::new();
    for &missing in &needed {
        let blocks = model.map().blocks.iter().filter(|block| block.touches(missing.edit.span.start));
        let block = blocks.filter(|block| block.start < missing.edit.span.start).max_by_key(|block| block.start);
        let offset = *firsts.entry(block).or_insert(missing.edit.span.start);
        statements.entry(offset).or_default().push(missing);
    }
    let statement = |group: Vec<&Missing>| {
        let list = group.iter().map(|missing| missing.reference).collect::<Vec<_>>().join(", ");
        let Missing { reference, edit, .. } = group[0];
        Edit { span: edit.span, text: edit.text.replacen(&format!("place {reference}"), &format!("place {list}"), 1) }
    };
    (!needed.is_empty())
        .then(|| Declarations { edits: statements.into_values().map(statement).collect(), count: needed.len() })
}
