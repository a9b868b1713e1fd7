//! The names of nodes, and the labels of transitions.
//!
//! PNML has one `name` for both. Process mining tools put the activity there, so several transitions may share it.

use std::borrow::Cow;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::draft::Draft;
use crate::groups::Group;
use crate::write::make_distinct;
use crate::xml::{Element, on_one_line};
use crate::{NodeSource, SymbolKind};

/// How much of a UUID goes into a name.
const SHORT_ID: usize = 4;

pub(super) fn name_of(element: Element<'_>) -> Option<Cow<'_, str>> {
    let space = element.child("name").and_then(|name| name.holder().attribute("space"));
    let name = element.label("name")?.text;
    if space.is_some_and(|space| space.is("preserve")) {
        Some(name)
    } else {
        Some(on_one_line(name)).filter(|name| !name.is_empty())
    }
}

/// A node's name, if it has one, and its label, if that differs.
pub(super) fn name_and_label(element: Element<'_>) -> (Option<Cow<'_, str>>, Option<Cow<'_, str>>) {
    let written = name_of(element);
    if !element.may_have(&["toolspecific", "invisible"]) {
        return (written, None);
    }
    let tools = || element.children_named(&["toolspecific"]);
    let own = tools().filter(|data| data.attribute("tool").is_some_and(|tool| tool.is("Petrel"))).find_map(name_of);
    let is_silent = tools()
        .any(|data| data.attribute("activity").is_some_and(|said| said.text.contains("$invisible$")))
        || element.tool_label("invisible").is_some_and(|said| said.is("true"));
    match own {
        _ if is_silent => (own.or(written), Some("".into())),
        Some(name) => (Some(name), written),
        None => (written, None),
    }
}

fn is_uuid(text: &str) -> bool {
    text.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && text.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}

/// Nodes of one kind that share a name get their ids added, as in `pay (t4)`, and transitions keep it as their label.
/// A UUID is cut short there, and as the name of a silent transition. Claims may still use it in full.
pub(super) fn tell_apart(draft: &mut Draft) {
    for kind in [SymbolKind::Place, SymbolKind::Transition] {
        let node = |position| kind.node(position);
        let sources = draft.map.sources(kind);
        let is_nameless = |source: &NodeSource| source.label.as_deref() == Some("") && is_uuid(&source.name);
        if have_distinct_hashes(sources) && !sources.iter().any(is_nameless) {
            continue;
        }
        let mut counts = FxHashMap::<&str, usize>::default();
        sources.iter().for_each(|source| *counts.entry(&source.name).or_default() += 1);
        let (mut names, mut labels, mut long_names) = (Vec::new(), Vec::new(), Vec::new());
        for (position, source @ NodeSource { name, id, label, .. }) in sources.iter().enumerate() {
            let is_shared = counts[name.as_str()] > 1;
            let (long, short) = match id {
                _ if is_nameless(source) => (name.clone(), Some(format!("tau ({})", &name[..SHORT_ID]))),
                Some(id) if is_shared && name != id => {
                    (format!("{name} ({id})"), is_uuid(id).then(|| format!("{name} ({})", &id[..SHORT_ID])))
                }
                _ => (name.clone(), None),
            };
            if is_shared && label.is_none() && kind == SymbolKind::Transition {
                labels.push((position, name.clone()));
            }
            if short.is_some() {
                let nodes = position..position + 1;
                long_names.push(Group {
                    name: long.clone(),
                    id: None,
                    kind,
                    nodes,
                    indices: Vec::new(),
                    is_merged: false,
                });
            }
            names.push(short.unwrap_or(long));
        }
        make_distinct(&mut names);
        for (position, name) in names.into_iter().enumerate() {
            if name != draft.map.node(node(position)).name {
                draft.rename(node(position), name);
            }
        }
        labels.into_iter().for_each(|(transition, label)| draft.label(transition, label));
        draft.map.groups.extend(long_names);
    }
}

/// Shows that all names differ, at a fraction of the cost of counting them.
fn have_distinct_hashes(sources: &[NodeSource]) -> bool {
    let mut hashes: Vec<u64> = sources.iter().map(|source| FxBuildHasher.hash_one(&source.name)).collect();
    hashes.sort_unstable();
    hashes.is_sorted_by(|one, next| one < next)
}
