//! The Freeway model: fixed lanes, a random acceleration each second, and no faster than the vehicle
//! ahead within the safety distance. A vehicle that leaves one end of the road enters at the other.

use super::{Freeway, Track};
use dymokit_core::Position;
use rand::RngExt;
use rand_pcg::Pcg64;

const LANE_WIDTH: f64 = 5.0;

struct Vehicle {
    member: usize,
    /// How far along its lane it is, in its own direction.
    along: f64,
    speed: f64,
}

pub(super) fn drive(road: &Freeway, duration: f64, rng: &mut Pcg64) -> Vec<Track> {
    let [slowest, fastest] = road.speed;
    let place = |lane: usize, along: f64| Position {
        x: if lane < road.lanes { along } else { road.length - along },
        y: lane as f64 * LANE_WIDTH,
        z: 0.0,
    };
    let mut lanes: Vec<Vec<Vehicle>> = (0..2 * road.lanes).map(|_| Vec::new()).collect();
    let mut tracks = Vec::new();
    for member in 0..road.nodes {
        let (lane, along) = (rng.random_range(0..lanes.len()), rng.random::<f64>() * road.length);
        lanes[lane].push(Vehicle {
            member,
            along,
            speed: slowest + (fastest - slowest) * rng.random::<f64>(),
        });
        tracks.push(Track::from(place(lane, along)));
    }

    for second in (0..duration.ceil() as u64).map(|second| second as f64) {
        for (lane, vehicles) in lanes.iter_mut().enumerate() {
            for vehicle in vehicles.iter_mut() {
                vehicle.speed = (vehicle.speed + road.acceleration * rng.random_range(-1.0..=1.0))
                    .clamp(slowest, fastest);
            }
            keep_distance(road, vehicles);
            for Vehicle { member, along, speed } in vehicles {
                let track = &mut tracks[*member];
                if *along + *speed > road.length {
                    let leaves = second + (road.length - *along) / *speed;
                    track.push(leaves, place(lane, road.length));
                    track.push(leaves, place(lane, 0.0));
                    *along -= road.length;
                }
                *along += *speed;
                track.push(second + 1.0, place(lane, *along));
            }
        }
    }
    tracks
}

/// From the front backwards, twice round, as the first vehicle follows the last one.
fn keep_distance(road: &Freeway, vehicles: &mut [Vehicle]) {
    vehicles.sort_by(|a, b| b.along.total_cmp(&a.along));
    let count = vehicles.len();
    for index in 0..2 * count {
        let (ahead, behind) = (index % count, (index + 1) % count);
        let gap = (vehicles[ahead].along - vehicles[behind].along).rem_euclid(road.length);
        // From further back it may close up, but not pass within the second.
        let lead = if gap <= road.safety_distance { 0.0 } else { gap / 2.0 };
        vehicles[behind].speed = vehicles[behind].speed.min(vehicles[ahead].speed + lead);
    }
}
