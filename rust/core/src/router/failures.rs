//! A frame has failed: is the link broken, is it one-way, and what is sent again?

use super::Router;
use crate::engine::Audience;
use crate::engine::recent::RequestCopy;
use crate::extension::Suspect;
use crate::message::{Body, Kind, Reply};
use crate::{Action, Event, Hop, Loss, Time};
use std::time::Duration;

/// What an 802.11 MAC tries, for a host that has not said.
const USUAL_ATTEMPTS: u32 = 7;
/// Copies of a request that come within this time of a reply belong to the same flood.
const ONE_FLOOD: Duration = Duration::from_secs(1);

impl Router {
    /// The MAC has given up on a frame to `hop`. `udp_ports` has an entry for each datagram that the host can
    /// see in the frame: its destination port if it is UDP, and otherwise 0.
    ///
    /// Returns for each whether the host should bring that datagram to [`route`](Self::route) again.
    pub fn frame_failed(&mut self, now: Time, hop: Hop, udp_ports: &[u16]) -> Vec<bool> {
        let control_port = self.protocol().port();
        // A frame that shows no datagram, such as a later fragment, is nearly always data.
        let is_control = !udp_ports.is_empty() && udp_ports.iter().all(|&port| port == control_port);
        let one_way = is_control && self.has_replied_to(now, hop);
        let again =
            self.handle_failure(now, hop, if is_control { Loss::Control } else { Loss::Data }, one_way);
        udp_ports.iter().map(|&port| again && port != control_port).collect()
    }

    /// ARP or neighbour discovery got no answer from `hop`. Every next hop has been heard, so the link is
    /// taken to be one-way, and the neighbour is blacklisted (RFC 3561, section 6.8).
    pub fn address_unresolved(&mut self, now: Time, hop: Hop) {
        if self.runs_on(now, hop.interface) {
            self.blacklist(hop);
            self.lose_neighbour(hop);
            self.finish_step();
        }
    }

    /// The link to `hop` has failed, for a host that tells data from control itself. Others call
    /// [`frame_failed`](Self::frame_failed) or [`address_unresolved`](Self::address_unresolved).
    ///
    /// Returns whether the host should bring the lost data packet to [`route`](Self::route) again.
    pub fn link_failed(&mut self, now: Time, hop: Hop, loss: Loss) -> bool {
        self.handle_failure(now, hop, loss, loss == Loss::Control)
    }

    fn handle_failure(&mut self, now: Time, hop: Hop, loss: Loss, one_way: bool) -> bool {
        if !self.runs_on(now, hop.interface) {
            return false;
        }
        let suspect = self.judge_suspect(hop);
        match (suspect, loss) {
            (Suspect::Break, _) if one_way => {
                self.blacklist(hop);
                self.lose_neighbour(hop);
            }
            (Suspect::Break, _) => self.lose_neighbour(hop),
            (Suspect::Retry, Loss::Control) => self.repeat_unicast(hop),
            (Suspect::Retry | Suspect::Keep, _) => {}
        }
        self.finish_step();
        let repairs = self.extensions.iter().any(|extension| extension.wants().repair_time.is_some());
        let salvages = self.engine.settings.salvage || self.engine.asks.repair || repairs;
        loss == Loss::Data && (suspect == Suspect::Retry || (suspect == Suspect::Break && salvages))
    }

    fn judge_suspect(&mut self, hop: Hop) -> Suspect {
        if self.engine.asks.link_quality {
            self.engine.quality.failed(self.engine.now, hop, USUAL_ATTEMPTS);
        }
        let mut ruling = Suspect::Break;
        self.each_extension(|extension, context| ruling = ruling.max(extension.suspect(context, hop)));
        ruling
    }

    pub(super) fn lose_neighbour(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        engine.cancel_probe(hop);
        engine.neighbours.entry(hop).heard = None;
        if engine.asks.link_quality {
            engine.quality.broken(engine.now, hop);
        }
        self.break_link(hop);
        self.each_extension(|extension, context| extension.link_failed(context, hop));
        if self.engine.asks.repair {
            self.engine.actions.push_back(Action::Recall(hop));
        }
    }

    /// `hop` does not hear us. The replies that we have just sent it take another way.
    pub(super) fn blacklist(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        engine.neighbours.entry(hop).blacklisted_until = engine.now + engine.settings.blacklist_time;
        engine.report(Event::Blacklisted { hop });
        for unicast in engine.recent.unicasts.iter_mut().filter(|unicast| unicast.to == hop) {
            unicast.stranded = unicast.message.kind() == Kind::Reply;
        }
        self.divert_replies();
    }

    /// Only a failed reply shows a one-way link (RFC 3561, section 6.8), as its request has just come over it.
    fn has_replied_to(&mut self, now: Time, hop: Hop) -> bool {
        self.engine.recent.forget_old(now);
        let mut unicasts = self.engine.recent.unicasts.iter();
        unicasts.any(|unicast| unicast.to == hop && unicast.message.kind() == Kind::Reply)
    }

    fn repeat_unicast(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        engine.recent.forget_old(engine.now);
        if let Some(index) = engine.recent.unicasts.iter().rposition(|unicast| unicast.to == hop)
            && let Some(unicast) = engine.recent.unicasts.remove(index)
        {
            engine.send(Audience::Neighbour(hop), unicast.message);
        }
    }

    /// Sends each stranded reply to another neighbour that passed its request on. Otherwise every one-way
    /// link would cost the origin an attempt, and it has only three.
    pub(super) fn divert_replies(&mut self) {
        let engine = &self.engine;
        for index in (0..engine.recent.unicasts.len()).rev() {
            let unicast = &self.engine.recent.unicasts[index];
            let Body::Reply(reply) = &unicast.message.body else { continue };
            if unicast.stranded
                && let Some(way) = self.other_way_back(unicast.time, unicast.to, reply)
                && let Some(unicast) = self.engine.recent.unicasts.remove(index)
            {
                self.engine.recent.copies.retain(|copy| copy.from != unicast.to);
                self.send_reply(way, unicast.message);
            }
        }
    }

    fn other_way_back(&self, sent: Time, failed: Hop, reply: &Reply) -> Option<Hop> {
        let engine = &self.engine;
        let is_of_its_flood = |copy: &&RequestCopy| {
            copy.origin == reply.origin
                && reply.target.prefix.contains(&copy.target)
                && (sent - copy.time).max(copy.time - sent) < ONE_FLOOD
        };
        let copies = || engine.recent.copies.iter().filter(is_of_its_flood);
        let tried = copies().find(|copy| copy.from == failed)?;
        // A neighbour that is further from the origin may have had the request from us. The target relays none.
        let leads_away =
            |copy: &&RequestCopy| copy.metric <= tried.metric || engine.serves(copy.target).is_some();
        let realm = |hop: Hop| engine.interface(hop.interface).map(|own| own.realm);
        let usable = copies().filter(leads_away).filter(|copy| {
            copy.from != failed
                && realm(copy.from) == realm(failed)
                && !engine.neighbours.is_blacklisted(copy.from, engine.now)
        });
        usable.min_by_key(|copy| copy.metric + self.neighbour_cost(copy.from)).map(|copy| copy.from)
    }
}
