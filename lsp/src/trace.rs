//! `petrel/trace`: the table that `petrel trace` prints.

use petrel_ide::trace::{self, Line, Topic};
use petrel_net::Node;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::TextDocumentIdentifier;

use crate::custom::VERDICTS_WAIT;
use crate::server::{Server, compute, failure};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TraceParams {
    text_document: TextDocumentIdentifier,
    id: Option<String>,
}

impl Server {
    pub(crate) async fn trace(&self, params: TraceParams) -> Result<Value> {
        let snapshot = self.open_snapshot(&params.text_document.uri).await?;
        snapshot.settles_within(VERDICTS_WAIT).await;
        compute(move || {
            let model = &snapshot.model;
            let net = model.net().ok_or_else(|| failure("A trace needs a net without errors"))?;
            let report = snapshot.report().ok_or_else(|| failure("The analysis has only just begun"))?;
            let topic = match &params.id {
                Some(id) => Topic::from_id(id).ok_or_else(|| failure(format!("There is no witness `{id}`")))?,
                None => {
                    Topic::first(model, net, &report).ok_or_else(|| failure("No verdict or claim has a run to show"))?
                }
            };
            let found = trace::of(model, net, &report, topic).map_err(failure)?;
            let line = |Line { text, transition }| {
                let range = transition.map(|id| snapshot.positions.range(model.map().span(Node::Transition(id))));
                json!({"text": text, "range": range})
            };
            let lines: Vec<_> = found.lines.into_iter().map(line).collect();
            Ok(json!({"version": snapshot.version, "title": found.title, "lines": lines}))
        })
        .await?
    }
}
