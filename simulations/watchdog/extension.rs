//! A watchdog: a node listens for its next hop to pass packets on. A neighbour that takes several in a row and sends
//! none is accused, the whole network is told, and nobody listens to that neighbour again.

use dymokit_extension::*;
use std::collections::{BTreeMap, BTreeSet};

struct Watchdog {
    limit: f64,
    /// For each neighbour: the packets that it was given, and then acknowledged, since its last sign of good will.
    owed: BTreeMap<Hop, [u32; 2]>,
    accused: BTreeSet<Address>,
    /// Accusations that wait to be passed on.
    news: Vec<Address>,
    is_accused: bool,
}

impl Watchdog {
    fn shun(&mut self, node: &mut Node, address: Address) {
        self.is_accused |= node.is_own(address);
        if node.is_own(address) || !self.accused.insert(address) {
            return;
        }
        for hop in node.neighbours().into_iter().chain(self.owed.keys().copied()) {
            if hop.neighbour == address {
                node.break_link(hop);
            }
        }
        // Neighbours that passed it on at the same moment would collide.
        self.news.push(address);
        let jitter = 0.001 + 0.02 * node.random();
        node.set_timer(jitter, 0);
    }
}

extension! {
    name = "watchdog";

    impl Extension for Watchdog {
        fn new(setup: &mut Setup) -> Self {
            setup.statistic("accusations");
            setup.statistic("accused");
            let limit = setup.parameter("watchdogLimit", 5.0, 1.0, 1000.0);
            Self { limit, owed: BTreeMap::new(), accused: BTreeSet::new(), news: Vec::new(), is_accused: false }
        }

        fn forward(&mut self, _: &mut Node, packet: &Packet, paths: &[Path]) -> Forward {
            if let Some(path) = paths.first().filter(|path| path.hop.neighbour != packet.destination) {
                self.owed.entry(path.hop).or_default()[0] += 1;
            }
            Forward::Usual
        }

        /// Only a packet that has arrived counts, so that a neighbour which has moved away is not accused.
        fn acknowledged(&mut self, node: &mut Node, to: Hop) {
            let Some([given, taken]) = self.owed.get_mut(&to) else { return };
            *taken = (*taken + 1).min(*given);
            // A burst of packets takes the neighbour some time to pass on.
            if f64::from(*taken) >= self.limit {
                node.set_timer(0.2, 1);
            }
        }

        fn overheard(&mut self, _: &mut Node, frame: &Frame) {
            if let (FrameKind::Data, Some(transmitter)) = (frame.kind, frame.transmitter) {
                self.owed.remove(&transmitter);
            }
        }

        fn admit(&mut self, _: &mut Node, from: Hop, message: &Message) -> Answer {
            // An honest node that has lost its route drops packets too, but it says so.
            if message.kind == Kind::Error {
                self.owed.remove(&from);
            }
            if self.accused.contains(&from.neighbour) { Answer::Never } else { Answer::Yes }
        }

        fn timeout(&mut self, node: &mut Node, token: u64) {
            if token == 0 {
                return self.news.drain(..).for_each(|address| node.announce(address.to_string().as_bytes()));
            }
            let guilty = self.owed.iter().filter(|(_, [_, taken])| f64::from(*taken) >= self.limit);
            for hop in Vec::from_iter(guilty.map(|(hop, _)| *hop)) {
                node.record("accusations", 1.0);
                node.break_link(hop);
                self.owed.remove(&hop);
                self.shun(node, hop.neighbour);
            }
        }

        /// Among attackers, the mean of this is the rate of detection. Among the others it is that of false alarms.
        fn finished(&mut self, node: &mut Node) {
            node.record("accused", f64::from(u8::from(self.is_accused)));
        }

        fn told(&mut self, node: &mut Node, _: Hop, bytes: &[u8]) {
            if let Ok(address) = String::from_utf8_lossy(bytes).parse() {
                self.shun(node, address);
            }
        }
    }
}
