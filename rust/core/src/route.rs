//! One entry of the route table, and the rule that keeps routes free of loops.
//!
//! An entry's `(seq, rank)` only ever improves: a newer number, or a lower rank under the same one.
//! A node advertises nothing better than its own pair, and uses only neighbours that advertised a
//! better pair than its own. So the pair improves at every hop, and no hop can come twice.

use crate::message::Advert;
use crate::{Address, Hop, Metric, Prefix, Rank, Realm, SeqNum, Time};
use smallvec::{SmallVec, smallvec};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::num::NonZeroU64;

/// What tells the entries of a route table apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct RouteKey {
    /// The interfaces that the route is for.
    pub realm: Realm,
    /// The destination: a host, or a network.
    pub prefix: Prefix,
}

impl RouteKey {
    /// What is hashed: one word, where the derived hash would take five.
    #[inline]
    pub(crate) fn word(realm: Realm, address: &Address) -> u64 {
        let bits = match address {
            Address::V4(v4) => v4.to_bits().into(),
            Address::V6(v6) => ((v6.to_bits() >> 64) as u64).rotate_left(24) ^ v6.to_bits() as u64,
        };
        bits ^ u64::from(realm.0) << 56
    }
}

impl Hash for RouteKey {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(Self::word(self.realm, &self.prefix.addr()));
    }
}

/// The state of a route (draft-ietf-manet-dymo-24, section 5.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum State {
    /// Usable, and used or learnt lately.
    Active,
    /// Usable, but not used lately. DYMO only.
    Idle,
    /// Its link has failed. Data is held, and nobody is told, until the repair ends.
    Repairing,
    /// Its link has failed, or a RERR has named it.
    Broken,
    /// It went unused for too long.
    Expired,
}

/// One way to a destination.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Path {
    /// The next hop.
    pub hop: Hop,
    /// The cost from this node to the destination.
    pub metric: Metric,
    /// What the neighbour advertised.
    pub(crate) reported: Rank,
    /// See [`Request::label`](crate::message::Request::label).
    pub label: Option<Address>,
    /// Orders a route's paths by their last use: the lowest has waited longest. A count, as the
    /// packets of a burst leave at the same time.
    pub turn: u64,
    /// Among several paths, each expires on its own: the use of one keeps no other's next hop from
    /// forgetting the route, and then learning it back from us.
    pub(crate) until: Time,
}

impl Path {
    fn is_confirmed_by(&self, new: &Self) -> bool {
        (self.hop, self.metric, self.label) == (new.hop, new.metric, new.label.or(self.label))
    }
}

/// The neighbours that route through us (RFC 3561, section 6.2), as far as a RERR cares.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Precursors {
    None,
    One(Hop),
    Many,
}

impl Precursors {
    pub fn union(self, other: Self) -> Self {
        match (self, other) {
            (Self::None, either) | (either, Self::None) => either,
            _ if self == other => self,
            _ => Self::Many,
        }
    }
}

/// What became of an advertised route.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Judgement {
    /// Taken, as the table had no entry for the destination.
    New,
    /// Taken for its newer sequence number.
    Newer,
    /// Taken for its lower cost under the same sequence number.
    Cheaper,
    /// Taken in place of an invalid route.
    Repairs,
    /// Kept beside the paths that were there.
    Alternative,
    /// A path that we have already.
    Confirms,
    /// Refused for its older sequence number.
    Stale,
    /// Refused, as it has the same sequence number and no lower cost.
    NoBetter,
    /// Refused, as it might lead back through this node.
    MayLoop,
    /// Refused, as its cost does not fit a message.
    TooLong,
    /// Refused, as the table has `maxRoutes` entries.
    TableFull,
    /// To ourselves, or to something that is not a unicast address.
    Unroutable,
    /// Refused after a restart that lost the table, as any route might lead back here. RFC 3561 has this
    /// wait in section 6.13, "Actions After Reboot".
    Amnesia,
}

impl Judgement {
    /// Whether the route now runs through the advertiser alone.
    pub fn replaces(self) -> bool {
        matches!(self, Self::New | Self::Newer | Self::Cheaper | Self::Repairs)
    }

    /// Whether the route now has the advertised path, alone or beside others.
    pub fn is_taken(self) -> bool {
        self.replaces() || self == Self::Alternative
    }
}

impl fmt::Display for Judgement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::New => "taken: the destination is new",
            Self::Newer => "taken: its sequence number is newer",
            Self::Cheaper => "taken: it is as fresh and cheaper",
            Self::Repairs => "taken: it safely repairs an invalid route",
            Self::Alternative => "taken as a further path",
            Self::Confirms => "confirms the route in use",
            Self::Stale => "refused: its sequence number is older",
            Self::NoBetter => "refused: it is as fresh and no cheaper",
            Self::MayLoop => "refused: it might lead back through this node",
            Self::TooLong => "refused: its cost does not fit a message",
            Self::TableFull => "refused: the table is full (see maxRoutes)",
            Self::Unroutable => "refused: the destination is this node, or not unicast",
            Self::Amnesia => "refused: after its restart this node cannot tell who routes through it",
        })
    }
}

/// An entry of the route table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    seq: SeqNum,
    /// The lowest that we have advertised under `seq`. Every path's `reported` is below it.
    rank: Rank,
    /// Empty unless the route is valid.
    paths: SmallVec<[Path; 1]>,
    /// Why it is not valid.
    invalid_state: State,
    /// Of the path that it was set to last; kept while it is invalid.
    metric: Metric,
    /// `seq` is one past the last that the destination gave us (RFC 3561, section 6.11).
    counted_up: bool,
    pub(crate) precursors: Precursors,
    pub(crate) times: Times,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Times {
    pub active_until: Time,
    /// The end of a valid route's life, or of a repair.
    pub valid_until: Time,
    /// No use extends `valid_until` past this.
    pub aged_out: Time,
    /// Until then it counts as carrying data; `relaying_until`, as carrying that of others.
    pub carrying_until: Time,
    pub relaying_until: Time,
    pub remembered_until: Time,
    /// When its timer is due, in nanoseconds. A use moves `valid_until` and leaves the timer alone.
    pub timer: Option<NonZeroU64>,
}

impl Route {
    pub(crate) fn new(seq: SeqNum, path: Path) -> Self {
        Self {
            seq,
            rank: Rank::UNRANKED,
            paths: smallvec![path],
            invalid_state: State::Broken,
            metric: path.metric,
            counted_up: false,
            precursors: Precursors::None,
            times: Times::default(),
        }
    }

    /// The destination's newest known sequence number.
    pub fn seq(&self) -> SeqNum {
        self.seq
    }

    /// The metric of the route's first path. An invalid route keeps its last metric.
    pub fn metric(&self) -> Metric {
        self.paths.first().map_or(self.metric, |path| path.metric)
    }

    /// Empty unless the route is valid.
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }

    /// Whether data can be sent on it.
    #[inline]
    pub fn is_valid(&self) -> bool {
        !self.paths.is_empty()
    }

    pub(crate) fn is_repairing(&self) -> bool {
        !self.is_valid() && self.invalid_state == State::Repairing
    }

    /// Its state at `now`.
    pub fn state(&self, now: Time) -> State {
        match self.is_valid() {
            true if now < self.times.active_until => State::Active,
            true => State::Idle,
            false => self.invalid_state,
        }
    }

    /// Whether `hop` is the next hop of one of its paths.
    pub fn leads_through(&self, hop: Hop) -> bool {
        self.paths.iter().any(|path| path.hop == hop)
    }

    /// Whether to use `path`, advertised under `seq` (draft-ietf-manet-aodvv2-16, section 7.7.1).
    pub(crate) fn judge(&self, seq: SeqNum, path: &Path) -> Judgement {
        if seq.is_newer_than(self.seq) {
            Judgement::Newer
        } else if seq != self.seq {
            Judgement::Stale
        } else if path.reported >= self.rank {
            Judgement::MayLoop
        } else if self.paths.iter().any(|old| old.is_confirmed_by(path)) {
            Judgement::Confirms
        } else if !self.is_valid() && (self.counted_up || path.metric <= self.metric) {
            Judgement::Repairs
        } else if path.metric < self.metric() {
            Judgement::Cheaper
        } else {
            Judgement::NoBetter
        }
    }

    /// Makes `path` the only one. It must have been judged neither stale nor a possible loop.
    pub(crate) fn replace(&mut self, seq: SeqNum, path: Path) {
        if seq != self.seq {
            self.seq = seq;
            self.rank = Rank::UNRANKED;
        }
        self.counted_up = false;
        self.metric = path.metric;
        self.paths = smallvec![path];
    }

    /// Keeps `path`, judged safe under the present number, with the others: the cheapest first.
    pub(crate) fn add(&mut self, path: Path) {
        self.paths.insert(self.paths.partition_point(|old| old.metric <= path.metric), path);
    }

    /// The neighbour has advertised `path` again.
    pub(crate) fn confirm(&mut self, path: Path) {
        self.paths.iter_mut().filter(|old| old.is_confirmed_by(&path)).for_each(|old| old.until = path.until);
    }

    /// When the route, a repair or one of several paths ends.
    pub(crate) fn due(&self) -> Option<Time> {
        let several = if self.paths.len() > 1 { &self.paths[..] } else { &[] };
        let spares = several.iter().map(|path| path.until);
        (self.is_valid() || self.is_repairing()).then(|| spares.fold(self.times.valid_until, Time::min))
    }

    /// Its life is now that of the route, which the caller has extended.
    #[inline]
    pub(crate) fn use_path(&mut self, index: usize) -> &Hop {
        let turn = self.paths.iter().map(|path| path.turn).max().unwrap_or(0) + 1;
        let path = &mut self.paths[index];
        (path.until, path.turn) = (self.times.valid_until, turn);
        &path.hop
    }

    /// Removes the paths that `lost` picks. With none left, the route is broken.
    pub(crate) fn remove_paths(&mut self, lost: impl Fn(&Path) -> bool) {
        self.metric = self.metric();
        self.paths.retain(|path| !lost(path));
        if let Some(last) = self.paths.iter().map(|path| path.until).max() {
            self.times.valid_until = self.times.valid_until.min(last);
        }
        self.invalid_state = State::Broken;
    }

    pub(crate) fn invalidate(&mut self, invalid_state: State) {
        self.remove_paths(|_| true);
        self.invalid_state = invalid_state;
    }

    /// For an invalid AODV route: from now on only newer information counts, at any cost.
    pub(crate) fn count_up(&mut self, reported: Option<SeqNum>) {
        self.seq = if self.counted_up { self.seq } else { self.seq.next() }.newest(reported);
        self.counted_up = true;
        self.rank = Rank::UNRANKED;
    }

    /// What we may tell others: our longest path, so that all of them stay safe (as in AOMDV).
    pub(crate) fn advertise(&mut self, prefix: Prefix) -> Option<Advert> {
        let metric = self.paths.iter().map(|path| path.metric).max()?;
        self.rank = self.rank.min(metric.into());
        Some(Advert { prefix, seq: self.seq, metric })
    }

    /// Lowers our rank to just above our next hops', to make room for a node to step in behind us.
    pub(crate) fn make_room(&mut self) -> Option<Rank> {
        self.rank = self.paths.iter().map(|path| path.reported).max()?.halfway_to(self.rank)?;
        Some(self.rank)
    }
}

#[cfg(test)]
mod tests {
    use super::Judgement::*;
    use super::*;

    fn path(neighbour: u8, metric: u16) -> Path {
        let hop = Hop { interface: 1, neighbour: [10, 0, 0, neighbour].into() };
        Path {
            hop,
            metric: Metric(metric),
            reported: Metric(metric - 1).into(),
            label: None,
            turn: 0,
            until: Time::NEVER,
        }
    }

    /// Number 7, three hops through neighbour 1.
    fn route(advertised: bool, valid: bool) -> Route {
        let mut route = Route::new(SeqNum::Short(7), path(1, 3));
        if advertised {
            route.advertise(Prefix::default());
        }
        if !valid {
            route.invalidate(State::Broken);
        }
        route
    }

    #[test]
    fn the_acceptance_rule() {
        #[rustfmt::skip]
        let table = [
            // advertised, valid, seq, neighbour, metric
            (true,  true,  8, 2, 9, Newer),
            (true,  false, 8, 2, 9, Newer),
            (true,  true,  6, 2, 1, Stale),
            (true,  false, 6, 2, 1, Stale),
            (true,  true,  7, 2, 2, Cheaper),
            (true,  true,  7, 1, 2, Cheaper),
            (true,  true,  7, 1, 3, Confirms),
            (true,  true,  7, 2, 3, NoBetter),
            (true,  true,  7, 2, 4, MayLoop),
            (false, true,  7, 2, 4, NoBetter),
            (true,  false, 7, 2, 2, Repairs),
            (true,  false, 7, 2, 3, Repairs),
            // Draft 24's LoopFree takes this one, which may be our own advert come back.
            (true,  false, 7, 2, 4, MayLoop),
            (false, false, 7, 2, 4, NoBetter),
        ];
        for row @ (advertised, valid, seq, neighbour, metric, expected) in table {
            let judgement = route(advertised, valid).judge(SeqNum::Short(seq), &path(neighbour, metric));
            assert_eq!(judgement, expected, "{row:?}");
        }
    }

    #[test]
    fn a_route_counted_up_takes_any_length_under_the_new_number_only() {
        let mut route = route(true, false);
        route.count_up(None);
        route.count_up(Some(SeqNum::Short(2)));
        assert_eq!(route.seq(), SeqNum::Short(8));
        assert_eq!(route.judge(SeqNum::Short(7), &path(2, 1)), Stale);
        assert_eq!(route.judge(SeqNum::Short(8), &path(2, 9)), Repairs);
    }

    #[test]
    fn making_room_keeps_the_rank_above_the_next_hop_until_none_is_left() {
        let mut route = route(true, true);
        let ranks: Vec<_> = std::iter::from_fn(|| route.make_room()).collect();
        assert_eq!(ranks.len(), 16);
        assert!(ranks.is_sorted_by(|a, b| a > b));
        assert!(ranks[0] < Metric(3).into() && ranks[15] > Metric(2).into());
    }
}
