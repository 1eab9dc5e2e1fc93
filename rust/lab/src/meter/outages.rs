//! How long a flow waits after a broken link.

use dymokit_core::Time;

/// A flow's wait after one of its links has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outage {
    /// The index of the flow.
    pub flow: usize,
    /// The packet that found the break.
    pub packet: u64,
    /// When that packet was handed to the link.
    pub since: Time,
    /// The index of the link's near end.
    pub node: usize,
    /// The index of the link's far end, if the probe has told it.
    pub peer: Option<usize>,
    /// When that packet or a later one was delivered, and which.
    pub recovery: Option<(Time, u64)>,
}

/// What one flow's outages are measured by.
#[derive(Clone, Debug, Default)]
pub(super) struct Progress {
    /// The index of its latest outage.
    latest: Option<usize>,
    /// Each delivery of a packet later than all before it: when, and which.
    advances: Vec<(Time, u64)>,
}

impl Progress {
    /// A link has failed a packet. That is a new outage unless the flow is in one, or was when the link got the packet:
    /// a MAC gives up its queue one packet at a time, and may go on long after the flow has found another way.
    pub fn fail(&mut self, failure: Outage, outages: &mut Vec<Outage>) {
        let last_recovery = self.latest.map_or(Some(Time(0)), |index| Some(outages[index].recovery?.0));
        let Some(last_recovery) = last_recovery else { return };
        let first_past = self.advances.partition_point(|&(_, number)| number < failure.packet);
        let recovery = self.advances.get(first_past).copied();
        if recovery.is_none_or(|(time, _)| last_recovery <= failure.since && failure.since < time) {
            self.latest = Some(outages.len());
            outages.push(Outage { recovery, ..failure });
        }
    }

    pub fn deliver(&mut self, now: Time, number: u64, outages: &mut [Outage]) {
        if self.advances.last().is_none_or(|&(_, highest)| highest < number) {
            self.advances.push((now, number));
        }
        // A packet that was already past the break proves nothing.
        if let Some(outage) = self.latest.map(|index| &mut outages[index])
            && number >= outage.packet
        {
            outage.recovery.get_or_insert((now, number));
        }
    }
}
