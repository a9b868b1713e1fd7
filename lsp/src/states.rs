//! `petrel/states`: the graph of the markings, for the preview's second view.

use std::collections::HashMap;

use petrel_ide::states::{self, Drawn, Spot};
use petrel_ide::token_game::Game;
use petrel_ide::wording;
use petrel_net::{Marking, Net, Node};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::TextDocumentIdentifier;

use crate::ids::node_id;
use crate::server::{Server, compute};
use crate::snapshot::Snapshot;
use crate::{picture, play};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct StatesParams {
    text_document: TextDocumentIdentifier,
    marking: Option<HashMap<String, String>>,
    drawing: Option<bool>,
}

impl Server {
    pub(crate) async fn states(&self, params: StatesParams) -> Result<Option<Value>> {
        let snapshot = self.open_snapshot(&params.text_document.uri).await?;
        let Some(analysis) = &snapshot.analysis else { return Ok(None) };
        // The work ends without a result where an edit has changed the net.
        let drawn = snapshot.workers.until(|| analysis.states()).await.ok_or_else(Error::content_modified)?;
        compute(move || snapshot.model.net().map(|net| answer(&snapshot, net, &drawn, &params)).transpose()).await?
    }
}

fn answer(snapshot: &Snapshot, net: &Net, drawn: &Drawn, params: &StatesParams) -> Result<Value> {
    let marking = params.marking.as_ref().map(|tokens| marking(snapshot, net, tokens)).transpose()?.flatten();
    let mut json = json!({
        "version": snapshot.version,
        "kind": null,
        "summary": wording::capitalised(&states::summary(&drawn.counts)),
        "drawing": null,
        "states": [],
        "current": null,
    });
    match &drawn.picture {
        Err(why) => json["note"] = format!("There is no picture: {why}.").into(),
        Ok((chart, drawing)) => {
            (json["kind"], json["note"]) = (chart.kind.name().into(), chart.note().into());
            json["current"] = marking.and_then(|marking| chart.find(&marking)).into();
            if params.drawing != Some(false) {
                json["drawing"] = picture::drawing(drawing);
                json["states"] = chart.spots.iter().map(|spot| state(net, spot)).collect();
            }
        }
    }
    Ok(json)
}

fn state(net: &Net, spot: &Spot) -> Value {
    let game = |steps: petrel_net::Sequence| Game { position: steps.len(), steps, ..Game::default() };
    json!({"run": spot.run.clone().map(|steps| play::stored(net, &game(steps)))})
}

/// `None` where it names a place that the net does not have, as a marking from before an edit may.
fn marking(snapshot: &Snapshot, net: &Net, tokens: &HashMap<String, String>) -> Result<Option<Marking>> {
    let (mut marking, mut named) = (vec![0; net.places().len()], 0);
    for place in net.place_ids() {
        let Some(digits) = tokens.get(&node_id(snapshot.model.map(), Node::Place(place))) else { continue };
        let count = digits.parse().ok().filter(|&count| count >= 0);
        marking[place] = count.ok_or_else(|| Error::invalid_params(format!("`{digits}` is not a count")))?;
        named += 1;
    }
    Ok((named == tokens.len()).then_some(marking))
}
