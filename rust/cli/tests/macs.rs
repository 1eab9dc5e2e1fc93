//! "Find a route, lose the relay, recover" on each MAC and frame shape. The table of `cpp/README.md` is
//! made from `MACS`, and each of its cells is checked here.

use crate::needs::trial;
use crate::ns3::Swap;
use crate::opp::{Run, field, inet_options};
use crate::rig::warnings;
use libtest_mimic::Trial;

/// Whether something works on a MAC. Where it does not, the user must be warned at the start.
#[derive(Clone, Copy, PartialEq, Debug)]
enum Works {
    Yes,
    Warned,
}
use Works::{Warned, Yes};

#[derive(Clone, Copy)]
enum SetUp {
    /// A section of `field/macs.ini`, and the feature of INET that it needs.
    Inet(&'static str, &'static str),
    /// Options for `field/swap.cc`, and a frame shape that it must then count.
    Ns3(&'static str, Option<&'static str>),
}
use SetUp::{Inet, Ns3};

#[derive(Clone, Copy)]
struct Mac {
    name: &'static str,
    set_up: SetUp,
    /// Where the MAC reports no breaks, dymokit's probes find them, and salvage is off.
    reports_breaks: Works,
    support: Works,
    ip_versions: &'static [u8],
    /// It loses frames on a sound link too, and never sends one again.
    collides: bool,
}

const fn mac(name: &'static str, set_up: SetUp, reports_breaks: Works, support: Works) -> Mac {
    Mac { name, set_up, reports_breaks, support, ip_versions: &[4, 6], collides: false }
}

/// A burst on ns-3 is three packets, as many as its ARP holds for a next hop that is new.
#[rustfmt::skip]
const MACS: &[Mac] = &[
    mac("802.11", Inet("Wifi", "IEEE80211"), Yes, Yes),
    mac("802.11 with RTS/CTS", Inet("WifiRts", "IEEE80211"), Yes, Yes),
    mac("802.11 with fragments", Inet("WifiFragments", "IEEE80211"), Yes, Yes),
    mac("802.11 with QoS", Inet("WifiQos", "IEEE80211"), Yes, Yes),
    mac("802.11 with A-MSDU", Inet("WifiAggregation", "IEEE80211"), Yes, Yes),
    Mac { ip_versions: &[4], ..mac("802.11 with Block Ack", Inet("WifiBlockAck", "IEEE80211"), Warned, Warned) },
    mac("CsmaCaMac", Inet("CsmaCa", "CSMACAMAC"), Yes, Yes),
    mac("CsmaCaMac without ACKs", Inet("CsmaCaWithoutAcks", "CSMACAMAC"), Warned, Warned),
    mac("AckingMac", Inet("Acking", "ACKINGMAC"), Yes, Warned),
    mac("AckingMac without ACKs", Inet("AckingWithoutAcks", "ACKINGMAC"), Warned, Warned),
    mac("802.15.4", Inet("Ieee802154", "IEEE802154"), Yes, Yes),
    Mac { collides: true, ..mac("BMac", Inet("BMac", "BMAC"), Warned, Warned) },
    Mac { collides: true, ..mac("BMac with ACKs", Inet("BMacWithAcks", "BMAC"), Yes, Warned) },
    mac("802.11a", Ns3("--standard=a", None), Yes, Yes),
    mac("802.11a with RTS/CTS", Ns3("--standard=a --ns3::WifiRemoteStationManager::RtsCtsThreshold=0", Some("rts")), Yes, Yes),
    mac("802.11a with fragments", Ns3("--standard=a --size=1000 --ns3::WifiRemoteStationManager::FragmentationThreshold=400", Some("fragment")), Yes, Yes),
    mac("802.11n with A-MPDU", Ns3("--standard=n --burst=3", Some("a-mpdu")), Yes, Yes),
    mac("802.11n with A-MSDU", Ns3("--standard=n --burst=3 --ns3::WifiMac::BE_MaxAmsduSize=3839", Some("a-msdu")), Yes, Yes),
    mac("802.11ac with A-MPDU", Ns3("--standard=ac --burst=3", Some("a-mpdu")), Yes, Yes),
    mac("802.11ax", Ns3("--standard=ax", None), Yes, Yes),
    mac("802.11ax with A-MPDU", Ns3("--standard=ax --burst=3", Some("a-mpdu")), Yes, Yes),
    Mac { ip_versions: &[6], ..mac("LR-WPAN", Ns3("--standard=lrwpan", None), Yes, Warned) },
    Mac { ip_versions: &[6], ..mac("LR-WPAN with fragments", Ns3("--standard=lrwpan --size=150", None), Yes, Warned) },
];

pub fn trials() -> Vec<Trial> {
    let each = MACS.iter().flat_map(|&mac| mac.ip_versions.iter().map(move |&ip| (mac, ip)));
    let to_trial = |(mac, ip): (Mac, u8)| {
        let needs = match mac.set_up {
            Inet(_, feature) => vec!["inet", feature, if ip == 6 { "IPv6" } else { "IPv4" }],
            Ns3(..) => vec!["ns3"],
        };
        let name = format!("{}_over_ipv{ip}_on_{}", mac.name.replace([' ', '/'], "_"), needs[0]);
        trial(module_path!(), &name, &needs, move || check(&mac, ip))
    };
    each.map(to_trial).collect()
}

pub fn manual_table() -> String {
    let row = |mac: &Mac| {
        let simulator = if matches!(mac.set_up, Inet(..)) { "INET" } else { "ns-3" };
        let finder = if mac.reports_breaks == Yes { "the MAC" } else { "probes" };
        let [salvage, support] =
            [mac.reports_breaks, mac.support].map(|works| if works == Yes { "yes" } else { "no" });
        let ip = Vec::from_iter(mac.ip_versions.iter().map(u8::to_string)).join(" and ");
        format!("| {simulator} | {} | {ip} | {finder} | {salvage} | {support} |\n", mac.name)
    };
    let head = "| simulator | MAC | IP versions | breaks found by | `salvage` | `support` |\n|---|---|---|---|---|---|\n";
    head.to_owned() + &MACS.iter().map(row).collect::<String>()
}

#[derive(Debug)]
struct Outcome {
    sent: f64,
    received: f64,
    discoveries: f64,
    warnings: String,
}

#[derive(Clone, Copy, PartialEq, Debug)]
enum Event {
    /// The relay leaves, and a spare takes its place.
    Swap,
    /// The relay only leaves the sink's range, and the spare can step in between them.
    Drift,
}

/// A run for each protocol, with or without salvage.
fn runs<const N: usize>(mac: &Mac, ip: u8, event: Event, seed: u32, each: [(&str, bool); N]) -> [Outcome; N] {
    match mac.set_up {
        Inet(section, _) => {
            let desk = field();
            let protocols = each.map(|run| format!("{:?}", run.0)).join(",");
            let salvages = each.map(|run| run.1.to_string()).join(",");
            let own = format!(
                "seed-set = {seed}\n**.routing.protocol = ${{each={protocols}}}\n**.routing.salvage = ${{salvage={salvages} ! each}}\n"
            );
            desk.write(
                "run.ini",
                format!("include macs.ini\n[Config Run]\nextends = {section}, Ipv{ip}, {event:?}\n{own}"),
            );
            Run::each(&desk.path(""), &format!("{} -f run.ini -c Run", inet_options("."))).map(|run| {
                Outcome {
                    sent: (0..4).map(|app| run.sum(&format!("host[0].app[{app}] packetSent:count"))).sum(),
                    received: run.get("host[2].app[0] packetReceived:count"),
                    discoveries: run.sum("discoveryStarted:count"),
                    warnings: run.warnings(),
                }
            })
        }
        Ns3(options, shape) => each.map(|(protocol, salvage)| {
            let routing = if ip == 6 { "--ipv6 --ns3::DymokitRouting6" } else { "--ns3::DymokitRouting" };
            let set_up = if event == Event::Drift { "--setUp=drift" } else { "" };
            let swap = Swap::run(&format!(
                "{options} {routing}::Salvage={salvage} --protocol={protocol} {set_up} --RngRun={}",
                seed + 1
            ));
            assert!(shape.is_none_or(|shape| swap.count(shape) > 0.0), "no {shape:?}: {}", swap.0);
            Outcome {
                sent: swap.count("sent"),
                received: swap.count("received_before") + swap.count("received_after"),
                discoveries: swap.count("DiscoveryStarted"),
                warnings: warnings(&swap.0),
            }
        }),
    }
}

fn check(mac: &Mac, ip: u8) {
    let mut faults = Vec::new();
    let mut expect = |holds: bool, what: &str, outcome: &Outcome| {
        if !holds {
            faults.push(format!("{what}: {outcome:?}"));
        }
    };
    // Of 112 packets or bursts, a reported break may cost 4, and one that probes find 24.
    let share = if mac.reports_breaks == Yes && !mac.collides { 108.0 / 112.0 } else { 88.0 / 112.0 };
    let each = [
        ("dymo", false),
        ("aodv", false),
        ("dymo+support+shortcut", false),
        ("dymo+robust", false),
        ("dymo", true),
    ];
    let [swaps @ .., salvaged] = runs(mac, ip, Event::Swap, 0, each);
    for ((protocol, _), swap) in each.into_iter().zip(swaps) {
        expect(swap.sent >= 112.0 && swap.received >= share * swap.sent, protocol, &swap);
        expect(swap.warnings.contains("probed") == (mac.reports_breaks == Warned), "probes", &swap);
    }

    let warned = salvaged.warnings.contains("`salvage` does nothing");
    let whole = salvaged.received >= if mac.collides { share * salvaged.sent } else { salvaged.sent };
    expect(if mac.reports_breaks == Yes { whole && !warned } else { warned }, "salvage", &salvaged);

    // The handshake's frames may collide with the failing ones, so it must work for two of three seeds.
    let drift = |seed| {
        let [run] = runs(mac, ip, Event::Drift, seed, [("dymo+support", false)]);
        run
    };
    let supported = drift(0);
    let warned = supported.warnings.contains("`support`");
    let mended =
        supported.discoveries == 1.0 || (!warned && [1, 2].map(|seed| drift(seed).discoveries) == [1.0; 2]);
    expect(supported.received >= share * supported.sent, "drift", &supported);
    expect(if mac.support == Yes { mended && !warned } else { warned }, "support", &supported);
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
