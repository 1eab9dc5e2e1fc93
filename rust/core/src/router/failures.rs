//! A frame has failed: is the link broken, is it one-way, and what is sent again?

use super::Router;
use crate::engine::Audience;
use crate::engine::recent::RequestCopy;
use crate::extension::{Subject, Suspect};
use crate::message::{Body, Kind, Reply};
use crate::{Action, Event, Hop, MacFrame, Needs, Reaction, Time};
use std::time::Duration;

/// What a failed frame counts as: the attempts of an 802.11 MAC.
const USUAL_ATTEMPTS: u32 = 7;
/// Copies of a request that come within this time of a reply belong to the same flood.
const ONE_FLOOD: Duration = Duration::from_secs(1);

impl Router {
    pub(super) fn frame_failed(&mut self, now: Time, frame: &MacFrame) -> Reaction {
        let Some(hop) = self.engine.neighbours.find(frame.interface, frame.to) else {
            return Reaction::Nothing;
        };
        // A frame that shows no datagram, such as a later fragment, is nearly always data.
        let (port, datagrams) = (self.protocol().port(), frame.datagrams);
        let is_control = !datagrams.is_empty() && datagrams.iter().all(|datagram| datagram.is_udp_to(port));
        let one_way = is_control && self.has_replied_to(now, hop);
        if !self.runs_on(now, hop.interface) {
            return Reaction::Nothing;
        }
        let suspect = self.judge_suspect(hop);
        match suspect {
            Suspect::Break if one_way => {
                self.blacklist(hop);
                self.lose_neighbour(hop);
            }
            Suspect::Break => self.lose_neighbour(hop),
            Suspect::Retry if is_control => self.repeat_unicast(hop),
            // A lost reply would cost another flood.
            Suspect::Keep if is_control && self.engine.rules.heeds_load => self.repeat_unicast(hop),
            Suspect::Retry | Suspect::Keep => {}
        }
        self.finish_step();
        let engine = &self.engine;
        let salvages = engine.settings.salvage || engine.needs(Needs::REPAIR) || engine.rules.hold.is_some();
        let again = !is_control && (suspect == Suspect::Retry || (suspect == Suspect::Break && salvages));
        if again { Reaction::RouteAgain } else { Reaction::Nothing }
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

    fn judge_suspect(&mut self, hop: Hop) -> Suspect {
        if self.engine.needs(Needs::LINK_QUALITY) {
            self.engine.neighbours.entry(hop).quality.failed(self.engine.now, USUAL_ATTEMPTS);
        }
        let mut ruling = Suspect::Break;
        self.each_extension(Subject::Nothing, |hooks, node| ruling = ruling.max(hooks.suspect(node, hop)));
        ruling
    }

    pub(super) fn lose_neighbour(&mut self, hop: Hop) {
        let engine = &mut self.engine;
        engine.cancel_probe(hop);
        engine.neighbours.entry(hop).heard = None;
        if engine.needs(Needs::LINK_QUALITY) {
            engine.neighbours.entry(hop).quality.broken(engine.now);
        }
        self.break_link(hop);
        self.each_extension(Subject::Nothing, |hooks, node| hooks.link_failed(node, hop));
        if self.engine.needs(Needs::REPAIR) {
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
        usable.min_by_key(|copy| copy.metric + engine.link_cost(copy.from)).map(|copy| copy.from)
    }
}
