//! `petrel/play`. The client keeps the run, in which transitions have names and counts are strings.

use std::collections::HashMap;
use std::str::FromStr;

use petrel_analysis::Limits;
use petrel_ide::token_game::names::{self, Marks};
use petrel_ide::token_game::{Action, Game, Table};
use petrel_net::{Net, Node, Sequence, Step, TransitionId};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::TextDocumentIdentifier;

use crate::custom::VERDICTS_WAIT;
use crate::ids::{node_by_id, node_id};
use crate::server::{Server, compute, failure};
use crate::snapshot::Snapshot;

/// Replaying doubles in cost with each level of blocks.
const DEEPEST_BLOCK: usize = 16;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PlayParams {
    text_document: TextDocumentIdentifier,
    run: Option<Run>,
    action: Option<Move>,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
enum Move {
    Fire { transition: String },
    Undo,
    Forward,
    Seek { position: String },
    Reset,
    Witness { id: String },
    WayBack,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Run {
    /// Absent rather than empty, since Lua cannot tell an empty list from an empty object.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    steps: Vec<NamedStep>,
    position: String,
    from_source: bool,
    #[serde(default)]
    is_witness: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    repeats_from: Option<String>,
    #[serde(default, skip_serializing_if = "Marks::is_empty")]
    marks: Marks,
}

#[derive(Deserialize, Serialize)]
#[serde(untagged)]
enum NamedStep {
    Fire(String),
    Repeat { times: String, steps: Vec<NamedStep> },
}

impl Server {
    pub(crate) async fn play(&self, params: PlayParams) -> Result<Value> {
        let snapshot = self.open_snapshot(&params.text_document.uri).await?;
        if matches!(params.action, Some(Move::Witness { .. })) {
            snapshot.settles_within(VERDICTS_WAIT).await;
        }
        let limits = snapshot.limits();
        compute(move || board(&snapshot, params, &limits)).await?
    }
}

fn board(snapshot: &Snapshot, params: PlayParams, limits: &Limits) -> Result<Value> {
    let (model, map, report) = (&snapshot.model, snapshot.model.map(), snapshot.report());
    let net = model.net().ok_or_else(|| failure("The token game needs a net without errors"))?;
    let (mut game, mut is_whole) = (Game::default(), true);
    if let Some(run) = &params.run {
        is_whole = resolve(&run.steps, &names::transitions(net, &run.marks), DEEPEST_BLOCK, &mut game.steps)?;
        (game.position, game.from_source, game.is_witness) = (count(&run.position)?, run.from_source, run.is_witness);
        game.repeats_from = run.repeats_from.as_deref().map(count).transpose()?;
    }
    let action = params.action.map(|action| {
        Ok(match action {
            Move::Fire { transition } => match node_by_id(map, &transition) {
                Some(Node::Transition(id)) => Action::Fire(id),
                _ => return Err(failure(format!("The net has no transition with the id {transition}"))),
            },
            Move::Undo => Action::Undo,
            Move::Forward => Action::Forward,
            Move::Seek { position } => Action::Seek(count(&position)?),
            Move::Reset => Action::Reset,
            Move::Witness { id } => Action::Witness(id),
            Move::WayBack => Action::WayBack,
        })
    });
    let board = Table { model, net, report: report.as_deref(), limits }.play(game, is_whole, action.transpose()?);

    let Game { steps, position, .. } = &board.game;
    let run = params.run.filter(|_| board.is_suspended).unwrap_or_else(|| stored(net, &board.game));
    let id = |transition| node_id(map, Node::Transition(transition));
    let repeated: Vec<_> = board.repeated.iter().copied().map(id).collect();
    let marked = board.marking.iter().enumerate().filter(|(_, tokens)| **tokens > 0);
    let marking = marked.map(|(place, tokens)| (node_id(map, Node::Place(place)), tokens.to_string().into()));
    Ok(json!({
        "version": snapshot.version,
        "run": run,
        "position": position.to_string(),
        "length": steps.len().to_string(),
        "marking": marking.collect::<Map<_, _>>(),
        "enabled": board.enabled.iter().copied().map(id).collect::<Vec<_>>(),
        "previous": board.previous.map(id),
        "next": board.next.map(id),
        "ahead": board.ahead,
        "repeat": board.repeat.map(|repeat| json!({"from": repeat.from.to_string(), "grows": repeat.grows, "transitions": repeated})),
        "message": board.message,
        "refused": board.is_refused,
        "story": board.story,
        "atFault": board.at_fault.iter().map(|&node| node_id(map, node)).collect::<Vec<_>>(),
    }))
}

pub(crate) fn stored(net: &Net, game: &Game) -> Run {
    Run {
        steps: named(net, &game.steps),
        position: game.position.to_string(),
        from_source: game.from_source,
        is_witness: game.is_witness,
        repeats_from: game.repeats_from.map(|from| from.to_string()),
        marks: names::marks(net, &game.steps),
    }
}

fn count<T: FromStr>(digits: &str) -> Result<T> {
    digits.parse().map_err(|_| Error::invalid_params(format!("`{digits}` is not a count")))
}

/// Appends the steps up to the first transition that the net no longer has, and returns whether those were all.
fn resolve(steps: &[NamedStep], ids: &HashMap<&str, TransitionId>, depth: usize, into: &mut Sequence) -> Result<bool> {
    for step in steps {
        match step {
            NamedStep::Fire(name) => match ids.get(name.as_str()) {
                Some(&id) => into.push(id),
                None => return Ok(false),
            },
            NamedStep::Repeat { times, steps } => {
                let depth = depth.checked_sub(1).ok_or_else(|| Error::invalid_params("the run nests too deeply"))?;
                let mut block = Sequence::new();
                if !resolve(steps, ids, depth, &mut block)? {
                    into.append(block);
                    return Ok(false);
                }
                into.repeat(count(times)?, block);
            }
        }
    }
    Ok(true)
}

fn named(net: &Net, sequence: &Sequence) -> Vec<NamedStep> {
    let step = |step: &Step| match step {
        Step::Fire(id) => NamedStep::Fire(net.transitions()[*id].name.clone()),
        Step::Repeat { times, steps } => NamedStep::Repeat { times: times.to_string(), steps: named(net, steps) },
    };
    sequence.steps().iter().map(step).collect()
}
