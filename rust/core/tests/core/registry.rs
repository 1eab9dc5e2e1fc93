//! Extensions that a caller adds.

use dymokit_core::extension::{Answer, Extension, Message, Node, Registration, Tags};
use dymokit_core::parameter::{Parameter, Unit, Value};
use dymokit_core::*;
use dymokit_ideal::Network;

const REACH: Parameter =
    Parameter::number("shortReach", Unit::Count, 1.0, [0.0, 9.0], "Hops that are relayed");

/// Relays only the requests that have not come far.
#[derive(Clone, Debug)]
struct Short(f64);

impl Extension<Node<'_>> for Short {
    fn relay(&mut self, _: &mut Node, _: Hop, message: &Message) -> Answer {
        if f64::from(message.hop_count) < self.0 { Answer::Yes } else { Answer::Never }
    }
}

const SHORT: Registration = Registration {
    parameters: &[REACH],
    ..Registration::new("short", &|setup| Ok(Box::new(Short(setup.values.number(&REACH)))))
};

fn with_short() -> Registry {
    let mut registry = Registry::built_in();
    registry.add(&SHORT).unwrap();
    registry
}

#[test]
fn an_added_extension_runs_beside_the_built_in_ones_with_its_own_parameter() {
    let reaches_the_end = |reach| {
        let mut config = Config::new(&with_short(), "dymo+short+multirat").unwrap();
        config.set("short_reach", Value::Number(reach)).unwrap();
        assert_eq!(config.to_string(), "dymo+multirat+short");
        let mut net = Network::new(1).chain("dymo", 4);
        for node in 0..4 {
            let interface = net.nodes[node].router.interfaces().next().unwrap().0.clone();
            net.nodes[node].router = Router::new(&config, node as u64).unwrap();
            net.tell(node, |router, now| {
                router.set_interfaces(now, &[interface], &[]);
                router.start(now);
            });
        }
        net.probe(0, 3).is_some()
    };
    assert_eq!([1.0, 2.0].map(reaches_the_end), [false, true]);
}

#[test]
fn adding_to_one_registry_changes_no_other() {
    let names = |registry: Registry| registry.extensions().map(|it| it.name).collect::<Vec<_>>();
    assert_eq!(names(with_short()).last(), Some(&"short"));
    assert!(!names(Registry::built_in()).contains(&"short"));
    assert!(
        "dymo+short".parse::<Config>().is_err() && Registry::built_in().find_parameter("shortReach").is_err()
    );
}

#[test]
fn a_mistyped_name_is_answered_with_the_added_one() {
    let registry = with_short();
    assert!(
        Config::new(&registry, "dymo+shorrt").unwrap_err().to_string().ends_with("did you mean `short`?")
    );
    let refusal = Config::new(&registry, "dymo").unwrap().set("shortReech", Value::Number(1.0)).unwrap_err();
    assert!(refusal.to_string().ends_with("did you mean `shortReach`?"), "{refusal}");
}

#[test]
fn a_name_that_is_taken_or_cannot_be_written_is_refused() {
    const CLASH: Parameter = Parameter { name: "MAXJITTER", ..REACH };
    const SPACED: Parameter = Parameter { name: "my reach", ..REACH };
    static FAULTY: [(Registration, &str); 6] = [
        (Registration { tags: Tags::NONE.end_to_end(16), ..SHORT }, "the same tags as those of `gossip`"),
        (Registration { name: "mpr", ..SHORT }, "another extension has that name"),
        (Registration { name: "a+b", ..SHORT }, "only small letters, digits and hyphens"),
        (Registration { parameters: &[CLASH], ..SHORT }, "a parameter `maxJitter` already"),
        (Registration { parameters: &[REACH, REACH], ..SHORT }, "a parameter `shortReach` already"),
        (Registration { parameters: &[SPACED], ..SHORT }, "`my reach` may hold only letters and digits"),
    ];
    for (registration, problem) in &FAULTY {
        let mut registry = Registry::built_in();
        let refusal = registry.add(registration).unwrap_err().to_string();
        assert!(refusal.contains(problem) && refusal.contains(registration.name), "{refusal}");
        assert_eq!(registry.extensions().count(), Registry::built_in().extensions().count());
    }
}
