//! Movement files as users bring them: tables, degrees, persons, heights, and a window of a long file.

use dymokit_lab::movement::trace::{self, Kind, Trace, Units, Vehicle, Window};

fn window(start: f64) -> Window {
    let mut window = Window::default();
    window.start = start;
    window
}

fn take(window: &Window, text: &str) -> Trace {
    window.read_from(text.as_bytes(), 10.0).unwrap()
}

fn read(text: &str) -> Vec<Vehicle> {
    take(&window(0.0), text).vehicles
}

fn problem(text: &str) -> String {
    window(0.0).read_from(text.as_bytes(), 10.0).unwrap_err().1
}

fn names(vehicles: &[Vehicle]) -> Vec<&str> {
    vehicles.iter().map(|vehicle| vehicle.name.as_str()).collect()
}

fn place(vehicle: &Vehicle, time: f64) -> [f64; 3] {
    let place = vehicle.track.at(time).0;
    [place.x, place.y, place.z]
}

fn apart(vehicles: &[Vehicle], time: f64) -> f64 {
    vehicles[0].track.at(time).0.distance(vehicles[1].track.at(time).0).round()
}

/// SUMO's XML, with the elements that `step` gives for each of these times.
fn fcd(times: impl IntoIterator<Item = u32>, step: impl Fn(f64) -> String) -> String {
    let steps =
        times.into_iter().map(|time| format!("<timestep time='{time}'>{}</timestep>\n", step(time.into())));
    format!("<fcd-export>\n{}</fcd-export>\n", steps.collect::<String>())
}

#[test]
fn a_car_and_a_person_with_one_id_stay_apart_and_either_kind_can_be_taken() {
    let text = fcd([0, 5], |_| {
        "<person id='0' x='2000' y='0'/><vehicle id='0' x='0' y='0'/><person id='eve' x='9' y='0'/>".into()
    });
    let all = read(&text);
    assert_eq!((names(&all), apart(&all, 2.0)), (vec!["person 0", "0", "eve"], 2000.0));
    for (kind, expected) in [(Kind::Vehicle, &["0"][..]), (Kind::Person, &["0", "eve"])] {
        let mut only = window(0.0);
        only.only = Some(kind);
        assert_eq!(names(&take(&only, &text).vehicles), expected);
    }
    assert!(problem(&text.replace("person", "vehicle")).contains("`0` is in two places at time 0"));
}

#[test]
fn degrees_are_known_by_any_one_sign_and_projected() {
    let cars = |east: f64, step: f64, more: &str| {
        fcd([0, 5, 10], |time| {
            let x = 13.0 + time * step;
            format!("<vehicle id='a' x='{x}' y='52' {more}/><vehicle id='b' x='{}' y='52' {more}/>", x + east)
        })
    };
    // At latitude 52, a degree of longitude is 68,678 m.
    assert_eq!(apart(&read(&cars(0.05, 0.0002, "")), 5.0), 3434.0, "by their small spread");
    assert!(apart(&read(&cars(5.0, 0.0002, "speed='13.7'")), 0.0) > 340e3, "by their speeds");
    let asked = format!("<!-- <fcd-output.geo value=\"1\"/> -->{}", cars(5.0, 0.0, ""));
    assert_eq!(take(&window(0.0), &asked).origin, Some([13.0, 52.0]));
    assert_eq!(apart(&read("time,id,lat,lon\n0,a,52,13\n0,b,52.01,13\n"), 0.0), 1113.0, "by their columns");

    // Metres that would fit the globe stay metres, even where SUMO was asked for degrees.
    let metres = format!("<!-- <fcd-output.geo value=\"true\"/> -->{}", cars(50.0, 2.0, "speed='2'"));
    assert_eq!(apart(&read(&metres), 5.0), 50.0);
    let mut told = window(0.0);
    told.units = Some(Units::Metres);
    assert_eq!(take(&told, &cars(0.05, 0.0002, "")).origin, None);
    assert!(problem("0 13.0 52.0\n0 13.05 52.0\n").contains("as if in degrees"));
    assert!(problem("time,id,lon,lat\n0,a,52,130\n").contains("latitudes from -90 to 90"));
}

#[test]
fn a_window_has_the_nodes_that_are_on_in_it_with_its_own_clock() {
    let text = fcd((100..200).step_by(4), |time| {
        let car = |id, from, until| {
            if (from..until).contains(&time) {
                format!("<vehicle id='{id}' x='{time}' y='0'/>")
            } else {
                String::new()
            }
        };
        car("gone", 100.0, 120.0)
            + &car("leaves", 100.0, 156.0)
            + &car("comes", 152.0, 190.0)
            + &car("late", 164.0, 200.0)
    });
    let Trace { vehicles, absent, span, .. } = take(&window(150.0), &text);
    assert_eq!(
        (names(&vehicles), absent, span),
        (vec!["leaves", "comes"], vec!["gone".into(), "late".into()], Some([100.0, 196.0]))
    );
    assert_eq!([&vehicles[0].presence[..], &vehicles[1].presence], [[(6.0, false)], [(2.0, true)]]);
    assert_eq!([place(&vehicles[0], 0.0)[0], place(&vehicles[1], 9.5)[0]], [150.0, 159.5]);
    assert!(vehicles[1].track.waypoints().len() < 6);
    assert!(
        problem(&text).contains("begins at 100 s and ends at 196 s: to begin there, set `start = \"100s\"`")
    );
    assert!(window(500.0).read_from(text.as_bytes(), 10.0).unwrap_err().1.contains("no node is on"));
}

#[test]
fn the_limit_on_nodes_is_on_those_in_the_run() {
    let crowd = |time: f64| -> String {
        (0..if time == 0.0 { 2 } else { 20_001 })
            .map(|id| format!("<vehicle id='{id}' x='{id}00' y='0'/>"))
            .collect()
    };
    let text = fcd([0, 20], crowd);
    assert_eq!(names(&read(&text)), ["0", "1"]);
    assert!(
        window(15.0)
            .read_from(text.as_bytes(), 10.0)
            .unwrap_err()
            .1
            .contains("over 20000 nodes are in the run")
    );
}

#[test]
fn ns_2_nodes_are_switched_and_climb() {
    let vehicles = read(
        "$node_(0) set Z_ 10\n$ns_ at 0 \"$node_(0) switch ON\"\n$ns_ at 0 \"$node_(0) setdest 0 30 50 5\"\n\
         $ns_ at 0 \"$node_(1) switch OFF\"\n$ns_ at 0.5 \"$node_(1) switch ON\"\n$ns_ at 5.25 \"$node_(1) switch OFF\"\n\
         $ns_ at 0 \"$node_(2) switch OFF\"\n$ns_ at 99 \"$node_(2) switch ON\"\n",
    );
    assert_eq!((names(&vehicles), place(&vehicles[0], 5.0)), (vec!["0", "1"], [0.0, 15.0, 30.0]));
    assert_eq!([&vehicles[0].presence[..], &vehicles[1].presence], [&[][..], &[(0.5, true), (5.25, false)]]);
}

const TABLE: &str = "time,id,x,y\n0,mast,0.5,7\n0,a,100,0\n4,a,140.5,0\n2,b,0,0\n9,b,70,0\n";

#[test]
fn in_a_table_a_node_is_on_from_its_first_row_to_its_last() {
    let [mast, a, b] = &read(TABLE)[..] else { panic!() };
    assert_eq!([&mast.presence[..], &a.presence, &b.presence], [&[][..], &[(4.0, false)], &[(2.0, true)]]);
    assert_eq!(
        [place(mast, 8.0), place(a, 2.0), place(b, 3.0)],
        [[0.5, 7.0, 0.0], [120.25, 0.0, 0.0], [10.0, 0.0, 0.0]]
    );
    let mut always = window(0.0);
    always.always_on = true;
    assert!(take(&always, TABLE).vehicles.iter().all(|vehicle| vehicle.presence.is_empty()));
}

#[test]
fn a_table_as_people_save_it_gives_the_clean_table_s_movement() {
    let quoted = TABLE.replace(',', "\",\"").replace('\n', "\"\n\"").replace('.', ",");
    let reordered =
        TABLE.lines().map(|row| row.split(',').rev().collect::<Vec<_>>().join(",") + ",note\n").collect();
    for text in [
        TABLE.replace(',', ";").replace('.', ","),
        TABLE.replace(',', "\t").replace('\n', "\r\n"),
        TABLE.replace(',', "   "),
        TABLE.replace(',', " , "),
        format!("\"{}", quoted.trim_end_matches('"')),
        format!("\u{feff}2024 field trial, run 3\n\nsep=,\n{TABLE},,,\n"),
        TABLE.replace("time,id,x,y", "# Time (s),Node ID,X [m],y_m"),
        TABLE.replace("2,b", "time,id,x,y\n2,b").trim_end().into(),
        reordered,
    ] {
        assert_eq!(read(&text), read(TABLE), "{text}");
    }
}

#[test]
fn sumo_s_table_gives_what_its_xml_does() {
    let xml = fcd([0, 1, 2, 3], |time| match time {
        0.0 | 1.0 => format!("<vehicle id='0' x='{}' y='1'/><person id='0' x='300' y='2'/>", time * 10.0),
        2.0 => String::new(),
        _ => "<vehicle id='0' x='90' y='1'/>".into(),
    });
    let table = "timestep_time;vehicle_angle;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n\
        0.00;90;0;0.00;1.00;;;\n0.00;;;;;0;300;2\n1.00;90;0;10.00;1.00;;;\n1.00;;;;;0;300;2\n2.00;;;;;;;\n3.00;90;0;90;1;;;\n";
    assert_eq!(read(table), read(&xml));

    // Newer versions give persons the vehicles' columns, and no lane.
    let rows = "0.00;0;0;1;90;car;a_0;\n0.00;0;300;2;90;walker;;a\n1.00;0;10;1;90;car;a_0;\n1.00;0;300;2;90;walker;;a\n\
        2.00;;;;;;;\n3.00;0;90;1;90;car;a_0;\n";
    let plain = "time;id;x;y;angle;type;lane;edge";
    for header in [plain.into(), format!("timestep_{}", plain.replace(';', ";vehicle_"))] {
        for only in [None, Some(Kind::Vehicle), Some(Kind::Person)] {
            let mut window = window(0.0);
            window.only = only;
            assert_eq!(take(&window, &format!("{header}\n{rows}")), take(&window, &xml));
            let without_lanes = window.read_from(
                format!("{header}\n{}", rows.replace("a_0", "").replace(";0;300", ";1;300")).as_bytes(),
                10.0,
            );
            assert_eq!(without_lanes.is_err_and(|error| error.1.contains("only its lane")), only.is_some());
        }
    }
}

/// Two nodes at 0 s and at 5 s. The earliest row is not the first.
fn log(header: &str, [early, late]: [&str; 2], settings: &str) -> Vec<Vehicle> {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rows = format!("{late},b,47.1,9.2\n{early},a,47.1,9.20066\n{late},a,47.1,9.201979");
    std::fs::write(&file, format!("{header}\n{rows}\n")).unwrap();
    let window: Window = format!("trace window {settings} file={}", file.path().display()).parse().unwrap();
    window.read(10.0).unwrap().vehicles
}

#[test]
fn a_log_with_dates_or_another_unit_of_time_gives_the_clean_log_s_movement() {
    let clean = |settings| log("time,id,lat,lon", ["0", "5"], settings);
    assert_eq!((apart(&clean(""), 0.0), apart(&clean(""), 5.0)), (50.0, 150.0));
    for (header, times, settings) in [
        ("timestamp,uid,lat,lng", ["1714550403", "1714550408"], ""),
        ("timestamp,uid,lat,lng", ["1714550403", "1714550408"], "start=1714550403"),
        ("timestamp,Taxi ID,lat,lng", ["1714550403000", "1714550408000"], ""),
        ("epoch,deviceId,lat,lng", ["1714550403000000", "1714550408000000"], ""),
        ("time,MMSI,LAT,LON", ["1714550403000000000", "1714550408000000000"], ""),
        ("datetime,drone_id,latitude,longitude", ["2024-05-01 23:59:58", "2024-05-02 00:00:03"], ""),
        ("t,trajectory_id,lat,lon", ["2024-05-01T10:00:03+02:00", "2024-05-01T08:00:08.000Z"], ""),
        ("t,id,lat,lon", ["2024-05-01 08:00:03 UTC", "2024-05-01 08:00:08 UTC"], ""),
        ("Time (ms),id,lat,lon", ["0", "5000"], ""),
        ("time,id,lat,lon", ["0", "5000000"], "timeUnit=us"),
        ("Zeit,Wagen Nr,Breite,Länge", ["0", "5"], "time=zeit node=wagen_nr lat=Breite lon=Länge"),
    ] {
        assert_eq!(log(header, times, settings), clean(""), "{header} {times:?}");
    }
    assert_eq!(log("time,id,lat,lon", ["1714550403", "1714550408"], "start=2"), clean("start=2"));
}

#[test]
fn the_user_s_word_settles_what_is_in_doubt() {
    let told = |settings: &str, text| {
        take(&format!("trace window {settings} file=x").parse().unwrap(), text).vehicles
    };
    assert_eq!(names(&told("node=vehicle", "id,time,vehicle,x,y\n1,0,a,1,2\n2,5,a,9,2\n")), ["a"]);
    assert_eq!(names(&told("node=", "time,x,y\n0,1,2\n5,9,2\n")), ["0"]);
    assert_eq!(place(&told("timeUnit=s", "time,id,x,y\n0,a,0,0\n5000,a,50,0\n")[0], 5.0), [0.05, 0.0, 0.0]);
}

#[test]
fn what_could_be_read_in_two_ways_is_refused_with_its_remedy() {
    let rows: String = (0..6).map(|time| format!("{time} 1 200 300 13 90\n")).collect();
    let both = "0 1 2 3 4 5 6 7 8 9 10 11\n";
    for (text, words) in [
        (rows.as_str(), "Give a table a header"),
        (both, "make `#2D` or `#3D` the first line"),
        ("0,a,1,2\n1,a,2,2\n", "needs a header that names its columns"),
        ("time (h),id,x,y\n0,a,1,2\n", "Give other names in `columns`"),
        ("time,id,lon,lat\n0,a,13,52\n5000,a,13.001,52\n", "may be milliseconds: set `time_unit`"),
        ("time,id,x,y\n20240501080003,a,1,2\n", "no Unix time of our age"),
        ("time,id,x,y\n1714550403,a,1,2\n1714550404000,a,1,2\n", "differs in its unit or zone"),
        (
            "time,id,x,y\n2024-05-01 08:00:03,a,1,2\n2024-05-01 08:00:04Z,a,1,2\n",
            "differs in its unit or zone",
        ),
        ("date,time,id,x,y\n1/5/24,0:00:01,a,1,2\n2/5/24,0:00:02,b,1,2\n", "the date changes"),
        ("id,time,vehicle,x,y\n1,0,a,1,2\n2,5,a,9,2\n", "`id` or `vehicle` could name the node"),
        ("id,time,plate,x,y\n1,0,a,1,2\n2,5,a,9,2\n", "`id` numbers the rows"),
        ("trip_id,time,taxi_id,x,y\n1,0,a,1,2\n", "`trip_id` or `taxi_id` could name the node"),
        ("time,plate,x,y\n0,a,1,2\n", "no column is known to name the node"),
        ("time,id,x,y\n0,a,1,5,2,5\n", "decimal comma needs quotation marks"),
        ("time;id;x;y\n0.5;a;1,200;2\n", "both points and commas"),
        ("time,id,x,y\n5,a,1,2\n4,a,1,9\n", "sort the rows by time"),
        ("time,id,x,y\n0,a,1,2\n1,a,1", "ends in the middle of a row"),
        ("time,id,x,y\n0,,1,2\n", "has no id"),
        ("time,id,x,y\n0,a,0,0\n0,b,\"1,200\",0\n", "decimals or thousands"),
        ("time;id;x;y\n0;a;990;0\n1;a;1.000;0\n", "decimals or thousands"),
        ("time,id,x,y\n8:00,a,1,2\n", "not `8:00`"),
        ("time,id,x,y\n2024-05-01,a,1,2\n", "is no date and time"),
        ("time,id,x,y,z\n0,a,1,2,520\n1,a,9,2,\n", "some positions have a height"),
        ("time,id,lon,lat\n0,a,13,\n", "`lat` must be a number"),
        ("time,id,lon,lat\n0,a,13,52\n0,b,0,0\n", "had no fix"),
        ("time,id,x,y\n0,a,13.001,52.0001\n0,b,13.05,52\n0,c,0,0\n", "had no fix"),
    ] {
        assert!(problem(text).contains(words), "{text}: {}", problem(text));
    }
    let at_four =
        |header: &str| place(&trace::read_from(format!("{header}\n{both}").as_bytes()).unwrap()[0], 4.0);
    assert_eq!([at_four("#2D"), at_four("#3D")], [[5.0, 6.0, 0.0], [5.0, 6.0, 7.0]]);
}

#[test]
fn a_window_s_text_reads_back_as_it_was() {
    let text = "trace window start=25200.5 length=60 take=persons units=degrees timeUnit=ms node= time=gps_clock alwaysOn file=my file=1.xml";
    assert_eq!(text.parse::<Window>().unwrap().to_string(), text);
    assert!(
        "trace window strat=5 file=x".parse::<Window>().unwrap_err().contains("has no setting `strat=5`")
    );
}

#[test]
fn a_phone_s_log_is_read_by_its_degrees_and_every_window_has_the_same_origin() {
    let log = "time,id,lat,lon,x,y,z\n0,a,52,13,0.1,0.2,9.8\n0,b,52.01,13,0.3,0.1,9.7\n\
        30,a,52.003,13,0,0,9.8\n30,b,52.013,13,0,0,9.8\n";
    let [early, late] = [0.0, 20.0].map(|start| take(&window(start), log));
    assert_eq!(
        (apart(&early.vehicles, 0.0), early.origin, late.origin),
        (1113.0, Some([13.0, 52.0]), Some([13.0, 52.0]))
    );
    assert_eq!(place(&late.vehicles[0], 0.0).map(f64::round), [0.0, 223.0, 0.0]);
    assert!(early.columns.unwrap().ends_with("positions from `lon` and `lat`, and no height"));
}

#[test]
fn odd_names_in_a_table_stay_nodes_of_their_own() {
    let table = "id,time,°C,x,y\n# à comment\n#7,0,0,0,0\nBüs,0,0,50,0\nBös,0,0,90,0\n";
    assert_eq!(names(&trace::read_from(table.as_bytes()).unwrap()), ["#7", "Büs", "Bös"]);
    // In Latin-1, a heading and a comment do no harm, but the two names could not be told apart.
    let latin = |text: &str| Vec::from_iter(text.chars().map(|letter| letter as u8));
    assert_eq!(names(&trace::read_from(&latin(table.split("Bü").next().unwrap())[..]).unwrap()), ["#7"]);
    let (line, problem) = trace::read_from(&latin(table)[..]).unwrap_err();
    assert!(line == Some(4) && problem.ends_with("save the file as UTF-8"), "{line:?}: {problem}");
}
