//! What can be told of a run that had no meter, from the statistics of our module and of INET's applications.
//! A figure that might be wrong is left out.

use crate::sca::Run;
use dymokit_study::results::Measured;
use indexmap::IndexSet;
use std::collections::BTreeMap;

pub const NOTE: &str = "Some runs had no meter, so they have only the figures that their modules' own statistics give for \
    certain. With `dymokit-meter = true` in the ini, they would have all.";

/// The columns that are sums of our module's statistics over all nodes.
const SUMS: [(&str, &str); 10] = [
    ("control_tx", "controlSent:count"),
    ("rreq_tx", "rreqSent:count"),
    ("rrep_tx", "rrepSent:count"),
    ("rerr_tx", "rerrSent:count"),
    ("hello_tx", "helloSent:count"),
    ("discoveries", "discoveryStarted:count"),
    ("drop_no_route", "droppedNoRoute:count"),
    ("drop_discovery_failed", "droppedDiscoveryFailed:count"),
    ("drop_buffer_full", "droppedBufferFull:count"),
    ("drop_extension", "droppedExtension:count"),
];

/// The applications whose counts mean what ours do, each with its statistics of packets sent, of those received, and of their delay.
const APPLICATIONS: [(&str, [Option<&str>; 3]); 3] = [
    ("UdpBasicApp", [Some("packetSent:count"), Some("packetReceived:count"), Some("rcvdPkLifetime:stats")]),
    ("UdpSink", [None, Some("packetReceived:count"), Some("endToEndDelay:histogram")]),
    ("PingApp", [Some("pingTxSeq:count"), Some("pingRxSeq:count"), Some("rtt:histogram")]),
];

/// INET's routing modules, and the names of their protocols.
const MODULES: [(&str, &str); 4] =
    [("Dymo", "inet-dymo"), ("Aodv", "inet-aodv"), ("Gpsr", "inet-gpsr"), ("Dsdv", "inet-dsdv")];

/// A type's name without its package.
fn short(typename: &str) -> &str {
    typename.rsplit('.').next().unwrap_or_default()
}

/// Whether a value of an iteration variable is the type of a routing module, or leaves one out.
pub fn is_routing_type(value: &str) -> bool {
    ["", "Dymokit", "DymokitAodv"]
        .into_iter()
        .chain(MODULES.map(|module| module.0))
        .any(|name| name == short(value))
}

/// Each module and its type, as far as they were recorded.
fn modules(run: &Run) -> impl Iterator<Item = (&str, &str)> {
    run.parameters
        .iter()
        .filter(|[_, name, _]| name == "typename")
        .map(|[module, _, value]| (module.as_str(), short(value)))
}

/// The paths of our modules.
pub fn routers(run: &Run) -> IndexSet<&str> {
    let marks = run.scalars.iter().filter(|scalar| scalar.name == "discoveryStarted:count");
    marks.map(|scalar| scalar.module.as_str()).collect()
}

/// The protocols of a run that did not note them: from its parameters, or else from its ini's lines.
pub fn protocols(run: &Run) -> IndexSet<&str> {
    let baseline = |module: &str| MODULES.iter().find(|known| known.0 == module).map(|known| known.1);
    let routers = routers(run);
    let ours = run
        .parameters
        .iter()
        .filter(|[module, name, _]| name == "protocol" && routers.contains(module.as_str()));
    let recorded: IndexSet<_> = ours
        .map(|[.., value]| value.as_str())
        .chain(modules(run).filter_map(|module| baseline(module.1)))
        .collect();
    if !recorded.is_empty() {
        return recorded;
    }
    let setting = |endings: &[&str]| {
        run.config
            .iter()
            .find(|(key, _)| endings.iter().any(|end| key.ends_with(end)))
            .map(|line| line.1.as_str())
    };
    let [routing, app] = ["routing.typename", "routingApp.typename"]
        .map(|end| setting(&[end]).map(short).filter(|name| !name.is_empty()));
    let is_ours = !routers.is_empty() || routing.is_some_and(|name| name.starts_with("Dymokit"));
    let is_aodv = routing == Some("DymokitAodv") || routers.iter().any(|path| path.ends_with(".aodv"));
    let named = setting(&["routing.protocol", "dymo.protocol", "aodv.protocol", "**.protocol"]);
    let ours = is_ours.then(|| named.unwrap_or(if is_aodv { "aodv" } else { "dymo" }));
    let others =
        routing.filter(|_| !is_ours).into_iter().chain(app).map(|name| baseline(name).unwrap_or(name));
    ours.into_iter().chain(others).collect()
}

/// The sum of a scalar over modules. `None` unless each has it.
fn sum<'a>(values: &Values, parts: impl IntoIterator<Item = (&'a str, String)>) -> Option<f64> {
    let parts: Option<Vec<_>> =
        parts.into_iter().map(|(module, name)| values.get(&(module, name.as_str())).copied()).collect();
    parts?.into_iter().reduce(|a, b| a + b)
}

type Values<'a> = BTreeMap<(&'a str, &'a str), f64>;

fn share(part: Option<f64>, whole: Option<f64>) -> Option<f64> {
    Some(part? / whole.filter(|&whole| whole > 0.0)?)
}

/// The mean in milliseconds of some statistics' values in seconds.
fn mean_ms(values: &Values, statistics: &[(&str, &str)]) -> Option<f64> {
    let field =
        |field| sum(values, statistics.iter().map(|&(module, name)| (module, format!("{name} {field}"))));
    share(field("sum"), field("count")).map(|seconds| seconds * 1e3)
}

fn of_applications(run: &Run, values: &Values) -> Option<[(&'static str, Option<f64>); 5]> {
    let is_application =
        |module: &&str| module.rsplit('.').next().is_some_and(|name| name.starts_with("app["));
    // TCP's applications count their writes and reads, and the meter too leaves them out beside other traffic.
    let all = modules(run).filter(|(module, kind)| {
        is_application(module) && !kind.starts_with("Tcp") && !kind.starts_with("Telnet")
    });
    let all: Vec<_> = all
        .map(|(module, kind)| Some((module, APPLICATIONS.iter().find(|known| known.0 == kind)?)))
        .collect::<Option<_>>()?;
    // A node's name is one receiver. An address may be that of a group, each member of which counts the packet.
    let is_group = |address: &str| {
        let first = address.split('.').next().and_then(|part| part.parse::<u8>().ok());
        first.is_some_and(|first| first >= 224 || address.ends_with(".255"))
            || address.to_lowercase().starts_with("ff0")
    };
    let mut receivers = run
        .parameters
        .iter()
        .filter(|[_, name, _]| name.starts_with("destAddr"))
        .flat_map(|[.., all]| all.split(' '));
    if receivers.any(is_group) {
        return None;
    }
    let count = |index: usize| {
        sum(values, all.iter().filter_map(|(module, kind)| Some((*module, kind.1[index]?.to_owned()))))
    };
    let delay = |of_pings: bool| {
        let chosen = all.iter().filter(|(_, kind)| (kind.0 == "PingApp") == of_pings);
        mean_ms(values, &Vec::from_iter(chosen.filter_map(|(module, kind)| Some((*module, kind.1[2]?)))))
    };
    let (sent, delivered) = count(0).zip(count(1)).filter(|(sent, delivered)| delivered <= sent).unzip();
    Some([
        ("sent", sent),
        ("delivered", delivered),
        ("pdr", share(delivered, sent)),
        ("delay_mean_ms", delay(false)),
        ("rtt_mean_ms", delay(true)),
    ])
}

/// `is_all_ours`: no node had another routing module than ours.
pub fn measure(run: &Run, is_all_ours: bool) -> Measured {
    let finite = run.scalars.iter().filter(|scalar| scalar.value.is_finite());
    let values: Values =
        finite.map(|scalar| ((scalar.module.as_str(), scalar.name.as_str()), scalar.value)).collect();
    let routers = if is_all_ours { routers(run) } else { IndexSet::new() };
    let total = |name: &str| sum(&values, routers.iter().map(|&router| (router, name.to_owned())));
    let discovery =
        mean_ms(&values, &Vec::from_iter(routers.iter().map(|&router| (router, "discoveryTime:stats"))));
    let all = of_applications(run, &values)
        .into_iter()
        .flatten()
        .chain(SUMS.map(|(column, name)| (column, total(name))));
    let mut metrics: BTreeMap<_, _> = all
        .chain([("discovery_ms", discovery)])
        .filter_map(|(name, value)| Some((name.into(), value?)))
        .collect();
    // Of a router's scalars, only the extensions' have a `_` in their names. Only some nodes may have an extension.
    let own = || run.scalars.iter().filter(|scalar| routers.contains(scalar.module.as_str()));
    for name in own()
        .filter_map(|scalar| scalar.name.strip_suffix(":sum"))
        .filter(|name| name.contains('_'))
        .collect::<IndexSet<_>>()
    {
        let field = |field| {
            own()
                .filter(|scalar| scalar.name == format!("{name}:{field}"))
                .map(|scalar| scalar.value)
                .reduce(|a, b| a + b)
        };
        metrics.extend(field("sum").map(|total| (format!("{name}_sum"), total)));
        metrics.extend(share(field("sum"), field("count")).map(|mean| (format!("{name}_mean"), mean)));
    }
    Measured { metrics, ..Measured::default() }
}
