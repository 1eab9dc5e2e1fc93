//! The traffic files that ns-2's `cbrgen.tcl` writes: CBR over UDP, and FTP over TCP.
//!
//! They are Tcl, of which only the commands that set up such connections are read. Any other command is refused, as
//! it might change the traffic.

use super::{Gaps, Pattern};
use crate::text::{self, Fault};
use indexmap::IndexMap;
use std::io::{BufReader, Read};

/// Far more than any simulation could carry.
const MAX_OBJECTS: usize = 100_000;

/// One connection of a traffic file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Connection {
    /// The number of the sender's node.
    pub from: u32,
    /// The number of the receiver's node.
    pub to: u32,
    /// The payload of each packet, in bytes.
    pub size: f64,
    /// The seconds between packets. `None` for a bulk transfer over TCP.
    pub interval: Option<f64>,
    /// Whether the interval is jittered, and the most packets.
    pub pattern: Pattern,
    /// When it starts, in seconds.
    pub start: f64,
    /// When it stops, if the file says so.
    pub stop: Option<f64>,
}

/// An agent or an application. Old files have one object that is both.
#[derive(Default)]
struct Object {
    tcp: bool,
    node: Option<u32>,
    /// The agent that it is connected to, or else the node at the far end.
    peer: Option<String>,
    peer_node: Option<u32>,
    /// The agent that an application sends through.
    agent: Option<String>,
    size: Option<f64>,
    interval: Option<f64>,
    /// In bits a second.
    rate: Option<f64>,
    pattern: Pattern,
    is_source: bool,
    start: Option<f64>,
    stop: Option<f64>,
}

#[derive(Default)]
struct Script(IndexMap<String, Object>);

/// The connections, in the order of the file.
pub fn read(bytes: impl Read) -> Result<Vec<Connection>, Fault> {
    let mut script = Script::default();
    text::each_line(BufReader::new(text::decoded(bytes)), |line, _| {
        if line.contains('\0') {
            return Err(text::NOT_TEXT.into());
        }
        let commands = line.split(';').map(str::trim).take_while(|command| !command.starts_with('#'));
        commands.filter(|command| !command.is_empty()).try_for_each(|command| script.perform(command))
    })?;
    let sources = script.0.iter().filter(|(_, object)| object.is_source);
    let connections = sources.map(|(name, source)| {
        script.connection(source).map_err(|problem| (None, format!("`{name}` {problem}")))
    });
    match connections.collect::<Result<Vec<_>, _>>()? {
        none if none.is_empty() => {
            Err((None, "it has no connections, as ns-2's cbrgen.tcl writes them".into()))
        }
        all => Ok(all),
    }
}

fn number(word: &str) -> Result<f64, String> {
    let value = word.parse::<f64>().ok().filter(|value| (0.0..1e12).contains(value));
    value.ok_or(format!("`{word}` is not a number from 0 on, with a point for decimals"))
}

/// Like `448kb`, which is 448,000 bits a second. As in ns-2, only two letters count: a prefix, and then a `B` for bytes.
fn bit_rate(word: &str) -> Result<f64, String> {
    let digits = word.trim_end_matches(|letter: char| letter.is_ascii_alphabetic() || letter == '/');
    let unit = &word.as_bytes()[digits.len()..];
    let thousands = b"kmgtp".iter().position(|prefix| unit.to_ascii_lowercase().first() == Some(prefix));
    let scale = thousands.map_or(1.0, |place| 1e3_f64.powi(place as i32 + 1));
    Ok(number(digits)? * scale * if unit.get(1) == Some(&b'B') { 8.0 } else { 1.0 })
}

fn node(word: &str) -> Result<u32, String> {
    let index = word.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')')?.parse().ok());
    index.ok_or(format!("`{word}` is not a node like $node_(3)"))
}

impl Script {
    fn object(&mut self, word: &str) -> Result<&mut Object, String> {
        self.0.get_mut(word.trim_start_matches('$')).ok_or(format!("`{word}` has not been set"))
    }

    fn add(&mut self, name: &str, object: Object) -> Result<(), String> {
        if self.0.len() >= MAX_OBJECTS {
            return Err(format!("there are over {MAX_OBJECTS} agents and applications, which is the limit"));
        }
        self.0.insert(name.into(), object).map_or(Ok(()), |_| Err(format!("`{name}` is set a second time")))
    }

    fn perform(&mut self, command: &str) -> Result<(), String> {
        let is_gap = |c: char| c.is_whitespace() || "[]\"{}".contains(c);
        let words: Vec<_> = command.split(is_gap).filter(|word| !word.is_empty()).collect();
        let name = |word: &str| Some(word.trim_start_matches('$').to_owned());
        match words[..] {
            ["set", own, "new", "Agent/UDP" | "Agent/Null" | "Agent/LossMonitor" | "Agent/TCPSink"] => {
                self.add(own, Object::default())?;
            }
            ["set", own, "new", "Agent/TCP"] => self.add(own, Object { tcp: true, ..Object::default() })?,
            ["set", own, "new", kind @ ("Application/Traffic/CBR" | "Application/FTP")] => {
                self.add(own, Object { is_source: true, tcp: kind.ends_with("FTP"), ..Object::default() })?;
            }
            ["set", own, _, "create-connection", kind @ ("TCP" | "CBR"), from, _, to, _] => {
                let (node, peer_node, tcp) = (Some(node(from)?), Some(node(to)?), kind == "TCP");
                self.add(own, Object { tcp, node, peer_node, is_source: !tcp, ..Object::default() })?;
            }
            ["set", own, agent, "attach-source" | "attach-app", "FTP"] => {
                self.add(
                    own,
                    Object { tcp: true, is_source: true, agent: name(agent), ..Object::default() },
                )?;
            }
            [_, "attach-agent", host, agent] => self.object(agent)?.node = Some(node(host)?),
            [application, "attach-agent", agent] => self.object(application)?.agent = name(agent),
            [_, "connect", agent, peer] => self.object(agent)?.peer = name(peer),
            [object, "set", key, value] => self.object(object)?.set(key, value)?,
            [_, "at", time, source, act @ ("start" | "stop")] => {
                let object = self.object(source)?;
                let slot = if act == "start" { &mut object.start } else { &mut object.stop };
                if slot.replace(number(time)?).is_some() {
                    return Err(format!("`{source}` may {act} only once"));
                }
            }
            _ => return Err("this is no command that ns-2's cbrgen.tcl writes".into()),
        }
        Ok(())
    }

    fn connection(&self, source: &Object) -> Result<Connection, &'static str> {
        let named = |name: &Option<String>| self.0.get(name.as_ref()?);
        let agent = named(&source.agent).unwrap_or(source);
        let from = agent.node.ok_or("is attached to no node")?;
        let to = agent
            .peer_node
            .or(named(&agent.peer).and_then(|peer| peer.node))
            .ok_or("is connected to no node")?;
        if agent.tcp != source.tcp {
            return Err("is neither CBR over UDP nor FTP over TCP");
        }
        // The defaults are ns-2's.
        let size = if source.tcp { agent.size.unwrap_or(1000.0) } else { source.size.unwrap_or(210.0) };
        let interval = source.interval.unwrap_or(size * 8.0 / source.rate.unwrap_or(448e3));
        Ok(Connection {
            from,
            to,
            size,
            interval: (!source.tcp).then_some(interval),
            pattern: source.pattern,
            start: source.start.ok_or("never starts")?,
            stop: source.stop,
        })
    }
}

impl Object {
    fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        match key {
            "packetSize_" | "packet_size_" => self.size = Some(number(value)?),
            "interval_" => self.interval = Some(number(value)?),
            "rate_" => (self.rate, self.interval) = (Some(bit_rate(value)?), None),
            "random_" if ["0", "false"].contains(&value) => self.pattern.gaps = Gaps::Constant,
            "random_" => self.pattern.gaps = Gaps::Jittered,
            "maxpkts_" if !self.tcp => self.pattern.packets = Some(number(value)? as u64),
            // TCP is the simulator's own, and the other two only colour a flow in ns-2's animator.
            "window_" | "fid_" | "class_" => {}
            _ => return Err(format!("`{key}` is not a setting that dymokit can follow")),
        }
        Ok(())
    }
}
