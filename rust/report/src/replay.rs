//! `dymokit replay`: the data for `replay.js`, in one page that needs nothing else.

use crate::error::Result;
use crate::history::History;
use crate::text::seconds;
use dymokit_core::Time;
use dymokit_core::message::Kind;
use dymokit_lab::meter::Fate;
use dymokit_study::error::BadInput;
use dymokit_study::scene::Scene;
use serde_json::{Value, json};
use std::ops::RangeInclusive;
use std::time::Duration;

/// A browser opens a page of this size in a few seconds.
const MAX_BYTES: usize = 50 << 20;

/// One protocol's half of the page. It is far smaller than the history that it is made from.
pub struct Pane {
    data: Value,
    /// In seconds.
    end: f64,
}

impl Pane {
    /// Shows the history from `start` on, under the name of its protocol.
    pub fn new(history: &History, protocol: &str, start: Duration) -> Self {
        Self { data: pane(history, protocol, start.as_secs_f64()), end: seconds(history.end) }
    }
}

/// The page that plays the panes side by side, from `start` until the first of them ends.
pub fn page(title: &str, scene: &Scene, panes: Vec<Pane>, start: Duration) -> Result<String> {
    let world = scene.world;
    let span =
        start.as_secs_f64()..=panes.iter().map(|pane| pane.end).fold(world.duration.as_secs_f64(), f64::min);
    if span.start() >= span.end() {
        return Err(
            BadInput(format!("--from must be before {:.3}s, where the journal is full", span.end())).into()
        );
    }
    let data = json!({
        "title": title,
        "start": span.start(),
        "end": span.end(),
        "technologies": scene.technologies(),
        "nodes": (0..world.nodes.len()).map(|index| node(scene, index, &span)).collect::<Value>(),
        "flows": scene.flows.iter().map(|flow| json!([flow.from, if flow.to < world.nodes.len() { flow.to } else { flow.from }])).collect::<Value>(),
        "panes": panes.into_iter().map(|pane| pane.data).collect::<Value>(),
    });
    // With `<` escaped, no name can end the script.
    let data = data.to_string().replace('<', "\\u003c");
    if data.len() > MAX_BYTES {
        let problem = "the replay would be over 50 MiB, the limit: narrow it with --from and --to";
        return Err(BadInput(problem.into()).into());
    }
    Ok(include_str!("replay.html")
        .replacen("SCRIPT", include_str!("replay.js"), 1)
        .replacen("DATA", &data, 1))
}

fn to_places(value: f64, places: i32) -> f64 {
    (value * 10_f64.powi(places)).round() / 10_f64.powi(places)
}

/// Its track is rows of time, x, y and whether it is on.
fn node(scene: &Scene, index: usize, span: &RangeInclusive<f64>) -> Value {
    let row = |time| {
        let (place, on) = (scene.position(index, time), scene.off_since(index, time).is_none());
        json!([to_places(time, 6), to_places(place.x, 1), to_places(place.y, 1), u8::from(on)])
    };
    let track: Value = scene.changes(index, *span.start(), *span.end()).into_iter().map(row).collect();
    json!({ "name": scene.name(index), "radios": scene.world.nodes[index].radios, "range": scene.range(index, index), "track": track })
}

/// Every list is of rows that begin with a time, in its order.
fn pane(history: &History, protocol: &str, start: f64) -> Value {
    let stamp = |time: Time| to_places(seconds(time), 6);
    let list = |rows: &mut dyn Iterator<Item = (Time, Value)>, from: f64| {
        let mut rows: Vec<_> = rows.filter(|row| seconds(row.0) >= from).collect();
        rows.sort_by_key(|row| row.0);
        rows.into_iter().map(|(time, rest)| json!([stamp(time), rest])).collect::<Value>()
    };
    let control = |wanted: fn(Kind) -> bool| {
        let sent = history.control.iter().filter(|sent| wanted(sent.2));
        list(&mut sent.map(|&(time, node, _)| (time, json!(node))), start)
    };
    let ends = |wanted: fn(Fate) -> bool| {
        let packets =
            history.flows.iter().flat_map(|packets| packets.values()).filter(|packet| wanted(packet.fate));
        list(&mut packets.map(|packet| (packet.end().time, json!(packet.end().node))), start)
    };
    // From the run's start, as a route or a break may be older than the replay.
    let flow = |flow: usize| {
        let delivered = history.flows[flow].values().filter(|packet| packet.fate == Fate::Delivered);
        let mut routes = Vec::from_iter(delivered.map(|packet| (packet.end().time, packet.hops())));
        routes.dedup_by(|later, first| later.1 == first.1);
        let mut breaks = history.outages.iter().filter(|outage| outage.flow == flow).map(|outage| {
            let until = outage.recovery.map(|recovery| stamp(recovery.0));
            (
                outage.since,
                json!({ "near": outage.node, "far": outage.peer.unwrap_or(outage.node), "until": until }),
            )
        });
        json!({ "routes": list(&mut routes.into_iter().map(|(time, hops)| (time, json!(hops))), 0.0), "breaks": list(&mut breaks, 0.0) })
    };
    json!({
        "protocol": protocol,
        "requests": control(|kind| kind == Kind::Request),
        "hellos": control(|kind| kind == Kind::Hello),
        "others": control(|kind| !matches!(kind, Kind::Request | Kind::Hello)),
        "delivered": ends(|fate| fate == Fate::Delivered),
        "lost": ends(|fate| matches!(fate, Fate::Lost(_))),
        "flows": (0..history.flows.len()).map(flow).collect::<Value>(),
    })
}
