//! Whether positions are metres or degrees, and the projection of degrees onto a plane.

use super::{Units, Vehicle};
use dymokit_core::Position;

/// WGS 84's radius at the equator, and the square of its eccentricity.
const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 0.006_694_379_990_14;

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
        Self::around(
            vehicles.iter().flat_map(|vehicle| vehicle.track.waypoints()).map(|point| point.position),
        )
    }

    /// Its lengths along x and y.
    pub fn size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.high[axis] - self.low[axis])
    }

    /// Whether x could be a longitude, and y a latitude.
    pub(super) fn fits_the_globe(&self) -> bool {
        self.low[0] >= -180.0 && self.high[0] <= 180.0 && self.low[1] >= -90.0 && self.high[1] <= 90.0
    }
}

impl Evidence {
    pub fn units(&self, area: &Area) -> Units {
        if let Some(units) = self.declared {
            return units;
        }
        // A degree is some 100 km, so speeds settle it wherever a node has moved.
        let by_speed = (self.driven > 10.0).then(|| self.moved / self.driven < 1e-3 && self.moved > 0.0);
        let [width, height] = area.size();
        let is_tiny = width.max(height) > 0.0 && width.max(height) < WIDEST_IN_DEGREES;
        let by_size = is_tiny && area.low[0].hypot(area.low[1]) > OCEAN;
        if area.fits_the_globe() && by_speed.unwrap_or(by_size || self.asked_for_degrees) {
            Units::Degrees
        } else {
            Units::Metres
        }
    }
}

/// Metres east and north of `origin`, on the plane that touches the earth there. The height stays.
pub(super) fn project(place: Position, [longitude, latitude]: [f64; 2]) -> Position {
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
