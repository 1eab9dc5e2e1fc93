//! Every key that a scenario may have. The reader takes no other, and `dymokit reference keys` prints these tables.

/// The keys of one table of a scenario.
pub struct Table {
    /// Which table it is.
    pub heading: &'static str,
    /// Each key's name, default and meaning.
    pub keys: &'static [[&'static str; 3]],
}

/// All tables, in the order in which they are printed.
pub const ALL: &[Table] = &[
    STUDY, RUNS, WORLD, CASE, SIZE, SEEDS_AT, RADIO, NODE, MODEL, FLEET, ADDED, LINEAR, WAYPOINT, FREEWAY,
    FLIGHT, GRID, TRACE, FLOW, EVENT, ENERGY, GROUP, CLAIM, CHART,
];

pub(super) fn names(tables: &[Table]) -> Vec<&'static str> {
    tables.iter().flat_map(|table| table.keys).map(|key| key[0]).collect()
}

#[rustfmt::skip]
pub(super) const STUDY: Table = Table {
    heading: "The study",
    keys: &[
        ["format", "1", "The version of this format"],
        ["name", "needed", "Names the results' folder"],
        ["title", "the name", "The report's heading"],
        ["about", "", "A paragraph for the report"],
        ["extension", "", "The folder of an extension of your own, or a list of folders. Its code is run"],
        ["table", "a usual set", "The metrics of the printed table"],
        ["capacity", "", "A swept key whose values are rates. The report then gives `capacity_kbps`: the rate at which `pdr_timely` falls below 90%"],
        ["size", "", "`[size.NAME]` changes keys when `--size NAME` is given"],
        ["case", "", "Each `[[case]]` is the study once more, with some keys changed"],
        ["claim", "", "Each `[[claim]]` is a statement that the runs judge"],
        ["chart", "", "Each `[[chart]]` is a figure of the report"],
    ],
};

#[rustfmt::skip]
pub(super) const RUNS: Table = Table {
    heading: "The runs. A case or a size may change these",
    keys: &[
        ["seeds", "1", "How many seeds to run"],
        ["first_seed", "1", "The first of those seeds"],
        ["seeds_at", "", "Each `[[seeds_at]]` gives some points other seeds"],
        ["episodes", "", "How many runs each seed makes in a row, on fresh movement and traffic. Each begins with the files that the one before has written"],
        ["set_aside", "1", "How many of the last episodes are judged. Each of them begins with what the last one before them has written"],
        ["protocols", "needed", "Protocols, baselines and variants"],
        ["budget", "`\"1h\"`", "The most CPU time of one run"],
        ["sweep", "", "Lists of values. `\"$name\"` stands for each value of `name` in turn"],
        ["define", "", "Single values. `\"$name\"` stands for the value of `name`"],
    ],
};

#[rustfmt::skip]
pub(super) const WORLD: Table = Table {
    heading: "The network. A case or a size may change these, and `$name` may stand in them",
    keys: &[
        ["duration", "needed", "The simulated time"],
        ["deadline", "`\"100ms\"`", "A packet that arrives within this time counts in `pdr_timely`"],
        ["sample", "", "The interval of `timeline.csv`, like `\"1s\"`"],
        ["arp", "`\"prefilled\"`", "With `\"real\"`, nodes find MAC addresses by ARP"],
        ["range_filter", "`true`", "Keeps each frame from the radios out of its reach, which saves time"],
        ["print_routes", "`false`", "Prints the route tables at the end of the first seed"],
        ["parameters", "", "Parameters for every protocol. A baseline gets those that it has too"],
        ["variant", "", "`[variant.NAME]` is a `protocol` with parameters beside it, to list in `protocols`"],
        ["radio", "needed", "Each `[radio.NAME]` is a kind of radio, on a channel of its own"],
        ["node", "", "Each `[[node]]` is a node with a name"],
        ["mobility", "", "Moves the named nodes, and adds more"],
        ["flow", "", "Each `[[flow]]` is traffic"],
        ["event", "", "Each `[[event]]` happens to one node"],
        ["energy", "", "Turns on the simulator's model of the radios' energy"],
        ["group", "", "Each `[[group]]` gives some nodes another protocol"],
    ],
};

#[rustfmt::skip]
pub(super) const CASE: Table = Table {
    heading: "`[[case]]`",
    keys: &[
        ["name", "needed", "Names the case in claims and results"],
        ["size", "", "Changes to the study's sizes, for this case"],
    ],
};

#[rustfmt::skip]
pub(super) const SIZE: Table = Table {
    heading: "`[size.NAME]`",
    keys: &[
        ["skip", "`false`", "Within a case: leaves the case out at this size"],
    ],
};

#[rustfmt::skip]
pub(super) const SEEDS_AT: Table = Table {
    heading: "`[[seeds_at]]`",
    keys: &[
        ["of", "needed", "The points, chosen as in a claim. If several tables choose a point, the last one counts"],
        ["seeds", "the case's", "How many seeds to run there"],
        ["first_seed", "the case's", "The first of those seeds"],
    ],
};

#[rustfmt::skip]
pub(super) const RADIO: Table = Table {
    heading: "`[radio.NAME]`",
    keys: &[
        ["standard", "needed", "802.11a, b, g or p. Two radios with one standard are one technology"],
        ["bitrate", "needed", "The rate of data frames"],
        ["range", "needed, or `power`", "Where half of the data frames arrive, without fading. The transmit power follows from it"],
        ["propagation", "`\"disk\"`", "Or `free-space`, `two-ray` or `log-distance`."],
        ["broadcast_rate", "`bitrate` on a disk, else the standard's lowest", "The rate of broadcasts and RTS frames"],
        ["rts_threshold", "none", "Longer frames are preceded by RTS and CTS. `\"0B\"` means all frames"],
        ["frame_loss", "`\"0%\"`", "The share of frames that each receiver misses, at any distance"],
        ["queue", "100", "How many frames the MAC's queue holds"],
        ["control_first", "`false`", "Routing messages go ahead of the data in that queue"],
        ["exponent", "3", "Of `log-distance`, which is free space for the first metre"],
        ["shadowing", "`\"0dB\"`", "Not on a disk: the standard deviation of log-normal shadowing, drawn anew for each frame and receiver"],
        ["nakagami", "0, for none", "Not on a disk: the shape m of Nakagami fading, from 0.5. With 1 it is Rayleigh fading"],
        ["power", "", "Not on a disk: in dBm, mW or W, in place of `range`"],
        ["sensitivity", "4 dB above the noise", "Not on a disk: the weakest frame that a receiver locks on to"],
        ["sense_range", "as far as a frame is received", "Not on a disk: how far a transmission makes the channel busy"],
        ["interference_range", "down to 7 dB below the noise", "Not on a disk: how far a transmission disturbs others"],
        ["capture", "none", "Not on a disk: by how many dB a frame must be above the frames that overlap it"],
    ],
};

#[rustfmt::skip]
pub(super) const NODE: Table = Table {
    heading: "`[[node]]`",
    keys: &[
        ["name", "needed", "Names the node in flows and events"],
        ["at", "needed, except under random waypoint", "`[x, y]` in metres, at a height of 0"],
        ["radios", "the only radio", "The names of its radios"],
        ["still", "`false`", "The node does not follow `[mobility]`"],
        ["off", "`false`", "The node starts switched off"],
        ["battery", "that of `[energy]`", "Such as `\"50J\"`, or `\"none\"`"],
        ["protocol", "the run's", "Its own protocol. A name like `+blackhole` is added to the run's"],
        ["parameters", "", "Its own parameters"],
    ],
};

#[rustfmt::skip]
pub(super) const MODEL: Table = Table {
    heading: "`[mobility]` with a model",
    keys: &[
        ["model", "needed, or `trace`", "`linear`, `random-waypoint`, `freeway`, `gauss-markov` or `grid`"],
    ],
};

#[rustfmt::skip]
pub(super) const FLEET: Table = Table {
    heading: "`[mobility]`, any model but `linear`",
    keys: &[
        ["nodes", "0", "How many nodes to add. They are named `\"0\"`, `\"1\"` and so on"],
    ],
};

#[rustfmt::skip]
pub(super) const ADDED: Table = Table {
    heading: "`[mobility]`, for the nodes that a model or a file adds",
    keys: &[
        ["multi_radio", "`\"100%\"`", "The share that has every radio. The others have one each: two nodes get the first radio, the next two the second, and so on"],
    ],
};

#[rustfmt::skip]
pub(super) const LINEAR: Table = Table {
    heading: "`model = \"linear\"`",
    keys: &[
        ["speed", "needed", "The speed of every named node"],
        ["heading", "0", "Their direction, in degrees from the x axis"],
    ],
};

#[rustfmt::skip]
pub(super) const WAYPOINT: Table = Table {
    heading: "`model = \"random-waypoint\"`",
    keys: &[
        ["field", "needed", "`[width, height]` in metres"],
        ["speed", "needed", "One speed, or `[slowest, fastest]`"],
        ["pause", "`\"0s\"`", "The wait at each waypoint"],
    ],
};

#[rustfmt::skip]
pub(super) const FREEWAY: Table = Table {
    heading: "`model = \"freeway\"`",
    keys: &[
        ["length", "needed", "The road's length"],
        ["lanes", "2", "Lanes in each direction"],
        ["speed", "needed", "One speed, or `[slowest, fastest]`"],
        ["speed_interval", "", "With one `speed`: how much slower than that a vehicle may drive"],
        ["acceleration", "`\"2.5m/s2\"`", "The most that a speed changes in a second"],
        ["safety_distance", "`\"40m\"`", "Within this distance, a vehicle is no faster than the one ahead"],
    ],
};

#[rustfmt::skip]
pub(super) const FLIGHT: Table = Table {
    heading: "`model = \"gauss-markov\"`",
    keys: &[
        ["field", "needed", "`[width, height]` in metres"],
        ["altitude", "needed", "One altitude, or `[lowest, highest]`"],
        ["speed", "needed", "The mean speed"],
        ["alpha", "0.85", "The share of its last speed and direction that a node keeps each second"],
        ["speed_deviation", "a tenth of `speed`", "The standard deviation of the speed"],
        ["heading_deviation", "25", "The standard deviation of the heading, in degrees"],
        ["pitch_deviation", "5", "The standard deviation of the pitch, in degrees"],
    ],
};

#[rustfmt::skip]
pub(super) const GRID: Table = Table {
    heading: "`model = \"grid\"`",
    keys: &[
        ["columns", "needed", "Nodes in each row. Nobody moves"],
        ["spacing", "needed", "The distance between rows, and between columns"],
    ],
};

#[rustfmt::skip]
pub(super) const TRACE: Table = Table {
    heading: "`[mobility]` with a file",
    keys: &[
        ["trace", "needed", "A movement file"],
        ["start", "`\"0s\"`", "The time in the file at which the run begins. In a file of dates or Unix times, it counts from the earliest, or is a Unix time such as `\"1700000000s\"`"],
        ["columns", "by their headings", "For a table, the headings of its `time`, `node`, `x` and `y` or `lon` and `lat`, and `z`"],
        ["time_unit", "from the content", "For a table, `\"s\"`, `\"ms\"`, `\"us\"` or `\"ns\"`"],
        ["take", "`\"all\"`", "Or only SUMO's `\"vehicles\"` or `\"persons\"`"],
        ["units", "from the content", "`\"metres\"` or `\"degrees\"`"],
        ["always_on", "`false`", "Every node of the file is on for the whole run"],
    ],
};

#[rustfmt::skip]
pub(super) const FLOW: Table = Table {
    heading: "`[[flow]]`",
    keys: &[
        ["from", "needed, or `count`", "The sender"],
        ["to", "needed, or `count`", "The receiver"],
        ["count", "", "Makes N flows and picks their ends. With 60 nodes, `count = 3` gives 0 to 30, 1 to 31 and 2 to 32. With `from`, all start at that node"],
        ["pairs", "`\"fixed\"`", "With `\"random\"`, each seed draws the ends of those flows"],
        ["spread", "one interval", "The time over which their starts are spread"],
        ["size", "needed", "The payload of a packet"],
        ["interval", "needed for UDP", "The time between packets. TCP without it sends all that it can"],
        ["rate", "", "In place of `interval`: each flow's payload in bits a second, like `\"400kbps\"`"],
        ["pattern", "`\"constant\"`", "Or `\"poisson\"`, where `interval` is the mean, or `\"on-off\"`"],
        ["on", "needed for `on-off`", "The mean length of a burst. Lengths are exponential"],
        ["off", "needed for `on-off`", "The mean length of a pause"],
        ["start", "`\"0s\"`", "When the flow begins"],
        ["stop", "the end of the run", "No packet is sent at or after this time"],
        ["transport", "`\"udp\"`", "Or `\"tcp\"`"],
        ["file", "", "A traffic file from ns-2's `cbrgen.tcl`, in place of all other keys but `stop`"],
    ],
};

#[rustfmt::skip]
pub(super) const EVENT: Table = Table {
    heading: "`[[event]]`",
    keys: &[
        ["at", "needed", "When it happens"],
        ["node", "needed", "The node that it happens to"],
        ["do", "needed", "`crash`, `shutdown`, `start` or `move`. ns-3 does not tell a shutdown from a crash"],
        ["to", "needed for `move`", "`[x, y]`, where the node stands still from then on"],
    ],
};

#[rustfmt::skip]
pub(super) const ENERGY: Table = Table {
    heading: "`[energy]`",
    keys: &[
        ["transmit", "`\"1.14W\"`", "What a radio draws while it sends"],
        ["receive", "`\"0.939W\"`", "What it draws while it receives a frame, whoever that is for"],
        ["idle", "`\"0.819W\"`", "What it draws at all other times while it is on. It must be above 0, if only `\"0.001mW\"`"],
        ["battery", "`\"none\"`", "Each node's battery, in J or Wh. A node dies when its battery is empty"],
    ],
};

#[rustfmt::skip]
pub(super) const GROUP: Table = Table {
    heading: "`[[group]]`",
    keys: &[
        ["name", "its protocol", "What `nodes.csv` and charts call it"],
        ["share", "needed, or `nodes`", "This share of all nodes. They are evenly spaced among the nodes that are no flow's fixed end"],
        ["nodes", "", "The names of the nodes"],
        ["protocol", "the run's", "Their protocol. A name like `+blackhole` is added to the run's"],
        ["parameters", "", "Their parameters"],
    ],
};

#[rustfmt::skip]
pub(super) const CLAIM: Table = Table {
    heading: "`[[claim]]`",
    keys: &[
        ["text", "needed", "The claim, in words"],
        ["paper", "", "The paper's figure, to show beside ours"],
        ["metric", "needed, or `route`", "A column"],
        ["route", "", "The technologies that the first flow must cross, such as `\"802.11a then 802.11p\"`"],
        ["of", "needed", "Picks runs by `case`, `protocol` and swept keys. Each may be a list"],
        ["against", "", "How the runs to compare with differ from those of `of`"],
        ["minus", "", "Compares changes. From each side, the runs with these keys changed are subtracted first"],
        ["each", "", "Keys at every value of which the claim must hold. Other open keys are averaged over"],
        ["compare", "`\"ratio\"`", "The ratio of the two means, or their `\"difference\"`"],
        ["above", "", "The value must be greater than this"],
        ["at_least", "", "The value must be this or greater"],
        ["below", "", "The value must be less than this"],
        ["at_most", "", "The value must be this or less"],
        ["shared", "`false`", "Compares a delay over only the packets that both sides deliver"],
    ],
};

#[rustfmt::skip]
pub(super) const CHART: Table = Table {
    heading: "`[[chart]]`",
    keys: &[
        ["title", "needed", "Its heading, and its files' name"],
        ["metric", "needed", "A column"],
        ["x", "each point", "`\"case\"`, for bars, or a swept key, for lines. Or `time`, `percentile` (of `delay_ms`), `group` or `episode`"],
        ["of", "all runs", "Picks runs, as in a claim. Keys left open are averaged over"],
        ["paper", "", "The paper's numbers: a list of `{ x, protocol, value }`"],
        ["log", "`false`", "A logarithmic axis"],
        ["x_label", "the key", "The title of the x axis"],
    ],
};
