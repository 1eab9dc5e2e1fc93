//! Movement from files and from models, against positions worked out by hand.

use dymokit_lab::movement::trace::{self, Vehicle};
use dymokit_lab::movement::{Model, Movement, Track};
use std::io::Write;

fn read(text: impl AsRef<[u8]>) -> Vec<Vehicle> {
    trace::read_from(text.as_ref()).unwrap()
}

fn places<const N: usize>(track: &Track, times: [f64; N]) -> [(f64, f64); N] {
    times.map(|time| track.at(time).0).map(|place| (place.x, place.y))
}

const NS2: &str = "\
# a comment
$node_(3) set X_ 10
$node_(3)   set  Y_ 20;
$ns_ at 1.0 \"$node_(3) setdest 40 60 10\" ;
$ns_ at 3.5 \"$node_(3) setdest 0 0 0\"
$ns_ at 5 \"$node_(3) setdest 25 40 7\"
$ns_ at 6 \"$node_(3) setdest 25 50 5\"
$ns_ at 20 \"$node_(3) set X_ 100\"
";
const BONNMOTION: &str = "0 0 0 10 100 0 10 100 0 20 100 50\n5 7 7\n";
const FCD: &str = "\
<?xml version=\"1.0\"?>
<fcd-export>
<timestep time=\"0\"><vehicle id=\"a &amp; b\" x=\"0\" y=\"0\"/></timestep>
<timestep time=\"1\"><vehicle id=\"a &amp; b\" x=\"10\" y=\"0\"/><vehicle id=\"é\" x=\"5\" y=\"5\"/></timestep>
<timestep time=\"2\"><vehicle id=\"é\" x=\"5\" y=\"25\"/></timestep>
<timestep time=\"3\"><vehicle id=\"a &amp; b\" x=\"90\" y=\"0\"/></timestep>
</fcd-export>
";

#[test]
fn fault_24_ns_2_with_empty_tokens_semicolons_zero_speed_a_null_move_and_an_early_end() {
    let [vehicle] = &read(NS2)[..] else { panic!() };
    assert_eq!(vehicle.name, "3");
    let expected =
        [(10.0, 20.0), (16.0, 28.0), (25.0, 40.0), (25.0, 40.0), (25.0, 45.0), (25.0, 50.0), (100.0, 50.0)];
    assert_eq!(places(&vehicle.track, [0.5, 2.0, 4.0, 5.5, 7.0, 19.0, 999.0]), expected);
}

#[test]
fn bonnmotion_has_a_node_on_each_line() {
    let [first, second] = &read(BONNMOTION)[..] else { panic!() };
    assert_eq!(places(&first.track, [5.0, 15.0, 99.0]), [(50.0, 0.0), (100.0, 25.0), (100.0, 50.0)]);
    assert_eq!((second.name.as_str(), places(&second.track, [0.0, 9.0])), ("1", [(7.0, 7.0); 2]));
}

#[test]
fn a_sumo_vehicle_is_there_in_the_steps_that_list_it() {
    let [first, second] = &read(FCD)[..] else { panic!() };
    assert_eq!(
        (first.name.as_str(), &first.presence[..]),
        ("a & b", &[(0.0, true), (2.0, false), (3.0, true)][..])
    );
    assert_eq!(second.presence, [(1.0, true), (3.0, false)]);
    assert_eq!(places(&first.track, [0.5, 2.5, 3.0]), [(5.0, 0.0), (10.0, 0.0), (90.0, 0.0)]);
    assert_eq!(places(&second.track, [1.5]), [(5.0, 15.0)]);
}

#[test]
fn a_file_as_people_save_it_gives_the_clean_file_s_movement() {
    for clean in [NS2, BONNMOTION, FCD] {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        gzip.write_all(clean.as_bytes()).unwrap();
        let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{clean}").encode_utf16().flat_map(to_bytes).collect()
        };
        let saved: [Vec<u8>; 8] = [
            gzip.finish().unwrap(),
            format!("\u{feff}{clean}").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
            clean.replace('\n', "\r\n").into(),
            clean.replace('\n', "\r").into(),
            format!("\n{}", clean.replace('\n', " \n\n\t")).into(),
            clean.trim_end().into(),
        ];
        saved.iter().for_each(|bytes| assert_eq!(read(bytes), read(clean), "{bytes:?}"));
    }
    assert_eq!(read(NS2.to_uppercase().replace(' ', "\t")), read(NS2));
}

#[test]
fn fault_24_a_bad_line_is_named_by_its_number() {
    let mistakes = [
        (NS2.replace("40 60", "40,5 60"), 4, "not `40,5`"),
        (NS2.replace("25 50 5", "25 50"), 7, "setdest X Y SPEED"),
        (NS2.replace("40 7", "40 -7"), 6, "negative"),
        (BONNMOTION.replace("7 7", "7"), 2, "multiple of 3"),
        (BONNMOTION.replace("20 100", "2 100"), 1, "time goes back"),
        (FCD.replace("y=\"25\"", ""), 5, "has no `y`"),
        (FCD.replace("</fcd-export>\n", ""), 7, "ends early"),
        (FCD.replace("fcd-export", "routes"), 2, "--fcd-output"),
        ("0 0 0\n".repeat(20_001), 20_001, "limit"),
    ];
    for (text, line, words) in mistakes {
        let (at, problem) = trace::read_from(text.as_bytes()).unwrap_err();
        assert!(at == Some(line) && problem.contains(words), "{at:?}: {problem}");
    }
}

fn tracks(model: &str, seed: u64, duration: f64, count: usize) -> Vec<Track> {
    let parsed: Model = model.parse().unwrap();
    assert_eq!(parsed.to_string(), model);
    let movement = Movement::new(parsed, seed, duration).unwrap();
    (0..count).map(|member| movement.track(member, None).unwrap()).collect()
}

#[test]
fn random_waypoint_keeps_to_its_field_and_speeds_and_a_longer_run_only_adds() {
    let model = "random-waypoint width=300 height=100 minSpeed=2 maxSpeed=9 pause=1";
    for (short, long) in tracks(model, 1, 100.0, 10).iter().zip(tracks(model, 1, 500.0, 20)) {
        assert!(long.waypoints().starts_with(short.waypoints()));
        for (place, velocity) in (0..500).map(|time| long.at(time.into())) {
            let speed = velocity.x.hypot(velocity.y);
            assert!(
                (0.0..=300.0).contains(&place.x)
                    && (0.0..=100.0).contains(&place.y)
                    && (speed == 0.0 || (2.0..=9.0).contains(&speed))
            );
        }
    }
    assert_ne!(tracks(model, 1, 100.0, 1), tracks(model, 2, 100.0, 1));
}

#[test]
fn on_the_freeway_each_keeps_its_lane_and_none_is_faster_than_one_close_ahead() {
    for seed in 0..5 {
        let fleet = tracks(
            "freeway nodes=80 length=1000 lanes=2 minSpeed=15 maxSpeed=35 acceleration=2.5 safetyDistance=40",
            seed,
            100.0,
            80,
        );
        let mut close = 0;
        for second in (0..99).map(f64::from) {
            let states: Vec<_> = fleet.iter().map(|track| track.at(second)).collect();
            for (track, (place, velocity)) in fleet.iter().zip(&states) {
                let (direction, speed) = (if place.y < 10.0 { 1.0 } else { -1.0 }, velocity.x.abs());
                assert!(place.y == track.at(0.0).0.y && (14.999..35.001).contains(&(velocity.x * direction)));
                assert!(track.at(second + 1.0).1.x.abs() < speed + 2.501);
                let ahead = states.iter().filter(|other| {
                    other.0.y == place.y
                        && (1e-9..40.0).contains(&((other.0.x - place.x) * direction).rem_euclid(1000.0))
                });
                close += ahead.inspect(|other| assert!(speed < other.1.x.abs() + 1e-6)).count();
            }
        }
        assert!(close > 1000);
    }
}

#[test]
fn drones_stay_in_their_space_and_keep_their_mean_speed() {
    let text = "gauss-markov width=2000 height=1000 minAltitude=50 maxAltitude=150 speed=20";
    let track = |text: &str, seconds| Movement::from_text(text, 1, seconds).unwrap().track(3, None).unwrap();
    let way = track(text, 5000.0);
    let places = Vec::from_iter(way.waypoints().iter().map(|waypoint| waypoint.position));
    let span = |of: fn(&dymokit_core::Position) -> f64| {
        [f64::min, f64::max].map(|pick| (places.iter().map(of).reduce(pick).unwrap() / 50.0).round() * 50.0)
    };
    assert_eq!(
        [span(|at| at.x), span(|at| at.y), span(|at| at.z)],
        [[0.0, 2000.0], [0.0, 1000.0], [50.0, 150.0]]
    );

    let speeds = Vec::from_iter(places.windows(2).map(|leg| leg[0].distance(leg[1]) - 20.0));
    let product = |lag: usize| speeds.iter().zip(&speeds[lag..]).map(|(a, b)| a * b).sum::<f64>() / 5000.0;
    assert!((speeds.iter().sum::<f64>() / 5000.0).abs() < 0.3);
    assert!((product(0).sqrt() - 2.0).abs() < 0.15 && (product(1) / product(0) - 0.85).abs() < 0.03);
    assert_eq!(track(text, 10.0).waypoints(), &way.waypoints()[..11]);
    assert!(
        Movement::from_text(&format!("{text} alpha=2"), 1, 10.0).unwrap_err().to_string().contains("alpha")
    );
}
