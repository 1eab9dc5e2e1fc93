//! Extensions whose answers steer a route, and those that learn across episodes.

use crate::rig::{Desk, RADIO, succeed};

trials! {
    (both python3): a_dear_relay_is_passed_by, rediscover_sends_a_request_for_an_expired_route_too,
        each_episode_begins_with_what_its_own_seed_has_learnt;
}

fn study(keys: &str, code: &str) -> Desk {
    let desk = Desk::with(format!("name = 'x'\nextension = '.'\n{RADIO}\n{keys}"));
    desk.write(
        "extension.py",
        format!("import os\nfrom dymokit import *\nclass Mine(Extension):\n    name = 'mine'{code}"),
    );
    desk
}

const ROW: &str = "mobility = { model = 'grid', nodes = 3, columns = 3, spacing = '200m' }\n\
    flow = { from = 0, to = 2, size = 64, interval = '100ms', start = '1s', stop = '2s' }";

/// S reaches M through one relay that costs 50, or through two that cost 1 each.
fn a_dear_relay_is_passed_by(sim: &str) {
    let desk = study(
        "duration = '4s'\nseeds = 4\nprotocols = ['dymo+mine', 'aodv+mine']\n\
         node = [{ name = 'S', at = [0, 100] }, { name = 'a', at = [100, -80] }, { name = 'b', at = [300, -80] }, \
         { name = 'dear', at = [200, 200], parameters = { minePrice = 50 } }, { name = 'M', at = [400, 100] }, { name = 'D', at = [600, 100] }]\n\
         flow = { from = 'S', to = 'D', size = 64, interval = '100ms', start = '1s', stop = '3.5s' }",
        "
    def __init__(self, setup):
        self.price = setup.parameter('minePrice', 1, 1, 100)
    def cost(self, node, sender, message):
        return self.price",
    );
    assert!(desk.run(sim, "").iter().all(|row| row.number("pdr") == 1.0));
    let nodes = desk.rows("out/nodes.csv");
    let relayed =
        Vec::from_iter(nodes.iter().filter(|row| row.0["node"] == "dear").map(|row| row.number("relayed")));
    assert!(relayed.len() == 8 && relayed.iter().filter(|&&count| count > 5.0).count() <= 1, "{relayed:?}");
}

/// The route is valid at 3 s, and has expired at 14 s.
fn rediscover_sends_a_request_for_an_expired_route_too(sim: &str) {
    let desk = study(
        &format!(
            "duration = '15s'\nprotocols = ['aodv+mine']\nsweep.at = [3, 14]\nparameters.mineAt = '$at'\n{ROW}"
        ),
        "
    def __init__(self, setup):
        self.at, self.sink = setup.parameter('mineAt', 1, 0, 100), None
        setup.statistic('requests')
    def started(self, node):
        node.set_timer(self.at, 0)
    def forward(self, node, packet, paths):
        self.sink = packet.destination if packet.own else None
        return Forward.USUAL
    def timeout(self, node, token):
        if self.sink:
            node.rediscover(self.sink)
    def sending(self, node, message):
        node.record('requests', message.own and message.kind == Kind.REQUEST and node.now() >= self.at)",
    );
    assert!(desk.run(sim, "").iter().all(|row| row.number("mine_requests_sum") == 1.0));
}

/// Each node counts the episodes in a file of its own.
fn each_episode_begins_with_what_its_own_seed_has_learnt(sim: &str) {
    let desk = study(
        &format!("duration = '3s'\nseeds = 2\nepisodes = 4\nset_aside = 2\nprotocols = ['dymo+mine']\n{ROW}"),
        "
    def __init__(self, setup):
        setup.statistic('before')
        setup.statistic('draw')
    def finished(self, node):
        name = str(node.address())
        node.record('before', os.path.getsize(name) if os.path.exists(name) else 0)
        node.record('draw', node.random())
        open(name, 'a').write('x')",
    );
    let column =
        |name: &str| Vec::from_iter(desk.rows("out/episodes.csv").iter().map(|row| row.number(name)));
    assert!(desk.run(sim, "").iter().all(|row| row.number("mine_before_mean") == 2.0));
    assert_eq!(column("mine_before_mean"), [0.0, 1.0, 2.0, 2.0].repeat(2));
    let draws = column("mine_draw_sum");
    assert!((1..8).all(|index| !draws[..index].contains(&draws[index])), "{draws:?}");
    assert!(desk.path("out/charts/Learning.svg").exists());
    assert!(desk.refusal("explain out --load-code").contains("an episode cannot be made again alone"));

    // The episodes that trained are not made again.
    let before = column("cpu_s");
    desk.write("study.toml", desk.read("study.toml").replace("episodes = 4", "episodes = 5"));
    let said = succeed(&mut desk.command(&format!("run . --out out --sim {sim} --seeds 1")));
    assert!(said.contains("3 to run, 2 finished before"), "{said}");
    assert_eq!(
        (&column("cpu_s")[..2], column("mine_before_mean")),
        (&before[..2], vec![0.0, 1.0, 2.0, 3.0, 3.0])
    );
}
