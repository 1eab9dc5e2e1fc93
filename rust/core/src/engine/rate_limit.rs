//! At most so many in any second.

use crate::Time;
use std::collections::VecDeque;
use std::time::Duration;

#[derive(Clone, Debug)]
pub struct RateLimit {
    limit: usize,
    latest: VecDeque<Time>,
}

impl RateLimit {
    pub fn per_second(limit: usize) -> Self {
        Self { limit, latest: VecDeque::new() }
    }

    /// Takes a turn, or says when the next one comes.
    pub fn take(&mut self, now: Time) -> Result<(), Time> {
        let free_at = |&taken: &Time| taken + Duration::from_secs(1);
        while self.latest.pop_front_if(|taken| free_at(taken) <= now).is_some() {}
        match self.latest.front() {
            Some(oldest) if self.latest.len() >= self.limit => Err(free_at(oldest)),
            _ => {
                self.latest.push_back(now);
                Ok(())
            }
        }
    }
}
