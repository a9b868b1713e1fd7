//! The requests of docs/protocol.md, but for the picture and the token game.

use std::sync::Arc;
use std::time::Duration;

use petrel_ide::convert::{Look, Target};
use petrel_ide::{export, preview, witnesses};
use petrel_net::Node;
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::{TextDocumentIdentifier, TextDocumentPositionParams, Uri};

use super::ids::node_id;
use super::picture::PartsParams;
use super::server::{Server, compute, failure};
use super::snapshot::Snapshot;

/// How long a request that shows verdicts waits for them.
pub(super) const VERDICTS_WAIT: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct WitnessesParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct ConvertParams {
    text_document: TextDocumentIdentifier,
    #[serde(deserialize_with = "target")]
    to: Target,
    arrangement: Option<String>,
    parts: Option<PartsParams>,
}

impl Server {
    pub(super) async fn open_snapshot(&self, uri: &Uri) -> Result<Arc<Snapshot>> {
        self.snapshot(uri).await?.ok_or_else(|| failure(format!("{} is not open", uri.as_str())))
    }

    pub(super) async fn nodes_at(&self, at: TextDocumentPositionParams) -> Result<Vec<String>> {
        let snapshot = self.open_snapshot(&at.text_document.uri).await?;
        compute(move || {
            let nodes = preview::nodes_at(&snapshot.model, snapshot.positions.offset(at.position));
            nodes.into_iter().map(|node| node_id(snapshot.model.map(), node)).collect()
        })
        .await
    }

    pub(super) async fn witnesses(&self, params: WitnessesParams) -> Result<Vec<Value>> {
        let snapshot = self.open_snapshot(&params.text_document.uri).await?;
        snapshot.settles_within(VERDICTS_WAIT).await;
        compute(move || {
            let (model, map) = (&snapshot.model, snapshot.model.map());
            let Some((net, report)) = model.net().zip(snapshot.report()) else { return Vec::new() };
            let step = |(transition, label)| {
                let node = Node::Transition(transition);
                json!({"transition": node_id(map, node), "label": label, "range": snapshot.positions.range(map.span(node))})
            };
            let listed = |witness: witnesses::Witness| {
                let witnesses::Listing { steps, repeats_from } = witnesses::listing(net, &witness);
                let steps: Vec<_> = steps.into_iter().map(step).collect();
                let length = witness.sequence.len().to_string();
                json!({"id": witness.id, "title": witness.title, "length": length, "steps": steps, "repeatsFrom": repeats_from})
            };
            witnesses::distinct(witnesses::witnesses(model, net, &report)).into_iter().map(listed).collect()
        })
        .await
    }

    pub(super) async fn convert(&self, params: ConvertParams) -> Result<Value> {
        let uri = params.text_document.uri;
        let snapshot = self.snapshot(&uri).await?;
        if let Some(snapshot) = &snapshot {
            snapshot.settles_within(VERDICTS_WAIT).await;
        }
        let look = Look { arrangement: super::picture::arrangement(params.arrangement.as_deref()), ..Look::default() };
        let converted = compute(move || match (snapshot, uri.to_file_path()) {
            (Some(snapshot), _) => {
                let boxes = params.parts.map(|parts| parts.wishes(snapshot.model.map()));
                export::export(&snapshot.model, snapshot.report().as_deref(), params.to, Look { boxes, ..look })
            }
            (None, Some(path)) if uri.scheme().as_str() == "file" && path.is_file() => {
                export::export(&crate::files::read_model(&path)?, None, params.to, look)
            }
            _ => Err(format!("{} is neither an open document nor a file", uri.as_str())),
        });
        let converted = converted.await?.map_err(failure)?;
        let arrangement = converted.arrangement.map(|arrangement| arrangement.to_string());
        Ok(json!({"text": converted.text, "warnings": converted.losses, "arrangement": arrangement}))
    }
}
fn target<'de, D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Target, D::Error> {
    let name = String::deserialize(deserializer)?;
    Target::from_name(&name).ok_or_else(|| {
        let known = Target::ALL.map(|target| target.name()).join(", ");
        serde::de::Error::custom(format!("unknown format `{name}`, expected one of {known}"))
    })
}
