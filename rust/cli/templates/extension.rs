//! Gossip: beyond the first hop, a node relays a route request only with some probability.
//! Change it into your own idea. The manual's page "Extensions" has every hook.

use dymokit_extension::*;

struct Gossip {
    probability: f64,
}

extension! {
    name = "rumour";

    impl Extension for Gossip {
        fn new(setup: &mut Setup) -> Self {
            // The parameter's name, its default, and its least and greatest value.
            Self { probability: setup.parameter("rumourProbability", 0.7, 0.0, 1.0) }
        }

        /// Marks the requests that may be thinned out. Gossip can die out, so an attempt after a failed one floods.
        fn sending(&mut self, node: &mut Node, message: &Message) {
            if message.own && !message.after_failure {
                node.set_note(&[1]);
            }
        }

        /// Tosses a coin for the first copy of each marked request.
        fn relay(&mut self, node: &mut Node, _from: Hop, message: &Message) -> Answer {
            let toss = message.first && message.hop_count > 0 && message.note.is_some();
            if toss && node.random() >= self.probability {
                return Answer::Never;
            }
            Answer::Yes
        }
    }
}
