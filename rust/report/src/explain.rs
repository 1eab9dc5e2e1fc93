//! `dymokit explain`: a run, a flow, a packet or a route table, in words.

use crate::error::Result;
use crate::history::{Happening, History, Packet};
use crate::point::find;
use crate::text::{aligned, percent, ranges, rounded, seconds};
use dymokit_core::Time;
use dymokit_lab::meter::{Cause, Fate, Outage, Step};
use dymokit_study::error::BadInput;
use dymokit_study::results::Record;
use dymokit_study::scene::Scene;
use dymokit_study::world::{Act, World};
use indexmap::IndexMap;
use std::net::IpAddr;
use std::time::Duration;

/// The most rows of each list, where a whole run is explained.
const MOST_ROWS: usize = 40;

/// Tells where the packets of a run went: all of them, those of one flow, or one packet of that flow.
pub fn packets(scene: Scene, history: History, flow: Option<usize>, packet: Option<u64>) -> Result<String> {
    if let Some(flow) = flow.filter(|&flow| flow >= scene.flows.len()) {
        return Err(BadInput(format!(
            "there is no flow {flow}: the run has {}, counting from 0",
            scene.flows.len()
        ))
        .into());
    }
    let explanation = Explanation { history, scene, flow };
    let parts = match flow.zip(packet) {
        Some((flow, number)) => vec![explanation.packet(flow, number)?],
        None => vec![
            explanation.totals(),
            explanation.losses(),
            explanation.outages(),
            explanation.returns(),
            explanation.routes(),
        ],
    };
    Ok(parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n"))
}

/// The index of a node, as the user typed its name.
fn find_node(world: &World, typed: &str) -> std::result::Result<usize, BadInput> {
    find("node", typed, world.nodes.iter().map(|node| node.name.as_str()))
}

/// Shows the route table of the node with this name, from the record of a run that was stopped at `at`.
pub fn route_table(scene: &Scene, record: &Record, typed: &str, at: Duration) -> Result<String> {
    let node = find_node(scene.world, typed)?;
    let Some(state) = record.measured.nodes.get(node).filter(|state| !state.routes.is_empty()) else {
        return Err(BadInput(format!(
            "{} does not run dymokit here, so its table is out of sight",
            scene.name(node)
        ))
        .into());
    };
    let named = |word: &str| {
        let Ok(address) = word.trim_end_matches("/32").trim_end_matches("/128").parse::<IpAddr>() else {
            return word.to_owned();
        };
        format!("{} ({address})", scene.owner(address).map_or("?", |node| scene.name(node)))
    };
    let cells = |line: &str| {
        line.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(named).collect::<Vec<_>>()
    };
    let off = if scene.off_since(node, at.as_secs_f64()).is_some() { ", when it is off" } else { "" };
    let table = aligned(&state.routes.lines().map(cells).collect::<Vec<_>>());
    Ok(format!("Routes of {} at {}{off}:\n{table}", scene.name(node), clock(Time::ZERO + at)))
}

fn clock(time: Time) -> String {
    format!("{:.3} s", seconds(time))
}

fn reason(fate: Fate) -> &'static str {
    match fate {
        Fate::Lost(Cause::Extension) => "an extension of this node dropped it",
        Fate::Delivered => "delivered",
        Fate::InFlight => "still under way at the end, unless a baseline has dropped it unseen",
        Fate::Vanished => "last seen here; no drop was reported",
        Fate::Lost(Cause::NoRoute) => "the node had no route",
        Fate::Lost(Cause::DiscoveryFailed) => "the search for a route failed",
        Fate::Lost(Cause::BufferFull) => {
            "too many packets were waiting: for a route, or under `calm` for the channel"
        }
        Fate::Lost(Cause::NodeDown) => "the node went down",
        Fate::Lost(Cause::Link) => "the MAC gave up on the link",
        Fate::Lost(Cause::Queue) => "the MAC's queue was full",
        Fate::Lost(Cause::Arp) => "ARP dropped it",
        Fate::Lost(Cause::Ttl) => "it ran out of hops",
        Fate::Lost(Cause::Other) => "the simulator dropped it for another reason",
    }
}

struct Explanation<'a> {
    history: History,
    scene: Scene<'a>,
    /// The flow to explain, if not all.
    flow: Option<usize>,
}

impl Explanation<'_> {
    fn flows(&self) -> impl Iterator<Item = usize> {
        (0..self.history.flows.len()).filter(|&flow| self.flow.is_none_or(|only| only == flow))
    }

    fn packets(&self) -> impl Iterator<Item = (usize, u64, &Packet)> {
        self.flows().flat_map(|flow| {
            self.history.flows[flow].iter().map(move |(&number, packet)| (flow, number, packet))
        })
    }

    fn way(&self, nodes: &[usize]) -> String {
        nodes.iter().map(|&node| self.scene.name(node)).collect::<Vec<_>>().join(" > ")
    }

    /// The items under a heading, or nothing if there are none.
    fn section(&self, heading: &str, mut items: Vec<String>) -> String {
        if self.flow.is_none() && items.len() > MOST_ROWS {
            let more = items.split_off(MOST_ROWS).len();
            items.push(format!("and {more} more: --flow N shows all of one flow's"));
        }
        let lines: String =
            items.iter().flat_map(|item| item.lines()).map(|line| format!("  {line}\n")).collect();
        if items.is_empty() { lines } else { format!("{heading}\n{lines}") }
    }

    fn table(&self, heading: &str, columns: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
        let rows: Vec<_> =
            [columns.iter().map(|&name| name.into()).collect()].into_iter().chain(rows).collect();
        if rows.len() == 1 {
            return String::new();
        }
        self.section(heading, aligned(&rows).lines().map(String::from).collect())
    }

    fn totals(&self) -> String {
        let row = |flow: usize| {
            let (ends, packets) = (&self.scene.flows[flow], &self.history.flows[flow]);
            let delivered = packets.values().filter(|packet| packet.fate == Fate::Delivered).count();
            let share = if packets.is_empty() {
                "-".into()
            } else {
                percent(delivered as f64 / packets.len() as f64)
            };
            let [from, to] = [ends.from, ends.to].map(|node| self.scene.name(node).to_owned());
            vec![flow.to_string(), from, to, packets.len().to_string(), delivered.to_string(), share]
        };
        self.table("Flows", &["flow", "from", "to", "sent", "delivered", "share"], self.flows().map(row))
    }

    fn losses(&self) -> String {
        let mut groups = IndexMap::<_, Vec<_>>::new();
        for (flow, number, packet) in self.packets().filter(|(.., packet)| packet.fate != Fate::Delivered) {
            let Happening { time, node, step } = packet.end();
            let peer = if let Step::Dropped { peer, .. } = step { peer } else { None };
            groups.entry((flow, reason(packet.fate), node, peer)).or_default().push((number, time));
        }
        let rows = groups.into_iter().map(|((flow, why, node, peer), packets)| {
            let place = self.way(&[node].into_iter().chain(peer).collect::<Vec<_>>());
            let numbers = ranges(packets.iter().map(|packet| packet.0));
            vec![flow.to_string(), packets.len().to_string(), clock(packets[0].1), place, why.into(), numbers]
        });
        self.table("Not delivered", &["flow", "count", "first", "where", "why", "packets"], rows)
    }

    fn outages(&self) -> String {
        let ours =
            self.history.outages.iter().filter(|outage| self.flow.is_none_or(|flow| flow == outage.flow));
        self.section("Broken links", ours.map(|outage| self.outage(outage)).collect())
    }

    fn outage(&self, &Outage { flow, packet, since, node, peer, recovery, .. }: &Outage) -> String {
        let packets = &self.history.flows[flow];
        let meanwhile = packets.range(packet..recovery.map_or(u64::MAX, |recovery| recovery.1));
        let lost: Vec<_> =
            meanwhile.filter(|(_, packet)| matches!(packet.fate, Fate::Lost(_))).map(|(&n, _)| n).collect();
        let lost = match lost.len() {
            0 => "No packet was lost".to_owned(),
            1 => format!("1 packet was lost: number {}", lost[0]),
            count => format!("{count} packets were lost: numbers {}", ranges(lost)),
        };
        let recovery = recovery.map_or("The flow did not recover".into(), |(time, number)| {
            let (took, way) =
                (rounded((time - since).as_secs_f64() * 1e3), self.way(&packets[&number].way()));
            format!("Recovered at {}, after {took} ms: packet {number} arrived by {way}", clock(time))
        });
        let link = match peer {
            Some(peer) => {
                format!("the link {} failed: {}", self.way(&[node, peer]), self.why(node, peer, since))
            }
            None => format!("{} could not resolve its next hop's address", self.scene.name(node)),
        };
        format!("{}, flow {flow}: {link}.\n  {lost}.\n  {recovery}.", clock(since))
    }

    /// Why a frame that `node` handed to its MAC at `time` did not reach `peer`.
    fn why(&self, node: usize, peer: usize, time: Time) -> String {
        let (scene, time) = (&self.scene, seconds(time));
        for end in [peer, node] {
            match scene.off_since(end, time) {
                Some(Some((at, _))) if scene.is_recorded() => {
                    return format!("{} went down at {at:.3} s", scene.name(end));
                }
                Some(Some((at, Act::Crash))) => return format!("{} crashed at {at:.3} s", scene.name(end)),
                Some(Some((at, _))) => return format!("{} shut down at {at:.3} s", scene.name(end)),
                Some(None) => return format!("{} was off", scene.name(end)),
                None => {}
            }
        }
        let (distance, range) =
            (scene.position(node, time).distance(scene.position(peer, time)), scene.range(node, peer));
        if let Some(radio) =
            scene.radio(node, peer).filter(|radio| radio.physics.is_some() || radio.frame_loss > 0.0)
        {
            let chance = radio.channel().delivery(distance);
            let cause = if chance > 0.9 { ", so its frames collided or the link went meanwhile" } else { "" };
            return format!(
                "they were {distance:.1} m apart, where {:.0}% of data frames arrive{cause}",
                chance * 100.0
            );
        }
        match distance > range {
            _ if range == 0.0 && scene.is_recorded() => format!("they were {distance:.1} m apart"),
            true => format!("they were {distance:.1} m apart, beyond the range of {range} m"),
            false => format!(
                "they were {distance:.1} m apart and in range when it was queued, so its frames collided or the link went meanwhile"
            ),
        }
    }

    fn returns(&self) -> String {
        let rows = self.packets().filter_map(|(flow, number, packet)| {
            let node = self.scene.name(packet.revisited()?).into();
            Some(vec![
                flow.to_string(),
                number.to_string(),
                clock(packet.steps[0].time),
                node,
                self.way(&packet.way()),
            ])
        });
        self.table("Came back to a node", &["flow", "packet", "sent", "node", "way"], rows)
    }

    fn routes(&self) -> String {
        let Some(flow) = self.flow else { return String::new() };
        let rows = self.history.routes(flow).into_iter().map(|(way, numbers)| {
            vec![clock(self.history.flows[flow][&numbers[0]].end().time), self.way(&way), ranges(numbers)]
        });
        self.table("Routes", &["from", "way", "packets"], rows)
    }

    fn packet(&self, flow: usize, number: u64) -> std::result::Result<String, BadInput> {
        let packets = &self.history.flows[flow];
        let packet = packets.get(&number).ok_or_else(|| {
            BadInput(format!(
                "flow {flow} has no packet {number}: it sent {}, counting from 0",
                packets.len()
            ))
        })?;
        let row = |(index, &Happening { time, node, step }): (usize, &Happening)| {
            let handed = packet.steps[..index]
                .iter()
                .rfind(|earlier| earlier.node == node)
                .map_or(time, |left| left.time);
            let what = match step {
                Step::Sent => "sent".into(),
                Step::Held => "held, to wait for a route".into(),
                Step::Left => "handed to the MAC".into(),
                Step::Arrived { from, .. } => format!("arrived from {}", self.scene.name(from)),
                Step::Answered => "answered".into(),
                Step::Delivered => "delivered".into(),
                Step::Dropped { peer: Some(peer), .. } => {
                    format!(
                        "the MAC gave up on the link to {}: {}",
                        self.scene.name(peer),
                        self.why(node, peer, handed)
                    )
                }
                Step::Dropped { cause, .. } => format!("dropped: {}", reason(Fate::Lost(cause))),
            };
            vec![format!("{:.6} s", seconds(time)), self.scene.name(node).into(), what]
        };
        let heading = format!(
            "Packet {number} of flow {flow} went {}: {}",
            self.way(&packet.way()),
            reason(packet.fate)
        );
        Ok(self.table(&heading, &["time", "node", "what happened"], packet.steps.iter().enumerate().map(row)))
    }
}
