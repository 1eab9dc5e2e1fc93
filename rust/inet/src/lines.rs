//! One set-up as ini lines for the network `dymokit.study.Study`.
//!
//! No two keys of a set-up match the same parameter, so their order and their sections do not matter.

use crate::{radios, xml};
use dymokit_core::parameter::Value;
use dymokit_lab::movement::trace::Window;
use dymokit_study::routing::Routing;
use dymokit_study::world::{Act, Drawn, Energy, Node, Setup, World};
use indexmap::{IndexMap, IndexSet};
use quick_xml::events::BytesStart;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub type Lines = IndexMap<String, String>;

/// A string literal in which `${...}` stays text.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '$' | '\0'..' ' => format!("\\x{:02x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn seconds(time: Duration) -> String {
    format!("{}s", time.as_nanos() as f64 / 1e9)
}

/// Movement files are named from `folder`, where the ini is.
pub fn lines(setup: &Setup, folder: &Path) -> Lines {
    let world = &setup.world;
    let mut writer = Writer { world, lines: Lines::new() };
    writer.set("sim-time-limit", seconds(world.duration));
    writer.set("*.numNodes", world.nodes.len());
    writer.set("*.numMedia", world.radios.len());
    writer.each_node("display-name", |index, node| {
        (node.name != index.to_string()).then(|| quoted(&node.name))
    });
    writer.radios();
    writer.movement(folder);
    writer.traffic();
    writer.events();
    writer.energy();
    writer.routing(setup, folder);
    writer.lines
}

struct Writer<'a> {
    world: &'a World,
    lines: Lines,
}

impl Writer<'_> {
    fn set(&mut self, key: &str, value: impl ToString) {
        self.lines.insert(key.to_owned(), value.to_string());
    }

    /// One line for each stretch of nodes with the same value.
    fn each_node(&mut self, key: &str, value: impl Fn(usize, &Node) -> Option<String>) {
        let values: Vec<_> =
            self.world.nodes.iter().enumerate().map(|(index, node)| (index, value(index, node))).collect();
        for stretch in values.chunk_by(|a, b| a.1 == b.1) {
            let (first, Some(value)) = &stretch[0] else { continue };
            let nodes = match stretch.len() {
                all if all == values.len() => "*".to_owned(),
                1 => first.to_string(),
                count => format!("{first}..{}", first + count - 1),
            };
            self.set(&format!("*.node[{nodes}].{key}"), value);
        }
    }

    fn radios(&mut self) {
        let world = self.world;
        for (index, radio) in world.radios.iter().enumerate() {
            for (key, value) in radios::medium_lines(radio, world.range_filter) {
                self.set(&format!("*.medium[{index}].{key}"), value);
            }
        }
        self.each_node("numWlanInterfaces", |_, node| Some(node.radios.len().to_string()));
        let own: Vec<_> = world
            .radios
            .iter()
            .enumerate()
            .map(|(index, radio)| radios::interface_lines(radio, index))
            .collect();
        for slot in 0..world.radios.len() {
            for key in own.iter().flat_map(IndexMap::keys).collect::<IndexSet<_>>() {
                self.each_node(&format!("wlan[{slot}].{key}"), |_, node| {
                    own[*node.radios.get(slot)?].get(key).cloned()
                });
            }
        }
        self.set("*.node[*].ipv4.arp.typename", if world.real_arp { "\"Arp\"" } else { "\"GlobalArp\"" });
    }

    fn movement(&mut self, folder: &Path) {
        self.each_node("mobility.model", |_, node| {
            let Ok(mut window) = node.movement.parse::<Window>() else { return Some(quoted(&node.movement)) };
            window.path = pathdiff::diff_paths(&window.path, folder).unwrap_or(window.path);
            Some(quoted(&window.to_string()))
        });
        self.set("*.node[*].mobility.seed", "${seedset}");
        self.set("*.node[*].mobility.duration", seconds(self.world.duration));
        let shifted = |index: usize, node: &Node| {
            Some(index - node.member).filter(|&shift| shift > 0 && node.at.is_none())
        };
        self.each_node("mobility.member", |index, node| {
            shifted(index, node).map(|shift| format!("parentIndex() - {shift}"))
        });
        self.each_node("mobility.initialX", |_, node| node.at.map(|[x, _]| format!("{x}m")));
        self.each_node("mobility.initialY", |_, node| node.at.map(|[_, y]| format!("{y}m")));
    }

    fn traffic(&mut self) {
        let rows = self.world.flows.iter().map(|flow| {
            let [interval, start, stop] = [flow.interval, flow.start, flow.stop].map(seconds);
            let mut more = String::from(if flow.tcp { ", tcp: true" } else { "" });
            if !flow.pattern.is_empty() {
                more += &format!(", pattern: {}", quoted(&flow.pattern));
            }
            more += match flow.drawn {
                Drawn::Neither => "",
                Drawn::Sink => ", random: \"to\"",
                Drawn::Both => ", random: \"both\"",
            };
            format!("\n    {{from: {}, to: {}, size: {}B, interval: {interval}, start: {start}, stop: {stop}{more}}}", flow.from, flow.to, flow.size)
        });
        self.set("*.flows", format!("[{}]", rows.collect::<Vec<_>>().join(",")));
        if self.world.flows.iter().any(|flow| !flow.pattern.is_empty() || flow.drawn != Drawn::Neither) {
            self.set("*.trafficSeed", "${seedset}");
        }
        if self.world.print_routes {
            self.set("*.meter.reportNodes", true);
        }
    }

    fn events(&mut self) {
        self.each_node("status.initialStatus", |_, node| node.off.then(|| "\"DOWN\"".into()));
        let mut script = String::new();
        for event in &self.world.events {
            let (node, time) = (format!("node[{}]", event.node), seconds(event.at));
            let command = |name, module: &str| {
                BytesStart::new(name).with_attributes([("t", &time[..]), ("module", module)])
            };
            let element = match event.act {
                Act::Crash => command("crash", &node),
                Act::Shutdown => command("shutdown", &node),
                Act::Start => command("startup", &node),
                Act::Move([x, y]) => command("move", &format!("{node}.mobility"))
                    .with_attributes([("x", &x.to_string()[..]), ("y", &y.to_string())]),
            };
            // The script stands in an ini's string, so its own quotes are single ones.
            script += &format!(" \\\n    {}", xml::empty_element(element).replace('"', "'"));
        }
        if !script.is_empty() {
            self.set("*.scenarioManager.script", format!("xml(\"<scenario>{script}</scenario>\")"));
        }
    }

    fn energy(&mut self) {
        let Some(Energy { transmit, receive, idle }) = self.world.energy else { return };
        let consumer = "*.node[*].wlan[*].radio.energyConsumer";
        self.set(&format!("{consumer}.typename"), quoted("StateBasedEpEnergyConsumer"));
        for (state, watts) in [
            ("transmitterTransmitting", transmit),
            ("receiverReceiving", receive),
            ("transmitterIdle", idle),
            ("receiverIdle", idle),
            ("receiverBusy", idle),
            ("switching", idle),
        ] {
            self.set(&format!("{consumer}.{state}PowerConsumption"), format!("{watts}W"));
        }
        self.each_node("energyStorage.typename", |_, node| {
            Some(quoted(if node.battery.is_some() {
                "SimpleEpEnergyStorage"
            } else {
                "IdealEpEnergyStorage"
            }))
        });
        self.each_node("energyStorage.nominalCapacity", |_, node| {
            node.battery.map(|joules| format!("{joules}J"))
        });
    }

    fn routing(&mut self, setup: &Setup, folder: &Path) {
        if setup.routing.protocol == "oracle" {
            return self.set("*.hasOracle", true);
        }
        let seen_from_ini = |path: &PathBuf| pathdiff::diff_paths(path, folder).unwrap_or(path.clone());
        let paths = setup
            .extensions
            .iter()
            .map(|path| Path::new(".").join(seen_from_ini(path)).display().to_string());
        let extensions = Vec::from_iter(paths).join(";");
        let own: Vec<_> =
            self.world.nodes.iter().map(|node| routing_lines(&setup.routing_of(node), &extensions)).collect();
        for key in own.iter().flat_map(Lines::keys).collect::<IndexSet<_>>() {
            self.each_node(key, |index, _| own[index].get(key).cloned());
        }
    }
}

/// With keys that start at the node.
fn routing_lines(routing: &Routing, extensions: &str) -> Lines {
    let (slot, module) = match routing.protocol.as_str() {
        "inet-dymo" => ("routing", "Dymo"),
        "inet-aodv" => ("routingApp", "Aodv"),
        "inet-gpsr" => ("routing", "Gpsr"),
        "inet-dsdv" => ("routing", "Dsdv"),
        _ => ("routing", "Dymokit"),
    };
    let protocol = routing.baseline().is_none().then(|| ("protocol", quoted(&routing.protocol)));
    let settings = routing.native().map(|(name, value, unit)| match value {
        Value::Text(text) => (name, quoted(&text)),
        _ => (name, format!("{value}{}", unit.map_or("", |unit| unit.symbol()))),
    });
    let outside = routing.outside_extension_settings(extensions).map(|(name, text)| (name, quoted(&text)));
    [("typename", quoted(module))]
        .into_iter()
        .chain(protocol)
        .chain(settings)
        .chain(outside)
        .map(|(key, value)| (format!("{slot}.{key}"), value))
        .collect()
}
