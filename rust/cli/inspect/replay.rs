//! `dymokit replay`: the data for `replay.js`, in one page that needs nothing else.

use super::history::History;
use super::scene::Scene;
use super::{Point, seconds};
use crate::arguments::Replay;
use crate::{BadInput, files};
use anyhow::{Result, bail};
use dymokit_core::Time;
use dymokit_core::message::Kind;
use dymokit_lab::meter::Fate;
use serde_json::{Value, json};
use std::ops::RangeInclusive;

/// A browser opens a page of this size in a few seconds.
const MAX_BYTES: usize = 50 << 20;

pub fn replay(arguments: &Replay) -> Result<()> {
    let mut point = Point::find(&arguments.pick)?;
    let world = point.world();
    let end = arguments.to.map_or(world.duration, |to| to.min(world.duration));
    if arguments.from >= end {
        bail!(BadInput(format!("--from must be before the replay's end, at {end:?}")));
    }
    let shown: Vec<_> = match &arguments.protocols[..] {
        [] => (0..point.runs.len().min(2)).collect(),
        typed => typed.iter().map(|typed| point.find_protocol(typed)).collect::<Result<_, _>>()?,
    };
    let (scene, mut span) =
        (Scene::new(&world, point.seed)?, arguments.from.as_secs_f64()..=end.as_secs_f64());
    let mut panes = Vec::new();
    for index in shown {
        let history = point.history(index, end)?;
        span = *span.start()..=span.end().min(seconds(history.end));
        panes.push(pane(&history, point.protocol(index), &span));
    }
    if span.start() >= span.end() {
        bail!(BadInput(format!("--from must be before {:.3}s, where the journal is full", span.end())));
    }
    let data = json!({
        "title": point.title,
        "start": span.start(),
        "end": span.end(),
        "nodes": (0..world.nodes.len()).map(|index| node(&scene, index, &span)).collect::<Value>(),
        "flows": world.flows.iter().map(|flow| json!([flow.from, flow.to])).collect::<Value>(),
        "panes": panes,
    });
    // With `<` escaped, no name can end the script.
    let data = data.to_string().replace('<', "\\u003c");
    if data.len() > MAX_BYTES {
        bail!(BadInput("the replay would be over 50 MiB, the limit: narrow it with --from and --to".into()));
    }
    let page = include_str!("replay.html")
        .replacen("SCRIPT", include_str!("replay.js"), 1)
        .replacen("DATA", &data, 1);
    let path = arguments.out.clone().unwrap_or_else(|| arguments.pick.dir.join("replay.html"));
    files::write_atomically(&path, page)?;
    println!("Wrote {}", path.display());
    Ok(())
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
    json!({ "name": scene.name(index), "range": scene.range(index, index), "track": track })
}

/// Every list is of rows that begin with a time, in its order.
fn pane(history: &History, protocol: &str, span: &RangeInclusive<f64>) -> Value {
    let stamp = |time: Time| to_places(seconds(time), 6);
    let list = |rows: &mut dyn Iterator<Item = (Time, Value)>, from: f64| {
        let mut rows: Vec<_> = rows.filter(|row| seconds(row.0) >= from).collect();
        rows.sort_by_key(|row| row.0);
        rows.into_iter().map(|(time, rest)| json!([stamp(time), rest])).collect::<Value>()
    };
    let control = |wanted: fn(Option<Kind>) -> bool| {
        let sent = history.control.iter().filter(|sent| wanted(sent.2));
        list(&mut sent.map(|&(time, node, _)| (time, json!(node))), *span.start())
    };
    let ends = |wanted: fn(Fate) -> bool| {
        let packets =
            history.flows.iter().flat_map(|packets| packets.values()).filter(|packet| wanted(packet.fate));
        list(&mut packets.map(|packet| (packet.end().time, json!(packet.end().node))), *span.start())
    };
    // From the run's start, as a route or a break may be older than the replay.
    let flow = |flow: usize| {
        let first = |(way, numbers): (_, Vec<u64>)| (history.flows[flow][&numbers[0]].end().time, json!(way));
        let mut breaks = history.outages.iter().filter(|outage| outage.flow == flow).map(|outage| {
            let until = outage.recovery.map(|recovery| stamp(recovery.0));
            (
                outage.since,
                json!({ "near": outage.node, "far": outage.peer.unwrap_or(outage.node), "until": until }),
            )
        });
        json!({ "routes": list(&mut history.routes(flow).into_iter().map(first), 0.0), "breaks": list(&mut breaks, 0.0) })
    };
    json!({
        "protocol": protocol,
        "requests": control(|kind| kind == Some(Kind::Request)),
        "hellos": control(|kind| kind == Some(Kind::Hello)),
        "others": control(|kind| !matches!(kind, Some(Kind::Request | Kind::Hello))),
        "delivered": ends(|fate| fate == Fate::Delivered),
        "lost": ends(|fate| matches!(fate, Fate::Lost(_))),
        "flows": (0..history.flows.len()).map(flow).collect::<Value>(),
    })
}
