//! Uses every hook and ordinary request, and records a number from each. Its twins must record the same.

use dymokit_extension::*;

struct Hooks {
    planned: u32,
    packets: u32,
}

fn digest(message: &Message) -> f64 {
    let notes = message.note.unwrap_or_default().len() + 3 * message.hop_note.unwrap_or_default().len();
    let flags = u32::from(message.own) + 2 * u32::from(message.after_failure) + 4 * u32::from(message.first);
    let numbers = message.id + 2 * message.sequence_number + 3 * message.metric + 5 * message.hop_count;
    f64::from(message.kind as u32 + numbers + 7 * message.hop_limit + flags + notes as u32)
}

extension! {
    name = "hooks";

    impl Extension for Hooks {
        fn new(setup: &mut Setup) -> Self {
            ["position", "velocity", "energy", "link-quality", "load"].iter().for_each(|want| setup.want(want));
            let names = "started timeout sending cost admit received relay told offered forward \
                arrived overheard acknowledged suspect link_failed energy planned finished";
            names.split(' ').for_each(|name| setup.statistic(name));
            Self { planned: 0, packets: 0 }
        }

        fn started(&mut self, node: &mut Node) {
            node.record("started", node.position()[0] + node.velocity()[0]);
            let delay = 2.0 + node.random();
            node.set_timer(delay, 7);
        }

        fn timeout(&mut self, node: &mut Node, token: u64) {
            node.record("timeout", node.now() + token as f64);
            node.record("planned", self.planned.into());
            node.announce(b"all");
            if let (Some(&hop), Some(own)) = (node.neighbours().first(), node.address()) {
                node.tell(hop, b"you two");
                node.offer(hop, own);
            }
        }

        fn sending(&mut self, node: &mut Node, message: &Message) {
            let located = message.target.and_then(|target| node.position_of(target));
            node.record("sending", digest(message) + located.map_or(0.0, |place| place[1]));
            node.set_note(b"far");
            node.set_hop_note(b"near");
        }

        fn cost(&mut self, node: &mut Node, from: Hop, _: &Message) -> f64 {
            node.record("cost", node.link(from).transmissions + node.technology(from).len() as f64);
            let facts = node.queue_length() + node.channel_busy() + node.signal(from).unwrap_or(0.0).abs();
            node.record("cost", facts + node.bit_rate(from).unwrap());
            2.0
        }

        fn finished(&mut self, node: &mut Node) {
            node.record("finished", node.now());
        }

        fn admit(&mut self, node: &mut Node, _: Hop, message: &Message) -> Answer {
            node.record("admit", digest(message));
            Answer::After(0.001)
        }

        fn received(&mut self, node: &mut Node, _: Hop, message: &Message) {
            node.record("received", f64::from(u8::from(message.target.is_some_and(|target| node.is_own(target)))));
        }

        fn relay(&mut self, node: &mut Node, _: Hop, message: &Message) -> Answer {
            node.record("relay", digest(message));
            if message.first { Answer::After(0.01 * node.random()) } else { Answer::NotThisCopy }
        }

        fn told(&mut self, node: &mut Node, _: Hop, bytes: &[u8]) {
            node.record("told", bytes.len() as f64);
        }

        fn offered(&mut self, node: &mut Node, from: Hop, destination: Address, metric: u32) -> Take {
            node.record("offered", f64::from(metric + u32::from(from.neighbour == destination)));
            Take::Always
        }

        fn keep_beside(&mut self, paths: &[Path], path: Path, ends_here: bool) -> bool {
            ends_here && path.metric <= paths[0].metric
        }

        fn forward(&mut self, node: &mut Node, packet: &Packet, paths: &[Path]) -> Forward {
            node.record("forward", f64::from(packet.size) + node.route(packet.destination).len() as f64);
            node.record("energy", node.energy());
            if !packet.own || paths.is_empty() {
                return Forward::Usual;
            }
            self.packets += 1;
            match self.packets {
                3 => return Forward::Discard,
                4 => node.rediscover(packet.destination),
                5 => node.break_link(paths[0].hop),
                _ => {}
            }
            Forward::Via(paths.len() - 1)
        }

        fn arrived(&mut self, node: &mut Node, from: Option<Hop>, packet: &Packet) -> bool {
            node.record("arrived", f64::from(packet.size + u32::from(from.map(|hop| hop.neighbour) == packet.source)));
            false
        }

        fn overheard(&mut self, node: &mut Node, frame: &Frame) {
            let known = u32::from(frame.transmitter.is_some()) + 2 * u32::from(frame.destination.is_some());
            node.record("overheard", f64::from(8 * frame.kind as u32 + known + 4 * u32::from(frame.retry)));
        }

        fn acknowledged(&mut self, node: &mut Node, _: Hop) {
            node.record("acknowledged", 1.0);
        }

        fn suspect(&mut self, node: &mut Node, to: Hop) -> Suspect {
            let failures = node.link(to).failures;
            node.record("suspect", failures.into());
            if failures < 2 { Suspect::Retry } else { Suspect::Break }
        }

        fn link_failed(&mut self, node: &mut Node, _: Hop) {
            node.record("link_failed", 1.0);
        }

        fn attempt(&mut self, search: Search) -> Option<Attempt> {
            self.planned += 1 + search.known;
            (search.number < 3).then_some(Attempt { hop_limit: search.max_hops, wait: 0.3 })
        }

        fn check_mac(&mut self, mac: &Mac) -> Option<String> {
            mac.reports_breaks.then(|| format!("the MAC is {}", mac.name))
        }
    }
}
