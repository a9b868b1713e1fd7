//! `petrel/net`: the nodes to draw, and where they go.

use petrel_ide::boxes::{Wishes, lay_out_boxes};
use petrel_ide::preview::{self, Framing};
use petrel_net::{Net, Node};
use petrel_syntax::SourceMap;
use petrel_syntax::draw::{
    Anchor, Arrangement, Drawing, DrawnArc, DrawnNode, Fate, Head, Label, Layout, LayoutOptions, Point, Rectangle,
    Shape, Style,
};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Position, TextDocumentIdentifier};

use crate::ids::{node_by_id, node_id};
use crate::server::{Server, compute};
use crate::snapshot::Snapshot;

const DEFAULT_NODES: usize = 150;
/// What the id of a part's box has before the part's name.
const BOX: &str = "b:";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct NetParams {
    text_document: TextDocumentIdentifier,
    position: Option<Position>,
    around: Option<String>,
    max_nodes: Option<usize>,
    nearest: Option<usize>,
    layout: Option<LayoutParams>,
}

#[derive(Deserialize)]
struct LayoutParams {
    arrangement: Option<String>,
    /// The name of a style, or `best`.
    afresh: Option<String>,
    pin: Option<Pin>,
    /// With these, parts are drawn as boxes.
    parts: Option<PartsParams>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PartsParams {
    #[serde(default)]
    open: Vec<String>,
    #[serde(default)]
    closed: Vec<String>,
    others_are_open: Option<bool>,
    #[serde(default)]
    reveal: Vec<String>,
}

impl PartsParams {
    pub(crate) fn wishes(&self, map: &SourceMap) -> Wishes {
        let names = |ids: &[String]| ids.iter().filter_map(|id| id.strip_prefix(BOX)).map(str::to_owned).collect();
        let reveal = self.reveal.iter().filter_map(|id| node_by_id(map, id)).collect();
        Wishes { open: names(&self.open), closed: names(&self.closed), others_are_open: self.others_are_open, reveal }
    }
}

#[derive(Deserialize)]
struct Pin {
    node: String,
    at: Option<[f64; 2]>,
}

/// One that another version stored is worth no error: the picture is then arranged afresh.
pub(crate) fn arrangement(text: Option<&str>) -> Arrangement {
    text.and_then(|text| text.parse().ok()).unwrap_or_default()
}

impl Server {
    pub(crate) async fn net(&self, params: NetParams) -> Result<Option<Value>> {
        let snapshot = self.open_snapshot(&params.text_document.uri).await?;
        compute(move || snapshot.model.net().map(|net| picture(&snapshot, net, &params)).transpose()).await?
    }
}

fn picture(snapshot: &Snapshot, net: &Net, params: &NetParams) -> Result<Value> {
    let (model, map) = (&snapshot.model, snapshot.model.map());
    let offset = params.position.map_or(0, |position| snapshot.positions.offset(position));
    let centre = params.around.as_ref().and_then(|id| node_by_id(map, id));
    let most = params.max_nodes.unwrap_or(DEFAULT_NODES);
    let framing = Framing {
        centre: centre.or_else(|| preview::nearest_node(model, offset)),
        most,
        nearest: params.nearest.unwrap_or(most),
    };
    let Some(wishes) = &params.layout else { return Ok(nodes_and_arcs(snapshot, net, &framing.nodes(model, net))) };

    let mut options = LayoutOptions::default();
    options.earlier = match wishes.afresh.as_deref() {
        None => arrangement(wishes.arrangement.as_deref()),
        Some("best") => Arrangement::default(),
        Some(name) => Arrangement::afresh(
            Style::named(name).ok_or_else(|| Error::invalid_params(format!("`{name}` is not a style")))?,
        ),
    };
    if let Some(Pin { node: id, at }) = &wishes.pin {
        let at = at.map(|[x, y]| Point::new(x, y));
        let part = id.strip_prefix(BOX).and_then(|name| map.parts.iter().position(|part| part.name == name));
        options.pins.extend(node_by_id(map, id).map(|node| (node, at)));
        options.part_pins.extend(part.map(|part| (part, at)));
    }
    let in_boxes = |parts: &PartsParams| lay_out_boxes(model, net, &parts.wishes(map), most, options.clone());
    let layout = wishes.parts.as_ref().and_then(in_boxes).unwrap_or_else(|| framing.lay_out(model, net, options));
    let shown: Vec<Node> = layout.drawing.nodes.iter().filter_map(|node| node.shape.node()).collect();
    let mut json = nodes_and_arcs(snapshot, net, &shown);
    json["layout"] = placed(net, &layout);
    if wishes.parts.is_some() {
        [json["parts"], json["links"]] = parts_and_links(snapshot, &layout.drawing);
    }
    Ok(json)
}

/// The boxes, and the arcs that have a closed one at an end.
fn parts_and_links(snapshot: &Snapshot, drawing: &Drawing) -> [Value; 2] {
    let map = snapshot.model.map();
    let id = |drawn: &DrawnNode| {
        drawn.shape.node().map_or_else(|| format!("{BOX}{}", drawn.name), |node| node_id(map, node))
    };
    let part = |drawn: &DrawnNode| {
        let Shape::Part { id: number, is_open } = drawn.shape else { return None };
        let part = &map.parts[number];
        Some(json!({
            "id": id(drawn),
            "name": part.name,
            "module": map.symbols[map.modules[part.module].symbol].name,
            "nodes": part.places.len() + part.transitions.len(),
            "open": is_open,
            "range": snapshot.positions.range(part.span),
        }))
    };
    let link = |arc: &DrawnArc| {
        let [from, to] = [arc.from, arc.to].map(|end| &drawing.nodes[end]);
        let kind = match arc.head {
            Head::Dot => "test",
            Head::Ring => "inhibitor",
            _ => "flow",
        };
        from.shape.node().and(to.shape.node()).is_none().then(|| json!({"from": id(from), "to": id(to), "kind": kind}))
    };
    [drawing.nodes.iter().filter_map(part).collect(), drawing.arcs.iter().filter_map(link).collect()]
}

/// The nodes are sorted.
fn nodes_and_arcs(snapshot: &Snapshot, net: &Net, shown: &[Node]) -> Value {
    let (model, map) = (&snapshot.model, snapshot.model.map());
    let (mut places, mut transitions, mut arcs) = (Vec::new(), Vec::new(), Vec::new());
    for &node in shown {
        let id = node_id(map, node);
        let mut json = json!({"id": id, "name": net.name_of(node), "range": snapshot.positions.range(map.span(node))});
        match node {
            Node::Place(place) => {
                json["tokens"] = net.initial_marking()[place].to_string().into();
                json["shared"] = (net.consumers(place).len() > 1).into();
                places.push(json);
            }
            Node::Transition(transition) => {
                let petrel_net::Transition { inputs, outputs, tests, inhibitors, .. } = &net.transitions()[transition];
                for (kind, all) in [("input", inputs), ("output", outputs), ("test", tests), ("inhibitor", inhibitors)]
                {
                    arcs.extend(all.iter().filter(|arc| shown.binary_search(&Node::Place(arc.place)).is_ok()).map(
                        |arc| {
                            let place = node_id(map, Node::Place(arc.place));
                            json!({"place": place, "transition": id, "kind": kind, "weight": arc.weight.to_string()})
                        },
                    ));
                }
                if let Some(label) = &map.transitions[transition].label {
                    json["label"] = label.as_str().into();
                }
                transitions.push(json);
            }
        }
    }
    let blamed = snapshot.report().map_or_else(Vec::new, |report| preview::blamed(model, &report));
    json!({
        "version": snapshot.version,
        "name": net.name(),
        "totalNodes": net.places().len() + net.transitions().len(),
        "places": places,
        "transitions": transitions,
        "arcs": arcs,
        "blamed": blamed.into_iter().map(|node| node_id(map, node)).collect::<Vec<_>>(),
    })
}

fn placed(net: &Net, layout: &Layout) -> Value {
    let mut json = drawing(&layout.drawing);
    json["arrangement"] = layout.arrangement.to_string().into();
    json["style"] = layout.style.name().into();
    for (index, hidden) in preview::hidden_arcs(net, &layout.drawing).into_iter().enumerate() {
        json["nodes"][index]["hiddenArcs"] = hidden.into();
    }
    json
}

/// Of a net or of a state graph.
pub(crate) fn drawing(drawing: &Drawing) -> Value {
    let arc = |arc: &DrawnArc| {
        let curve: Vec<_> = arc.curve.iter().copied().map(point).collect();
        json!({"from": arc.from, "to": arc.to, "curve": curve, "label": arc.label.as_ref().map(label)})
    };
    json!({
        "bounds": rectangle(drawing.bounds),
        "nodes": drawing.nodes.iter().map(node).collect::<Vec<_>>(),
        "arcs": drawing.arcs.iter().map(arc).collect::<Vec<_>>(),
    })
}

fn node(node: &DrawnNode) -> Value {
    // The game changes the tokens, so a preview does not write them beside the name.
    let mut name = node.label.clone();
    name.lines.last_mut().into_iter().for_each(|last| last.truncate(last.len() - node.shape.suffix().len()));
    let mut json = json!({"box": rectangle(node.frame), "label": label(&name)});
    if let Shape::State { is_start, fate, .. } = node.shape {
        let fate = match fate {
            Fate::Dead => "dead",
            Fate::Terminal => "terminal",
            _ => "open",
        };
        (json["name"], json["start"], json["fate"]) = (node.name.as_str().into(), is_start.into(), fate.into());
    } else {
        json["pinned"] = node.is_pinned.into();
    }
    if let Some(extent) = node.extent {
        json["extent"] = rectangle(extent);
    }
    json
}

fn label(label: &Label) -> Value {
    let anchor = match label.anchor {
        Anchor::Start => "start",
        Anchor::End => "end",
        _ => "middle",
    };
    json!({"lines": label.lines, "box": rectangle(label.frame), "anchor": anchor, "leader": label.leader.map(point)})
}

fn rectangle(frame: Rectangle) -> Value {
    let ([x, y], [width, height]) = (point(frame.centre), point(frame.half * 2.0));
    json!({"x": x, "y": y, "width": width, "height": height})
}

fn point(point: Point) -> [f64; 2] {
    [point.x, point.y].map(|length| (length * 10.0).round() / 10.0)
}
