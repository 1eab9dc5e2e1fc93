//! Routes that one node offers another, outside a discovery.

use super::{Node, Take};
use crate::engine::{Advertisement, Audience};
use crate::message::{Advert, Message, Tag};
use crate::wire::{Reader, put_address};
use crate::{Address, Hop, Judgement, Metric, Prefix, Rank, SeqNum};
use std::time::Duration;

/// Marks an offer. No extension has this tag, so the engine has made every such note.
const OFFER: Tag = Tag::new(37);
/// A node takes a new sequence number to offer itself, and DYMO's would soon wrap around.
const BETWEEN_OWN_OFFERS: Duration = Duration::from_millis(100);

/// An advert with its exact rank, for a node that steps in between two others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    /// The route that is offered.
    pub advert: Advert,
    /// The offering node's rank for that route.
    pub rank: Rank,
}

impl Offer {
    /// As part of a note. It is for DYMO, as the sequence number gets 16 bits.
    pub fn write(&self, out: &mut Vec<u8>) {
        let Advert { prefix, seq, metric } = self.advert;
        put_address(out, prefix.addr());
        out.push(prefix.prefix_len());
        out.extend(&seq.value().to_be_bytes()[2..]);
        out.extend(metric.0.to_be_bytes());
        out.extend(self.rank.0.to_be_bytes());
    }

    /// Reads what [`write`](Self::write) wrote. `None` if the bytes are cut short or wrong.
    pub fn read(reader: &mut Reader, ipv6: bool) -> Option<Self> {
        let prefix = Prefix::new(reader.address(ipv6).ok()?, reader.u8().ok()?).ok()?.trunc();
        let (seq, metric) = (SeqNum::Short(reader.u16().ok()?), Metric(reader.u16().ok()?));
        Some(Self { advert: Advert { prefix, seq, metric }, rank: Rank(reader.u32().ok()?) })
    }
}

impl Node<'_> {
    /// Offers a neighbour this node's route to a destination. Says whether there was one to offer.
    pub fn offer(&mut self, to: Hop, destination: Address) -> bool {
        if !self.is_willing_to_relay() {
            return false;
        }
        if self.best_route(destination).is_none() {
            if self.now() < self.standing.next_own_offer || !self.is_own(destination) {
                return false;
            }
            self.standing.next_own_offer = self.now() + BETWEEN_OWN_OFFERS;
        }
        let Some((offer, tag)) = self.make_offer(to, destination).zip(self.standing.tags.one_hop) else {
            return false;
        };
        // After whose offer it is and the offer itself comes AODV's longer sequence number.
        let mut value = vec![tag.number()];
        offer.write(&mut value);
        if let SeqNum::Long(seq) = offer.advert.seq {
            value.extend(seq.to_be_bytes());
        }
        self.send_notice(Audience::Neighbour(to), Some(OFFER), value);
        true
    }

    /// The offer in a notice, if this extension has made it with [`offer`](Self::offer).
    pub(crate) fn offer_in(&self, notice: &Message) -> Option<Offer> {
        let mut reader =
            Reader::new(notice.note(OFFER)?.strip_prefix(&[self.standing.tags.one_hop?.number()])?);
        let offer = Offer::read(&mut reader, self.is_ipv6())?;
        let seq = reader.u32().map_or(offer.advert.seq, SeqNum::Long);
        Some(Offer { advert: Advert { seq, ..offer.advert }, ..offer })
    }

    /// Our route to `destination`, ranked so that `to` can use it however it ranked us before.
    /// `None` if there is none, or it leads through `to`. `support` and `shortcut` carry it in messages of their own.
    pub(crate) fn make_offer(&mut self, to: Hop, destination: Address) -> Option<Offer> {
        let engine = &mut *self.engine;
        if engine.serves(destination).is_some() {
            // Nothing ranks below a destination, so it makes room with a new number.
            engine.seq = engine.seq.next();
            return engine.advertise_own(destination).map(|advert| Offer { advert, rank: Rank(0) });
        }
        let realm = engine.interface(to.interface)?.realm;
        let (key, _) =
            engine.table.find_valid(realm, destination).filter(|(_, route)| !route.leads_through(to))?;
        let advert = engine.advertise(key)?;
        Some(Offer { advert, rank: engine.table.get_mut(key)?.make_room()? })
    }

    /// Takes a neighbour's offer, unless it could loop. It must be as that neighbour's `make_offer` gave it. With
    /// `IfBetter`, says whether it was taken, and with `Always` whether the route now leads that way.
    pub(crate) fn take_offer(&mut self, from: Hop, offer: Offer, take: Take) -> bool {
        let heard = Advertisement::new(from, offer.advert, self.engine.dialect.valid_time);
        let heard = Advertisement { repair_rank: Some(offer.rank), shorter: take == Take::Always, ..heard };
        take != Take::No && {
            let judgement = self.engine.learn(heard, |_, _| false);
            judgement.is_taken() || (heard.shorter && judgement == Judgement::Confirms)
        }
    }
}
