//! One flow: how its bytes become numbered packets, and what has been counted of them.

use super::Data;
use super::outages::Progress;
use std::ops::Range;
use std::time::Duration;

/// How a flow's packets travel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Transport {
    /// One way, once.
    #[default]
    Udp,
    /// One way, and again until they arrive.
    Tcp,
    /// There and back. A ping is delivered when its answer is.
    Ping,
}

/// What a scenario says of a flow beforehand.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    /// The payload of each packet, in bytes. It is above 0.
    pub size: u32,
    /// The time from its start to its stop.
    pub span: Duration,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Flow {
    pub transport: Transport,
    /// `None` for a flow that a probe has found.
    pub plan: Option<Plan>,
    /// Its source and its sink, once they are known.
    pub ends: [Option<usize>; 2],
    /// TCP's latest sequence number, and its offset in the stream.
    stream: Option<(u32, i64)>,
    /// Where each packet of a TCP stream without a plan ends.
    segment_ends: Vec<i64>,
    /// One past the highest number sent.
    pub next: u64,
    pub progress: Progress,
    pub sent: u64,
    pub duplicates: u64,
    pub forwarded: u64,
    pub loops: u64,
    /// The sum over the delivered packets. A ping has those of both ways.
    pub hops: u64,
    pub delivered_bytes: u64,
    /// In the order of delivery.
    pub delays: Vec<Duration>,
}

impl Flow {
    pub fn new(transport: Transport, plan: Option<Plan>) -> Self {
        Self { transport, plan, ..Self::default() }
    }

    /// The packets that a datagram carries. A TCP stream counts as packets of the planned size, or else as its
    /// segments when they were first sent. Each packet travels with its last byte.
    pub fn numbers(&mut self, data: Data) -> Range<u64> {
        if self.transport != Transport::Tcp {
            return data.number.into()..u64::from(data.number) + 1;
        }
        if data.length == 0 {
            return 0..0;
        }
        let start = self
            .stream
            .map_or(0, |(seq, offset)| offset + i64::from(data.number.wrapping_sub(seq).cast_signed()));
        self.stream = Some((data.number, start));
        let end = start + i64::from(data.length);
        if self.plan.is_none() && self.segment_ends.last().is_none_or(|&last| last < end) {
            self.segment_ends.push(end);
        }
        let packets_until = |bytes: i64| match self.plan {
            Some(plan) => u64::try_from(bytes).unwrap_or(0) / u64::from(plan.size),
            None => self.segment_ends.partition_point(|&end| end <= bytes) as u64,
        };
        packets_until(start)..packets_until(end)
    }

    /// The payload of one of the [`numbers`](Self::numbers) of a datagram.
    pub fn bytes(&self, number: u64, data: Data) -> u64 {
        match (self.plan, self.segment_ends.get(..=number as usize)) {
            (Some(plan), _) => plan.size.into(),
            (None, Some([.., start, end])) => start.abs_diff(*end),
            (None, Some([end])) => end.unsigned_abs(),
            (None, _) => data.length.into(),
        }
    }

    pub fn timely(&self, deadline: Duration) -> u64 {
        self.delays.iter().filter(|&&delay| delay <= deadline).count() as u64
    }

    pub fn delivered(&self) -> u64 {
        self.delays.len() as u64
    }
}
