use dymokit_core::Event;
use dymokit_core::message::Kind;
use dymokit_ideal::Network;

const PUBLISHED: &str = "dymo+selfwd selfwdRange=71 selfwdTieBreak=0 selfwdFloodAfterFailure=false";

fn layout(protocol: &str, centres: bool) -> Network {
    seeded_layout(1, protocol, centres)
}

fn seeded_layout(seed: u64, protocol: &str, centres: bool) -> Network {
    let corners = (0..9).map(|n| (f64::from(n % 3) * 70.0, f64::from(n / 3) * 70.0));
    let middles =
        [(35.0, 35.0), (105.0, 35.0), (35.0, 105.0), (105.0, 105.0)].into_iter().filter(|_| centres);
    Network::new(seed).at(protocol, corners.chain(middles), 71.0)
}

#[test]
fn the_paper_s_layouts_cost_8_and_4_requests_where_dymo_costs_8_and_12() {
    for (protocol, centres, requests) in
        [("dymo", false, 8), ("dymo minHopLimit=20", true, 12), (PUBLISHED, false, 8), (PUBLISHED, true, 4)]
    {
        let mut net = layout(protocol, centres);
        assert!(net.probe(0, 8).is_some());
        assert_eq!(net.count(Kind::Request), requests, "{protocol}");
    }
    let mut net = layout(PUBLISHED, true);
    assert_eq!(net.probe(0, 8), Some(vec![0, 9, 4, 12, 8]));
}

#[test]
fn by_default_the_best_relay_always_goes_first() {
    for seed in 0..50 {
        let mut net = seeded_layout(seed, "selfwd-paper selfwdRange=71", true);
        assert_eq!(net.probe(0, 8), Some(vec![0, 9, 4, 12, 8]), "seed {seed}");
        assert_eq!(net.count(Kind::Request), 4, "seed {seed}");
    }
}

#[test]
fn a_relay_warns_once_if_nobody_has_told_it_the_range() {
    for (protocol, warnings) in [("dymo+selfwd", 1), ("dymo+selfwd selfwdRange=250", 0)] {
        let mut net = Network::new(1).chain(protocol, 3);
        assert!(net.probe(0, 2).is_some());
        // Until the route has expired.
        net.run(300.0);
        assert!(net.probe(0, 2).is_some());
        let warned = net.events.iter().filter(|(_, _, event)| matches!(event, Event::Warning(_))).count();
        assert_eq!((net.count(Kind::Request), warned), (4, warnings), "{protocol}");
    }
}

#[test]
fn only_a_flood_gets_round_a_void() {
    let detour = [(0.0, 0.0), (-50.0, 200.0), (150.0, 300.0), (350.0, 200.0), (400.0, 0.0)];
    for (protocol, delivered) in [(PUBLISHED, 0), ("dymo+selfwd", 1), ("aodv+selfwd", 1)] {
        let mut net = Network::new(1).at(protocol, detour, 250.0);
        net.stream(0, 4, 1, 30.0);
        assert_eq!(net.delivered(), delivered, "{protocol}");
    }
}

#[test]
fn a_wrong_position_can_send_the_request_the_wrong_way() {
    let found = |error| {
        let reached = |&seed: &u64| {
            Network::new(seed)
                .chain(&format!("{PUBLISHED} selfwdPositionError={error}"), 4)
                .probe(0, 3)
                .is_some()
        };
        (0..20).filter(reached).count()
    };
    assert_eq!(found(50), 20);
    assert!((1..20).contains(&found(5000)));
}
