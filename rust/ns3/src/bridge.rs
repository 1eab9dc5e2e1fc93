//! What the command and the ns-3 driver in `cpp/ns3/driver` hand each other.

#[cxx::bridge(namespace = "dymokit::driver")]
pub mod ffi {
    struct Plan {
        seed: u32,
        duration_ns: i64,
        /// Whether every node runs dymokit.
        ours: bool,
        real_arp: bool,
        range_filter: bool,
        report_nodes: bool,
        /// The start of the captures' names, or empty for none.
        pcap: String,
        /// The file for the meter's journal, or empty for none.
        journal: String,
        radios: Vec<Radio>,
        members: Vec<Member>,
        flows: Vec<Flow>,
        events: Vec<Event>,
    }

    struct Radio {
        standard: String,
        /// The name of a `WifiMode`.
        mode: String,
        range: f64,
    }

    struct Member {
        /// Indices of `Plan::radios`, rising.
        radios: Vec<u32>,
        movement: String,
        /// Which of the movement's nodes it is.
        index: usize,
        placed: bool,
        x: f64,
        y: f64,
        protocol: String,
        attributes: Vec<Attribute>,
    }

    struct Attribute {
        name: String,
        value: String,
    }

    struct Flow {
        from: u32,
        to: u32,
        size: u32,
        tcp: bool,
        /// 0 for a bulk transfer.
        interval_ns: i64,
        start_ns: i64,
        stop_ns: i64,
    }

    enum Act {
        Stop,
        Start,
        Move,
    }

    struct Event {
        at_ns: i64,
        node: u32,
        act: Act,
        x: f64,
        y: f64,
    }

    struct Outcome {
        metrics: Vec<Metric>,
        way: String,
        nodes: Vec<NodeState>,
    }

    struct Metric {
        name: String,
        value: f64,
    }

    struct NodeState {
        x: f64,
        y: f64,
        routes: String,
    }

    unsafe extern "C++" {
        include!("driver.h");

        #[cxx_name = "Run"]
        fn run(plan: &Plan) -> Result<Outcome>;
    }
}
