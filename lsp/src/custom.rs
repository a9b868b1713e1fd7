//! The requests of docs/protocol.md, but for the picture and the token game.

use std::sync::Arc;
use std::time::Duration;

use petrel_ide::convert::{Look, Target};
use petrel_ide::model::Model;
use petrel_ide::{export, preview, witnesses};
use petrel_net::Node;
use petrel_syntax::{Format, ReadOptions};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{TextDocumentIdentifier, TextDocumentPositionParams, Uri};

use crate::disk::Disk;
use crate::ids::node_id;
use crate::paths::path_of;
use crate::picture::PartsParams;
use crate::render;
use crate::server::{Server, compute, failure};
use crate::snapshot::Snapshot;

/// How long a request that shows verdicts waits for them.
pub(crate) const VERDICTS_WAIT: Duration = Duration::from_millis(200);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct WitnessesParams {
    text_document: TextDocumentIdentifier,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ConvertParams {
    text_document: TextDocumentIdentifier,
    #[serde(deserialize_with = "target")]
    to: Target,
    arrangement: Option<String>,
    parts: Option<PartsParams>,
}

impl Server {
    pub(crate) async fn open_snapshot(&self, uri: &Uri) -> Result<Arc<Snapshot>> {
        self.snapshot(uri).await?.ok_or_else(|| failure(format!("{} is not open", uri.as_str())))
    }

    pub(crate) async fn nodes_at(&self, at: TextDocumentPositionParams) -> Result<Vec<String>> {
        let snapshot = self.open_snapshot(&at.text_document.uri).await?;
        compute(move || {
            let nodes = preview::nodes_at(&snapshot.model, snapshot.positions.offset(at.position));
            nodes.into_iter().map(|node| node_id(snapshot.model.map(), node)).collect()
        })
        .await
    }

    pub(crate) async fn witnesses(&self, params: WitnessesParams) -> Result<Vec<Value>> {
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

    pub(crate) async fn convert(&self, params: ConvertParams) -> Result<Value> {
        let uri = params.text_document.uri;
        let snapshot = self.snapshot(&uri).await?;
        if let Some(snapshot) = &snapshot {
            snapshot.settles_within(VERDICTS_WAIT).await;
        }
        let look = Look { arrangement: crate::picture::arrangement(params.arrangement.as_deref()), ..Look::default() };
        let converted = match snapshot {
            Some(snapshot) => {
                compute(move || {
                    let boxes = params.parts.map(|parts| parts.wishes(snapshot.model.map()));
                    export::export(&snapshot.model, snapshot.report().as_deref(), params.to, Look { boxes, ..look })
                })
                .await?
            }
            None => {
                let read = self.editor().with_disk(move |disk| read_model(disk, &uri));
                let model = read.await.ok_or_else(Error::internal_error)?.map_err(failure)?;
                compute(move || export::export(&model, None, params.to, look)).await?
            }
        };
        let converted = converted.map_err(failure)?;
        let arrangement = converted.arrangement.map(|arrangement| arrangement.to_string());
        Ok(json!({"text": converted.text, "warnings": converted.losses, "arrangement": arrangement}))
    }
}

fn read_model(disk: &dyn Disk, uri: &Uri) -> std::result::Result<Model, String> {
    let path = path_of(uri).filter(|path| disk.stamp(path).is_some());
    let path = path.ok_or_else(|| format!("{} is neither an open document nor a file", uri.as_str()))?;
    let text = disk.read(&path).map_err(|why| format!("cannot read {}: {why}", render::file_name(uri)))?;
    let (format, mut options) = (Format::detect(path.as_ref(), &text), ReadOptions::default());
    if format == Format::Petri {
        options.load_imports(None, &path, &text, &mut |imported| disk.import(imported));
    }
    Ok(Model::read(text, format, options))
}

fn target<'de, D: serde::Deserializer<'de>>(deserializer: D) -> std::result::Result<Target, D::Error> {
    let name = String::deserialize(deserializer)?;
    Target::from_name(&name).ok_or_else(|| {
        let known = Target::ALL.map(|target| target.name()).join(", ");
        serde::de::Error::custom(format!("unknown format `{name}`, expected one of {known}"))
    })
}
