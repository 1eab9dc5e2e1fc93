//! Whether positions are metres or degrees, and the projection of degrees onto a plane.

use super::{Units, Vehicle};
use dymokit_core::Position;

/// WGS 84's radius at the equator, and the square of its eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

/// This many metres from the origin, the plane shortens distances by 0.3%.
const FURTHEST: f64 = 500e3;

/// A town spans a fraction of a degree, and no radio network is as small as this many metres.
const WIDEST_IN_DEGREES: f64 = 3.0;
/// Within this many degrees of longitude 0 and latitude 0 there is only ocean.
const OCEAN: f64 = 4.0;

/// What a file says about its units, apart from the positions themselves.
#[derive(Default)]
pub(super) struct Evidence {
    /// By the names of its columns.
    pub declared: Option<Units>,
    /// SUMO was asked for degrees. It gives metres all the same if its network has no projection.
    pub asked_for_degrees: bool,
    /// The x and y of its first position. Degrees are projected from there, whatever part of the file a run takes.
    pub first: Option<[f64; 2]>,
    /// How far its nodes went by their positions, and how many metres by their speeds.
    pub moved: f64,
    pub driven: f64,
}

/// The corners of the area that some nodes move in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Area {
    /// The least x and y.
    pub low: [f64; 2],
    /// The greatest x and y.
    pub high: [f64; 2],
}

impl Area {
    /// The smallest that holds these places. `None` if there are none.
    pub fn around(places: impl IntoIterator<Item = Position>) -> Option<Self> {
        let points =
            places.into_iter().map(|place| Self { low: [place.x, place.y], high: [place.x, place.y] });
        points.reduce(|a, b| Self {
            low: [0, 1].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1].map(|axis| a.high[axis].max(b.high[axis])),
        })
    }

    pub(super) fn of(vehicles: &[Vehicle]) -> Option<Self> {
        Self::around(places(vehicles))
    }

    /// Its lengths along x and y.
    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    /// Whether x could be a longitude, and y a latitude.
    fn fits_the_globe(&self) -> bool {
        self.low[0] >= -180.0 && self.high[0] <= 180.0 && self.low[1] >= -90.0 && self.high[1] <= 90.0
    }
}

impl Evidence {
    pub fn units(&self, vehicles: &[Vehicle]) -> Units {
        if let Some(units) = self.declared {
            return units;
        }
        // A GPS logger writes 0, 0 while it has no fix.
        let fixes = || places(vehicles).filter(|place| place.x != 0.0 || place.y != 0.0);
        let Some(area) = Area::around(fixes()) else { return Units::Metres };
        // A degree is some 100 km, so speeds settle it wherever a node has moved.
        let by_speed = (self.driven > 10.0).then(|| self.moved / self.driven < 1e-3 && self.moved > 0.0);
        let [width, height] = area.size();
        let is_tiny = width.max(height) > 0.0 && width.max(height) < WIDEST_IN_DEGREES;
        let is_fine = fixes()
            .flat_map(|place| [place.x, place.y])
            .any(|value| (value * 10.0 - (value * 10.0).round()).abs() > 1e-6);
        let by_size = is_tiny && is_fine && area.low[0].hypot(area.low[1]) > OCEAN;
        // Speeds cannot tell across a jump to 0, 0.
        let is_degrees = if fixes().count() < places(vehicles).count() {
            by_size
        } else {
            by_speed.unwrap_or(by_size || self.asked_for_degrees)
        };
        if area.fits_the_globe() && is_degrees { Units::Degrees } else { Units::Metres }
    }
}

fn places(vehicles: &[Vehicle]) -> impl Iterator<Item = Position> {
    vehicles.iter().flat_map(|vehicle| vehicle.track.waypoints()).map(|waypoint| waypoint.position)
}

/// Turns longitudes and latitudes into metres from `origin`.
pub(super) fn project_all(vehicles: &mut [Vehicle], origin: [f64; 2]) -> Result<(), String> {
    if let Some(Area { low, high }) = Area::of(vehicles).filter(|area| !area.fits_the_globe()) {
        return Err(format!(
            "longitudes are from -180 to 180 and latitudes from -90 to 90, but the file's are from {} to {} and from {} \
             to {}",
            low[0], high[0], low[1], high[1]
        ));
    }
    let centre = from_centre(origin[0], origin[1]);
    for vehicle in vehicles {
        let is_far = |place: &Position| {
            let here = from_centre(place.x, place.y);
            (0..3).map(|axis| (here[axis] - centre[axis]).powi(2)).sum::<f64>() > FURTHEST * FURTHEST
        };
        if let Some(far) = places(std::slice::from_ref(vehicle)).find(is_far) {
            return Err(format!(
                "`{:.40}` is at longitude {}, latitude {}, which is over 500 km from the file's first position at {}, {}. \
                 That is too far for one plane. If a GPS logger had no fix there, remove those rows. If the file is in metres, set `units` to `metres`",
                vehicle.name, far.x, far.y, origin[0], origin[1]
            ));
        }
        vehicle.track.move_each(|place| project(place, origin));
    }
    Ok(())
}

/// Metres east and north of `origin`, on the plane that touches the earth there. The height stays.
fn project(place: Position, [longitude, latitude]: [f64; 2]) -> Position {
    let (here, origin) = (from_centre(place.x, place.y), from_centre(longitude, latitude));
    let [x, y, z] = [0, 1, 2].map(|axis| here[axis] - origin[axis]);
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
    Position {
        x: cos_lon * y - sin_lon * x,
        y: cos_lat * z - sin_lat * (cos_lon * x + sin_lon * y),
        z: place.z,
    }
}

/// Where a point of the earth's surface is, in metres from the centre.
fn from_centre(longitude: f64, latitude: f64) -> [f64; 3] {
    let ((sin_lon, cos_lon), (sin_lat, cos_lat)) =
        (longitude.to_radians().sin_cos(), latitude.to_radians().sin_cos());
    let normal = RADIUS / (1.0 - ECCENTRICITY_SQUARED * sin_lat * sin_lat).sqrt();
    [normal * cos_lat * cos_lon, normal * cos_lat * sin_lon, normal * (1.0 - ECCENTRICITY_SQUARED) * sin_lat]
}
