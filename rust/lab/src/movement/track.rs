//! One node's way: straight lines between waypoints.

use dymokit_core::Position;

pub(crate) const NO_MEMORY: &str = "its waypoints do not fit into memory: take a shorter part of the file";

/// A place that a node is at, at some time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Waypoint {
    /// In seconds.
    pub time: f64,
    /// Where it is then.
    pub position: Position,
}

/// Never empty, and in order of time. Two waypoints at one time are a jump. Before the first and
/// after the last, the node stands still.
#[derive(Clone, Debug, PartialEq)]
pub struct Track(Vec<Waypoint>);

impl From<Position> for Track {
    fn from(position: Position) -> Self {
        Self(vec![Waypoint { time: 0.0, position }])
    }
}

impl Track {
    /// Its waypoints, in order of time.
    pub fn waypoints(&self) -> &[Waypoint] {
        &self.0
    }

    /// Its last waypoint.
    pub fn end(&self) -> Waypoint {
        self.0[self.0.len() - 1]
    }

    pub(crate) fn push(&mut self, time: f64, position: Position) {
        let waypoint = Waypoint { time: time.max(self.end().time), position };
        if waypoint != self.end() {
            self.0.push(waypoint);
        }
    }

    /// Adds a place that the node was seen at. It takes the last waypoint's place if the way to it passes within so many metres of that.
    pub fn extend_to(&mut self, time: f64, position: Position, metres: f64) {
        if let [.., before, last] = self.0[..] {
            let direct = Self(vec![before, Waypoint { time, position }]);
            if before.time < last.time && direct.at(last.time).0.distance(last.position) <= metres {
                self.0.pop();
            }
        }
        self.push(time, position);
    }

    /// Makes room for the next few waypoints, so that too large a file is an error and not an abort.
    pub(crate) fn make_room(&mut self) -> Result<(), String> {
        self.0.try_reserve(2).map_err(|_| NO_MEMORY.into())
    }

    /// Keeps the way from `start` to `end`, with its times counted from `start`.
    pub(crate) fn keep(&mut self, start: f64, end: f64) {
        self.0.truncate(self.0.partition_point(|waypoint| waypoint.time < end) + 1);
        if start > 0.0 {
            let first = Waypoint { time: start, position: self.at(start).0 };
            self.0.splice(..self.0.partition_point(|waypoint| waypoint.time <= start), [first]);
            self.0.iter_mut().for_each(|waypoint| waypoint.time -= start);
        }
        self.0.shrink_to_fit();
    }

    pub(crate) fn move_each(&mut self, place: impl Fn(Position) -> Position) {
        self.0.iter_mut().for_each(|waypoint| waypoint.position = place(waypoint.position));
    }

    /// Ends the track at `time`, wherever it has got to.
    pub(crate) fn cut(&mut self, time: f64) {
        let (position, _) = self.at(time);
        self.0.truncate(self.0.partition_point(|waypoint| waypoint.time <= time).max(1));
        self.push(time, position);
    }

    /// The position, and the velocity in metres a second.
    pub fn at(&self, time: f64) -> (Position, Position) {
        let next = self.0.partition_point(|waypoint| waypoint.time <= time);
        let from = self.0[next.saturating_sub(1)];
        if next == 0 || next == self.0.len() {
            return (from.position, Position::default());
        }
        let to = self.0[next];
        let (a, b, span, gone) = (from.position, to.position, to.time - from.time, time - from.time);
        let v = Position { x: (b.x - a.x) / span, y: (b.y - a.y) / span, z: (b.z - a.z) / span };
        (Position { x: a.x + v.x * gone, y: a.y + v.y * gone, z: a.z + v.z * gone }, v)
    }
}
