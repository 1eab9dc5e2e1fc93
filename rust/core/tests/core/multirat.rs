use dymokit_core::message::Kind;
use dymokit_core::*;
use dymokit_ideal::Network;

const A: &str = "802.11a";
const P: &str = "802.11p";

fn chain(protocol: &str, radios: &[&[&'static str]]) -> Network {
    let mut net = Network::new(1);
    for (place, radios) in (0..).step_by(200).zip(radios) {
        net.add(protocol, radios, (place.into(), 0.0));
    }
    net.link_within(250.0);
    net
}

#[test]
fn only_multirat_crosses_technologies_and_the_other_warns_once() {
    for (protocol, crosses) in
        [("dymo", false), ("aodv", false), ("dymo+multirat", true), ("aodv+multirat", true)]
    {
        let mut net = chain(protocol, &[&[A], &[A, P], &[P]]);
        net.stream(0, 2, 1, 30.0);
        assert_eq!(net.delivered() == 1, crosses);
        assert_eq!(
            net.events.iter().filter(|(_, _, event)| matches!(event, Event::Warning(_))).count(),
            usize::from(!crosses)
        );
    }
}

#[test]
fn the_table_names_each_route_s_technology() {
    let mut net = chain("dymo+multirat multiratCosts=", &[&[A], &[A, P], &[P]]);
    net.probe(0, 2);
    assert_eq!(
        net.nodes[1].router.table(net.now),
        "destination  next hop  metric  seq  state   RAT\n\
         10.0.0.1/32  10.0.0.1  1       2    active  802.11a\n\
         10.0.0.3/32  10.0.0.3  1       2    active  802.11p\n"
    );
}

#[test]
fn a_plain_node_lends_no_route_of_one_technology_to_another() {
    let mut net = chain("dymo", &[&[A], &[A, P], &[P]]);
    assert!(net.probe(1, 2).is_some());
    net.stream(0, 2, 1, 30.0);
    assert_eq!(net.delivered(), 1);
}

#[test]
fn the_cheaper_technology_wins_where_both_reach() {
    let mut net = chain("dymo+multirat", &[&[P, A], &[P, A], &[P, A]]);
    net.probe(0, 2);
    for node in [0, 1] {
        assert_eq!(net.route(node, 2).unwrap().paths()[0].hop.interface, 1);
    }
}

#[test]
fn fault_15_an_error_goes_out_on_both_radios() {
    let mut net = chain("dymo+multirat", &[&[A], &[A, P], &[P]]);
    net.probe(0, 2);
    net.cut(1, 2);
    net.probe(0, 2);
    let errors = net.sent.iter().filter(|sent| sent.message.kind() == Kind::Error);
    assert_eq!(errors.map(|sent| sent.interface).collect::<Vec<_>>(), [0, 1]);
}
