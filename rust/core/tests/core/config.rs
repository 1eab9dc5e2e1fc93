use dymokit_core::parameter::{self, Value};
use dymokit_core::*;

fn problem(protocol: &str, settings: &[(&str, Value)]) -> String {
    let check = || {
        let mut config: Config = protocol.parse()?;
        for (name, value) in settings {
            config.set(name, value.clone())?;
        }
        config.check()
    };
    check().unwrap_err().to_string()
}

#[test]
fn names_are_read_in_any_order_and_case() {
    assert_eq!("DYMO + selfwd+MultiRAT".parse::<Config>().unwrap().to_string(), "dymo+multirat+selfwd");
    assert_eq!(
        Registry::built_in().find_parameter("route_rreq_wait_time").unwrap().name,
        "routeRREQWaitTime"
    );
}

#[test]
fn a_mistake_is_named_with_its_remedy() {
    let number = |name, value| [(name, Value::Number(value))];
    let text = |name, value: &str| [(name, Value::Text(value.into()))];
    for (message, expected) in [
        (problem("dimo", &[]), "unknown protocol `dimo`: did you mean `dymo`?"),
        (problem("dymo+selfw", &[]), "unknown extension `selfw`: did you mean `selfwd`?"),
        (problem("aodv+support", &[]), "`support` does not work on `aodv`: use it on `dymo`"),
        (
            problem("dymo", &number("maxJiter", 1.0)),
            "unknown parameter `maxJiter`: did you mean `maxJitter`?",
        ),
        (problem("dymo", &number("maxJitter", -1.0)), "`maxJitter` must be from 0s to 10s, not `-1`"),
        (problem("dymo", &number("maxJitter", f64::NAN)), "`maxJitter` must be from 0s to 10s, not `NaN`"),
        (
            problem("dymo", &number("maxHopCount", 2.5)),
            "`maxHopCount` must be a whole number from 1 to 255, not `2.5`",
        ),
        (
            problem("dymo", &number("minHopLimit", 30.0)),
            "`minHopLimit` is 30, above `maxHopLimit`, which is 20",
        ),
        (problem("aodv", &number("ttlStart", 36.0)), "`ttlStart` is 36, above `netDiameter`, which is 35"),
        (
            problem("dymo", &text("clientAddresses", "10.0.0.0/33")),
            "`clientAddresses` holds `10.0.0.0/33`, which is not like 10.1.0.7 or 10.1.0.0/16",
        ),
        (
            problem("dymo", &text("multipathPolicy", "x")),
            "`multipathPolicy` must be one of failover, round-robin, per-flow, not `x`",
        ),
    ] {
        assert_eq!(message, expected);
    }
}

#[test]
fn every_name_is_declared_once_and_every_default_is_in_range() {
    let mut config: Config = "dymo".parse().unwrap();
    for declared in Registry::built_in().parameters() {
        assert_eq!(Registry::built_in().find_parameter(declared.name).unwrap(), declared);
        config.set(declared.name, declared.default_value()).unwrap();
    }
}

#[test]
fn each_number_at_either_end_of_its_range_runs_or_is_refused() {
    for declared in Registry::built_in().parameters() {
        let parameter::Kind::Number { min, max, .. } = declared.kind else { continue };
        for (protocol, value) in
            ["dymo+selfwd+support+multipath", "aodv+selfwd"].iter().flat_map(|p| [(p, min), (p, max)])
        {
            let text = format!("{protocol} {}={value}", declared.name);
            if dymokit_ideal::config(&text).check().is_ok() {
                let mut net = dymokit_ideal::Network::new(1).chain(&text, 3);
                net.send(0, 2);
                net.stream(0, 9, 1, 1e10);
                assert!(
                    net.packets.iter().all(|packet| packet.fate != dymokit_ideal::Fate::Underway),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn a_paper_s_name_has_its_values_and_refuses_the_usual_defaults() {
    let published = [
        ("multirat-paper", "multirat", "multiratCosts", Value::Text(String::new())),
        ("selfwd-paper", "selfwd", "selfwdFloodAfterFailure", Value::Flag(false)),
        ("support-paper", "support", "supportAnyLink", Value::Flag(false)),
        ("multipath-paper", "multipath", "multipathPolicy", Value::Text("round-robin".into())),
        ("aodvm-paper", "mpr", "mprFloodBelow", Value::Number(0.0)),
        ("aodvm-paper", "mpr", "mprFloodAfterFailure", Value::Flag(false)),
    ];
    for (name, extension, fixed, value) in published {
        let mut config: Config = name.to_uppercase().parse().unwrap();
        config.set(fixed, value.clone()).unwrap();
        let refusal = config
            .set(fixed, Registry::built_in().find_parameter(fixed).unwrap().default_value())
            .unwrap_err();
        assert!(refusal.to_string().contains("is fixed by"), "{refusal}");
        config.check().unwrap();
        assert_eq!((config.to_string().as_str(), config.has_extension(extension)), (name, true));
        assert_eq!(config.values().value(Registry::built_in().find_parameter(fixed).unwrap()), value);
    }
}

#[test]
fn a_paper_s_algorithm_cannot_be_changed_under_its_name() {
    let mut config: Config = "aodvm-paper".parse().unwrap();
    assert_eq!(
        config.set("mprFloodBelow", Value::Number(7.0)).unwrap_err().to_string(),
        "`mprFloodBelow` is fixed by `aodvm-paper`: to change it, use `aodv+mpr`"
    );
    let refusal = |name: &str| name.parse::<Config>().unwrap_err().to_string();
    assert!(refusal("selfwd-paper+support").ends_with("takes no extensions: add them to `dymo+selfwd`"));
    assert!(refusal("selfwd-papers").contains("`selfwd-paper`"));
}
