//! An extension that answers every hook at random, and makes random requests of the ordinary interface.

use dymokit_extension::*;
use std::sync::Once;

/// Lets a protocol's name have `+reckless`.
pub fn register() {
    static ADDED: Once = Once::new();
    // SAFETY: the macro has made the table.
    ADDED.call_once(|| drop(unsafe { dymokit_loader::add(dymokit_extension()) }.expect("a valid extension")));
}

struct Reckless {
    /// The addresses that it has come across lately.
    known: Vec<Address>,
    /// Chance for the hooks that have no node to draw from.
    luck: u64,
}

fn pick<T: Copy>(node: &mut Node, from: &[T]) -> Option<T> {
    from.get((node.random() * from.len() as f64) as usize).copied()
}

impl Reckless {
    fn toss(&mut self, sides: u64) -> u64 {
        self.luck = self.luck.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.luck >> 33) % sides
    }

    fn answer(&mut self, node: &mut Node) -> Answer {
        self.meddle(node);
        match self.toss(16) {
            0 => Answer::Never,
            1 => Answer::NotThisCopy,
            2 => Answer::After(node.random()),
            3 => Answer::After(node.random() / 100.0),
            _ => Answer::Yes,
        }
    }

    /// Makes a request now and then: seldom enough that the messages which follow die out.
    fn meddle(&mut self, node: &mut Node) {
        let what = self.toss(100);
        if what > 11 {
            return;
        }
        let neighbours = node.neighbours();
        let (Some(hop), Some(address)) = (pick(node, &neighbours), pick(node, &self.known)) else { return };
        match what {
            0 => node.break_link(hop),
            1 => node.tell(hop, &self.luck.to_be_bytes()),
            2 if self.toss(20) == 0 => node.announce(&self.luck.to_be_bytes()),
            3 if self.toss(20) == 0 => node.rediscover(address),
            4 => node.set_timer(self.toss(3000) as f64 / 1000.0 + 0.001, 0),
            5.. => {
                let offered = node.offer(hop, address);
                node.record("offers", f64::from(u8::from(offered)));
            }
            _ => {}
        }
    }
}

extension! {
    name = "reckless";

    impl Extension for Reckless {
        fn new(setup: &mut Setup) -> Self {
            setup.want("hold");
            setup.statistic("offers");
            Self { known: Vec::new(), luck: 0 }
        }

        fn started(&mut self, node: &mut Node) {
            self.luck = node.random().to_bits();
        }

        fn timeout(&mut self, node: &mut Node, _: u64) {
            self.meddle(node);
        }

        fn sending(&mut self, node: &mut Node, _: &Message) {
            match self.toss(4) {
                0 => node.set_note(&vec![1; self.toss(400) as usize]),
                1 => node.set_hop_note(&self.luck.to_be_bytes()),
                _ => self.meddle(node),
            }
        }

        fn cost(&mut self, _: &mut Node, _: Hop, _: &Message) -> f64 {
            [1.0, 1.0, 1.0, 1.0, 2.0, 3.0, 9.0, 100.0][self.toss(8) as usize]
        }

        fn admit(&mut self, node: &mut Node, _: Hop, message: &Message) -> Answer {
            self.known.extend(message.origin.into_iter().chain(message.target));
            self.known.drain(..self.known.len().saturating_sub(8));
            self.answer(node)
        }

        fn received(&mut self, node: &mut Node, _: Hop, _: &Message) {
            self.meddle(node);
        }

        fn relay(&mut self, node: &mut Node, _: Hop, _: &Message) -> Answer {
            self.answer(node)
        }

        fn told(&mut self, node: &mut Node, _: Hop, _: &[u8]) {
            self.meddle(node);
        }

        fn offered(&mut self, node: &mut Node, _: Hop, _: Address, _: u32) -> Take {
            self.meddle(node);
            [Take::No, Take::IfBetter, Take::Always, Take::Always][self.toss(4) as usize]
        }

        fn keep_beside(&mut self, _: &[Path], _: Path, _: bool) -> bool {
            self.toss(4) == 0
        }

        fn forward(&mut self, node: &mut Node, _: &Packet, paths: &[Path]) -> Forward {
            self.meddle(node);
            match self.toss(20) {
                0 => Forward::Discard,
                1..10 if !paths.is_empty() => Forward::Via(self.toss(paths.len() as u64) as usize),
                _ => Forward::Usual,
            }
        }

        fn arrived(&mut self, node: &mut Node, _: Option<Hop>, _: &Packet) -> bool {
            self.meddle(node);
            self.toss(50) == 0
        }

        fn overheard(&mut self, node: &mut Node, frame: &Frame) {
            if frame.kind == FrameKind::Data {
                self.meddle(node);
            }
        }

        fn acknowledged(&mut self, node: &mut Node, _: Hop) {
            self.meddle(node);
        }

        fn suspect(&mut self, node: &mut Node, _: Hop) -> Suspect {
            self.meddle(node);
            [Suspect::Break, Suspect::Break, Suspect::Keep, Suspect::Retry][self.toss(4) as usize]
        }

        fn link_failed(&mut self, node: &mut Node, _: Hop) {
            self.meddle(node);
        }

        fn attempt(&mut self, _: Search) -> Option<Attempt> {
            let attempt = Attempt { hop_limit: self.toss(40) as u32, wait: self.toss(2000) as f64 / 1000.0 + 0.01 };
            (self.toss(5) > 0).then_some(attempt)
        }
    }
}
