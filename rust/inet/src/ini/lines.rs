//! One set-up as ini lines for the network `dymokit.study.Study`.
//!
//! No two keys of a set-up match the same parameter, so their order and their sections do not matter.

use crate::xml;
use dymokit_core::parameter::Value;
use dymokit_lab::movement::trace::Window;
use dymokit_lab::radio::{NUMBERS, Propagation, Radio};
use dymokit_study::files::UniqueNames;
use dymokit_study::routing::Setting;
use dymokit_study::world::{Act, Drawn, Energy, Node, Setup, World};
use indexmap::{IndexMap, IndexSet};
use quick_xml::events::BytesStart;
use std::path::{Path, PathBuf};
use std::time::Duration;

pub type Lines = IndexMap<String, String>;

pub const NO_EVENTS: &str = "xml(\"<scenario/>\")";

/// Long lists and comments are broken into lines of about this length.
const WIDTH: usize = 110;

/// A string literal in which `${...}` stays text.
pub fn quoted(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        '$' | '\0'..' ' => format!("\\x{:02x}", c as u32),
        _ => c.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// The items, with as many on a line as fit.
pub fn filled(items: impl IntoIterator<Item = String>, separator: &str) -> Vec<String> {
    let mut lines = Vec::<String>::new();
    for item in items {
        match lines.last_mut().filter(|line| line.len() + item.len() < WIDTH) {
            Some(line) => *line += &format!("{separator}{item}"),
            None => lines.push(item),
        }
    }
    lines
}

/// An array or a map. A long one starts on a line of its own.
pub fn list(open: char, items: impl IntoIterator<Item = String>, close: char) -> String {
    let lines = filled(items, ", ");
    let start = if lines.concat().len() > WIDTH - 20 { "\n    " } else { "" };
    format!("{open}{start}{}{close}", lines.join(",\n    "))
}

/// Whether it makes no difference to a set-up's runs if the ini has this key of another's.
pub fn ignores(setup: &Setup, key: &str) -> bool {
    let Some((slot, name)) = key.strip_prefix("*.node[*].").and_then(|rest| rest.split_once('.')) else {
        return false;
    };
    let protocol = setup.routing.protocol.as_str();
    if !slot.starts_with("routing")
        || name == "typename"
        || setup.world.nodes.iter().any(|node| node.protocol.is_some())
    {
        return false;
    }
    // These modules have parameters with the names of ours, and other meanings.
    let clashes =
        [("inet-gpsr", "maxJitter"), ("inet-dsdv", "helloInterval"), ("inet-dymo", "clientAddresses")];
    match setup.routing.baseline() {
        _ if slot != module_of(protocol).0 => true,
        Some(baseline) => !baseline.has_parameter(name) && !clashes.contains(&(protocol, name)),
        None => name == "beaconInterval",
    }
}

pub fn seconds(time: Duration) -> String {
    format!("{}s", time.as_nanos() as f64 / 1e9)
}

/// Movement files are named from `folder`, where the ini is.
pub fn lines(setup: &Setup, folder: &Path) -> Lines {
    let world = &setup.world;
    let mut writer = Writer { world, lines: Lines::new() };
    writer.set("sim-time-limit", seconds(world.duration));
    writer.set("*.protocol", quoted(&setup.routing.protocol));
    writer.radios_and_nodes();
    writer.movement(folder);
    writer.traffic();
    writer.events();
    writer.energy();
    writer.set("*.node[*].ipv4.arp.typename", if world.real_arp { "\"Arp\"" } else { "\"GlobalArp\"" });
    writer.routing(setup, folder);
    writer.set("*.meter.deadline", seconds(world.deadline));
    if !world.sample.is_zero() {
        writer.set("*.meter.sample", seconds(world.sample));
    }
    writer.set("*.meter.reportNodes", world.print_routes);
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

    /// A list with an entry for each node. It stops where the rest would be the usual ones.
    fn list_of_nodes(&mut self, key: &str, entry: impl Fn(&Node) -> String, usual: impl Fn(usize) -> String) {
        let mut entries = Vec::from_iter(self.world.nodes.iter().map(entry));
        while entries.last().is_some_and(|last| *last == usual(entries.len() - 1)) {
            entries.pop();
        }
        self.set(key, list('[', entries, ']'));
    }

    fn radios_and_nodes(&mut self) {
        let (world, mut taken) = (self.world, UniqueNames::default());
        let names = Vec::from_iter(world.radios.iter().map(|radio| taken.make(&radio.name)));
        self.set(
            "*.radios",
            list('[', world.radios.iter().zip(&names).map(|(radio, name)| radio_row(radio, name)), ']'),
        );
        self.set("*.rangeFilter", world.range_filter);
        self.set("*.numNodes", world.nodes.len());
        self.list_of_nodes("*.names", |node| quoted(&node.name), |index| format!("\"{index}\""));
        let place = |node: &Node| node.at.map_or("[]".into(), |[x, y]| format!("[{x}, {y}]"));
        self.list_of_nodes("*.places", place, |_| "[]".into());
        let own = |node: &Node| {
            quoted(&Vec::from_iter(node.radios.iter().map(|&radio| names[radio].as_str())).join(" "))
        };
        self.list_of_nodes("*.nodeRadios", own, |_| quoted(&names.join(" ")));
    }

    fn movement(&mut self, folder: &Path) {
        let model = |node: &Node| {
            let Ok(mut window) = node.movement.parse::<Window>() else {
                return quoted(&with_round_speeds(&node.movement));
            };
            window.path = pathdiff::diff_paths(&window.path, folder).unwrap_or(window.path);
            quoted(&window.to_string())
        };
        // Named nodes come first, and the fleet last.
        let usual = self.world.nodes.last().map(model).unwrap_or_default();
        self.set("*.movement", &usual);
        self.each_node("mobility.model", |_, node| Some(model(node)).filter(|own| *own != usual));
        self.each_node("mobility.firstNode", |index, node| {
            Some(index - node.member)
                .filter(|&first| first > 0 && node.at.is_none())
                .map(|first| first.to_string())
        });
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
            format!(
                "{{from: {}, to: {}, size: {}B, interval: {interval}, start: {start}, stop: {stop}{more}}}",
                flow.from, flow.to, flow.size
            )
        });
        self.set("*.flows", list('[', rows, ']'));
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
        let script = if script.is_empty() {
            NO_EVENTS.into()
        } else {
            format!("xml(\"<scenario>{script}</scenario>\")")
        };
        self.set("*.scenarioManager.script", script);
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
        let seen_from_ini = |path: &PathBuf| pathdiff::diff_paths(path, folder).unwrap_or(path.clone());
        let paths = setup
            .extensions
            .iter()
            .map(|path| Path::new(".").join(seen_from_ini(path)).display().to_string());
        let extensions =
            Vec::from_iter(setup.outside_extensions().iter().map(|it| it.registration.name).zip(paths));
        let own: Vec<_> =
            self.world.nodes.iter().map(|node| routing_lines(setup, node, &extensions)).collect();
        for key in own.iter().flat_map(Lines::keys).collect::<IndexSet<_>>() {
            self.each_node(key, |index, _| own[index].get(key).cloned());
        }
    }
}

/// A movement's speeds in km/h, where that is shorter and exactly the same.
fn with_round_speeds(movement: &str) -> String {
    let round = |word: &str| {
        let (key, text) = word.split_once('=').filter(|(key, _)| key.ends_with("peed"))?;
        let speed: f64 = text.parse().ok()?;
        let kmh = (speed * 36.0).round() / 10.0;
        (text.len() > 8 && kmh / 3.6 == speed).then(|| format!("{key}={kmh}km/h"))
    };
    Vec::from_iter(movement.split(' ').map(|word| round(word).unwrap_or(word.into()))).join(" ")
}

fn radio_row(radio: &Radio, name: &str) -> String {
    let mut fields =
        vec![format!("name: {}", quoted(name)), format!("standard: \"{}\"", radio.standard.name)];
    let propagation = radio.physics.map_or(Propagation::Disk, |physics| physics.propagation);
    fields.push(format!("propagation: \"{}\"", propagation.name()));
    fields.extend(NUMBERS.iter().filter_map(|&(key, unit)| {
        Some(match radio.given.get(key)? {
            rate if unit == "bps" => format!("{key}: {}Mbps", rate / 1e6),
            _ if key == "control_first" => format!("{key}: true"),
            number => format!("{key}: {number}{unit}"),
        })
    }));
    format!("{{{}}}", filled(fields, ", ").join(",\n     "))
}

/// The slot of a ManetRouter that a protocol's module goes into, and the module's type.
fn module_of(protocol: &str) -> (&'static str, &'static str) {
    match protocol {
        "inet-dymo" => ("routing", "Dymo"),
        "inet-aodv" => ("routingApp", "Aodv"),
        "inet-gpsr" => ("routing", "Gpsr"),
        "inet-dsdv" => ("routing", "Dsdv"),
        _ => ("routing", "Dymokit"),
    }
}

/// What the network's own `protocol` does not say of a node, with keys that start at the node.
fn routing_lines(setup: &Setup, node: &Node, extensions: &[(&str, String)]) -> Lines {
    let mut routing = setup.routing_of(node);
    let (slot, module) = module_of(&routing.protocol);
    let mut lines = Lines::new();
    if routing.protocol != setup.routing.protocol {
        lines.insert(format!("{}.typename", module_of(&setup.routing.protocol).0), quoted(""));
        lines.insert(format!("{slot}.typename"), quoted(module));
        lines.extend(
            routing.baseline().is_none().then(|| ("routing.protocol".into(), quoted(&routing.protocol))),
        );
    }
    // The network sets this from its radios, so that it follows their range.
    let range = setup.world.range_with_path_loss().map(Setting::Number);
    if setup.routing.protocol.contains("selfwd") && routing.settings.get("selfwdRange") == range.as_ref() {
        routing.settings.remove("selfwdRange");
    }
    let settings = routing.native().map(|(name, value, unit)| match value {
        Value::Text(text) => (name, quoted(&text)),
        _ => (name, format!("{value}{}", unit.map_or("", |unit| unit.symbol()))),
    });
    let paths =
        extensions.iter().filter(|(name, _)| routing.has_extension(name)).map(|(_, path)| path.as_str());
    let paths = Vec::from_iter(paths).join(";");
    let outside = routing.outside_extension_settings(&paths).map(|(name, text)| (name, quoted(&text)));
    lines.extend(settings.chain(outside).map(|(key, value)| (format!("{slot}.{key}"), value)));
    lines
}
