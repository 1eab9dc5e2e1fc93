//! The times and the ends of flows, and ns-2's traffic files.

use dymokit_lab::traffic::{Gaps, Schedule, cbrgen, random_ends};
use std::time::Duration;

/// The gaps between 100,000 packets, in units of the interval.
fn gaps(pattern: &str) -> Vec<f64> {
    let times: Vec<_> =
        Schedule::new(pattern.parse().unwrap(), Duration::from_secs(1), 1, 0).take(100_001).collect();
    times.windows(2).map(|pair| (pair[1] - pair[0]).as_secs_f64()).collect()
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

#[test]
fn each_pattern_has_its_mean_and_its_variance() {
    // A pause of mean 6 comes once in three gaps on average, which adds 2 to the mean and 2 * 36 / 3 to the variance.
    for (pattern, expected) in [
        ("constant", [1.0, 0.0]),
        ("jittered", [1.0, 1.0 / 12.0]),
        ("poisson", [1.0, 1.0]),
        ("on-off on=3 off=6", [3.0, 24.0]),
    ] {
        let gaps = gaps(pattern);
        let middle = mean(gaps.iter().copied());
        let measured = [middle, mean(gaps.iter().map(|gap| (gap - middle).powi(2)))];
        for (measured, expected) in measured.into_iter().zip(expected) {
            assert!(
                (measured - expected).abs() <= 0.04 * expected,
                "{pattern}: {measured} is not {expected}"
            );
        }
    }
    assert_eq!(gaps("poisson packets=3").len(), 2);
}

#[test]
fn random_ends_are_two_nodes_and_every_pair_is_as_likely() {
    let mut counts = [[0; 3]; 3];
    for flow in 0..6000 {
        let [from, to] = random_ends(1, flow, 3, None).unwrap();
        counts[from][to] += 1;
    }
    for (index, count) in counts.as_flattened().iter().enumerate() {
        assert!(if index % 4 == 0 { *count == 0 } else { (900..1100).contains(count) }, "{counts:?}");
    }
    assert_eq!([random_ends(1, 0, 2, Some(1)), random_ends(1, 0, 1, None)], [Some([1, 0]), None]);
}

const FILE: &str = include_str!("../../fuzz/seeds/cbrgen");

#[test]
fn a_cbrgen_file_gives_its_connections_however_it_was_saved() {
    let clean = cbrgen::read(FILE.as_bytes()).unwrap();
    let facts = clean
        .iter()
        .map(|flow| (flow.from, flow.to, flow.size, flow.interval, flow.start, flow.pattern.gaps));
    assert_eq!(
        Vec::from_iter(facts),
        [
            (0, 3, 512.0, Some(0.25), 2.5, Gaps::Jittered),
            (2, 1, 125.0, Some(1.0), 6.5, Gaps::Constant),
            (1, 2, 512.0, None, 56.3, Gaps::Constant)
        ]
    );
    let wide: Vec<_> = format!("\u{feff}{FILE}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let padded = FILE.replace('\n', " \r\n\r\n\t");
    for bytes in
        [&wide, format!("\u{feff}{FILE}").as_bytes(), padded.as_bytes(), FILE.replace('\n', "\r").as_bytes()]
    {
        assert_eq!(cbrgen::read(bytes).unwrap(), clean);
    }
}

#[test]
fn a_rate_is_read_as_ns_2_reads_it() {
    let interval = |rate: &str| {
        let text = format!("{FILE}\n$cbr_(0) set rate_ {rate}\n");
        cbrgen::read(text.as_bytes()).ok().and_then(|flows| flows[0].interval)
    };
    for rate in ["4096", "4096B", "4.096k", "4.096kbps", "4.096Kbit/s", "0.512kB", "0.512KBps", "4.096e-3Mb"]
    {
        assert!((interval(rate).unwrap() - 1.0).abs() < 1e-12, "{rate}");
    }
    assert_eq!(interval("4,096kb"), None);
}

#[test]
fn a_cbrgen_file_that_is_cut_or_has_other_commands_is_refused() {
    let problem = |text: &str| cbrgen::read(text.as_bytes()).unwrap_err();
    assert_eq!(problem(&FILE[..FILE.find("$ns_ at 56").unwrap()]), (None, "`ftp_(2)` never starts".into()));
    assert_eq!(problem(&format!("{FILE}for {{set i 0}} {{$i < 3}} {{incr i}} {{")).0, Some(24));
    assert!(problem(&FILE.replace("window_", "ecn_")).1.contains("`ecn_` is not a setting"));
}
