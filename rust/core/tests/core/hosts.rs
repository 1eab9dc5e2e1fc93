//! What a real host brings: clients, its own routes, broadcasts, interfaces that go down.

use crate::for_both;
use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::Network;

fn ip(text: &str) -> Address {
    text.parse().unwrap()
}

/// 0-1-2, where 2 is the gateway of `clients`.
fn with_gateway(net: Network, protocol: &str, clients: &str) -> Network {
    let mut net = net.chain(protocol, 2);
    net.add(&format!("{protocol} clientAddresses={clients}"), &["802.11g"], (400.0, 0.0));
    net.link(1, 2);
    net.nodes[2].clients = vec![ip("192.168.1.7"), ip("192.168.1.8")];
    net
}

#[test]
fn fault_17_a_gateway_carries_its_clients_both_ways_also_after_a_pause() {
    for clients in ["192.168.1.0/24", "0.0.0.0/0"] {
        for_both("", |net, protocol| {
            let mut net = with_gateway(net, protocol, clients);
            for client in ["192.168.1.7", "192.168.1.8"].map(ip) {
                net.send_as(0, net.address(0), client, 0);
                net.run(60.0);
                net.send_as(2, client, net.address(0), 0);
                net.run(60.0);
            }
            assert_eq!(net.delivered(), 4);
        });
    }
}

#[test]
fn one_dymo_discovery_serves_a_whole_client_network() {
    let mut net = with_gateway(Network::new(1), "dymo", "192.168.1.0/24");
    for client in ["192.168.1.7", "192.168.1.8"].map(ip) {
        net.send_as(0, net.address(0), client, 0);
        net.run(1.0);
    }
    assert_eq!((net.delivered(), net.count(Kind::Request)), (2, 2));
}

#[test]
fn a_gateway_to_everywhere_does_not_answer_for_the_ad_hoc_network() {
    for_both("", |net, protocol| {
        let mut net = with_gateway(net, protocol, "0.0.0.0/0");
        net.add(protocol, &["802.11g"], (600.0, 0.0));
        net.link(2, 3);
        assert_eq!(net.probe(0, 3), Some(vec![0, 1, 2, 3]));
    });
}

#[test]
fn fault_15_a_node_answers_for_its_wired_address() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        let radio = net.nodes[2].router.interfaces().next().unwrap().0.clone();
        net.tell(2, |router, now| router.set_interfaces(now, &[radio], &[ip("172.16.0.1")]));
        net.nodes[2].clients = vec![ip("172.16.0.1")];
        net.send_as(0, net.address(0), ip("172.16.0.1"), 0);
        net.run(1.0);
        assert_eq!(net.delivered(), 1);
    });
}

#[test]
fn fault_16_the_longer_prefix_wins_and_a_default_route_leaves_the_radio_subnet_to_us() {
    let mut net = Network::new(1).chain("dymo", 3);
    net.probe(0, 2);
    let mut verdict = |destination, host_route| {
        let packet = Packet { id: None, host_route, ..Packet::local(PacketId(0), ip(destination)) };
        net.nodes[0].router.route(net.now, &packet)
    };
    assert_eq!(verdict("10.0.0.3", Some(32)), Verdict::Pass);
    assert!(matches!(verdict("10.0.0.3", Some(24)), Verdict::Forward(_)));
    assert_eq!(verdict("10.0.0.9", Some(24)), Verdict::Pass);
    assert_eq!(verdict("10.0.0.9", Some(0)), Verdict::Hold);
    assert_eq!(verdict("8.8.8.8", Some(0)), Verdict::Pass);
    assert_eq!(verdict("8.8.8.8", None), Verdict::Hold);
}

#[test]
fn fault_19_broadcast_and_multicast_start_no_discovery() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 2);
        for address in ["255.255.255.255", "10.255.255.255", "224.0.0.5", "127.0.0.1", "10.0.0.1"] {
            assert_eq!(
                net.nodes[0].router.route(net.now, &Packet::local(PacketId(0), ip(address))),
                Verdict::Pass
            );
        }
        assert_eq!(net.nodes[0].router.deadline(), None);
    });
}

#[test]
fn an_interface_that_goes_down_takes_its_routes_along() {
    for_both("", |net, protocol| {
        let mut net = net.chain(protocol, 3);
        net.probe(0, 2);
        let interface = net.nodes[0].router.interfaces().next().unwrap().0.clone();
        net.change_interfaces(0, Vec::clear);
        assert_eq!(net.next_hops(0, 2), []);
        assert_eq!(net.probe(0, 2), None);
        net.change_interfaces(0, |all| all.push(interface));
        assert!(net.probe(0, 2).is_some());
    });
}
