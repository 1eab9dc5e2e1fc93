//! What the command and the ns-3 driver in `cpp/ns3/driver` hand each other.

#[cxx::bridge(namespace = "dymokit::driver")]
pub mod ffi {
    struct Plan {
        seed: u32,
        duration_ns: i64,
        deadline_ns: i64,
        sample_ns: i64,
        real_arp: bool,
        range_filter: bool,
        report_nodes: bool,
        /// The start of the captures' names, or empty for none.
        pcap: String,
        /// The file for the meter's journal, or empty for none.
        journal: String,
        /// The watts that a radio draws. All are 0 if the run has no model of energy.
        transmit_watts: f64,
        receive_watts: f64,
        idle_watts: f64,
        radios: Vec<Radio>,
        members: Vec<Member>,
        flows: Vec<Flow>,
        events: Vec<Event>,
    }

    struct Radio {
        standard: String,
        /// The names of the `WifiMode` of data frames, and of broadcasts and RTS frames.
        mode: String,
        broadcast_mode: String,
        /// Negative for ns-3's default, which no frame here exceeds.
        rts_threshold: i64,
        queue: u32,
        control_first: bool,
        /// The fields of `DymokitBudget`.
        propagation: u32,
        range: f64,
        frequency: f64,
        exponent: f64,
        shadowing: f64,
        nakagami: f64,
        frame_loss: f64,
        /// Beyond this many metres its frames have no effect.
        reach: f64,
        /// A disk has none of these. Powers are in dBm.
        antenna_height: f64,
        power: f64,
        sensitivity: f64,
        sensing: f64,
        weakest_signal: f64,
        least_snr: f64,
        /// By how many dB a frame must be above any that overlaps it, or 0 to leave that to the error model.
        capture: f64,
        /// The signal-to-noise ratio at which the budget has half of the data frames arrive.
        data_snr: f64,
        noise_figure: f64,
    }

    struct Member {
        name: String,
        /// Indices of `Plan::radios`, rising.
        radios: Vec<u32>,
        movement: String,
        /// Which of the movement's nodes it is.
        index: usize,
        placed: bool,
        x: f64,
        y: f64,
        /// In joules, or 0 for one that never runs out.
        battery: f64,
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
        pattern: String,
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
        /// As JSON.
        details: String,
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
