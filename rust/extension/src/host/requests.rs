//! What a hook asks of its node. No ordinary request sets a sequence number or a metric, so none can make a loop.

use super::declaration::Declaration;
use super::views::{hop_in, hop_view, path_views, seconds, within};
use crate::sys::*;
use dymokit_core::extension::{Context, Offer, Tags};
use dymokit_core::message::{Advert, Note, Request, Tag};
use dymokit_core::wire::Reader;
use dymokit_core::{Address, Hop, Metric, Position, SeqNum, Time};
use std::time::Duration;

/// Marks an offer. An extension cannot write a note with this tag, so the engine has made every offer.
pub const OFFER: Tag = Tag::new(37);
/// With this much, a message still fits one frame.
const MAX_NOTE: usize = 1000;
/// A node takes a new sequence number to offer itself, and DYMO's would soon wrap around.
const BETWEEN_OWN_OFFERS: Duration = Duration::from_millis(100);

/// What the requests of one call can reach, and what they leave behind.
#[derive(Default)]
pub struct Requests<'a> {
    pub hook: u32,
    /// In `received`: the RREQ, and who sent it.
    pub request: Option<(Hop, &'a Request)>,
    /// For the message in `sending`.
    pub notes: Vec<Note>,
    pub astray: Option<Hop>,
    /// From a hook that has no node to show it.
    pub warning: Option<String>,
    /// What the latest reply points to.
    paths: Vec<DymokitPathView>,
    text: String,
}

/// What the requests of all of a node's calls share.
#[derive(Clone, Debug)]
pub struct Standing {
    pub declaration: &'static Declaration,
    pub tags: Tags,
    pub next_own_offer: Time,
}

fn coordinates(position: Option<Position>) -> [f64; 3] {
    position.map_or([0.0; 3], |Position { x, y, z }| [x, y, z])
}

fn address_in(request: &DymokitRequest) -> Result<Address, String> {
    request.address.get().ok_or_else(|| "the address is missing".into())
}

fn text_in(request: &DymokitRequest) -> String {
    // SAFETY: a request's bytes last until it is answered.
    unsafe { request.bytes.text() }
}

fn note_in(request: &DymokitRequest, tag: Tag) -> Result<Note, String> {
    // SAFETY: a request's bytes last until it is answered.
    match unsafe { request.bytes.get() }.unwrap_or_default() {
        bytes if bytes.len() <= MAX_NOTE => Ok(Note { tag, value: bytes.into() }),
        bytes => Err(format!("a note or a message has at most {MAX_NOTE} bytes, not {}", bytes.len())),
    }
}

impl<'a> Requests<'a> {
    pub fn of(hook: u32) -> Self {
        Self { hook, ..Self::default() }
    }

    pub fn serve_without_node(&mut self, request: &DymokitRequest) -> Result<(), String> {
        if request.what != DYMOKIT_ASK_WARN {
            return Err("this hook can ask nothing of the node".into());
        }
        self.warning = Some(text_in(request));
        Ok(())
    }

    pub fn serve(
        &mut self,
        standing: &mut Standing,
        context: &mut Context,
        request: &mut DymokitRequest,
    ) -> Result<(), String> {
        let (declaration, tags) = (standing.declaration, standing.tags);
        match request.what {
            DYMOKIT_ASK_WARN => context.warn(text_in(request)),
            DYMOKIT_ASK_SET_TIMER if !declaration.hooks.contains(&"timeout") => {
                return Err("a timer needs the hook `timeout`".into());
            }
            DYMOKIT_ASK_SET_TIMER => {
                context.set_timer(seconds("a timer", request.numbers[0], [1e-6, 1e9])?, request.token)
            }
            DYMOKIT_ASK_SET_NOTE | DYMOKIT_ASK_SET_HOP_NOTE if self.hook != DYMOKIT_HOOK_SENDING => {
                return Err("a note can be set only in `sending`".into());
            }
            DYMOKIT_ASK_SET_NOTE => self.notes.push(note_in(request, tags.end_to_end)?),
            DYMOKIT_ASK_SET_HOP_NOTE => self.notes.push(note_in(request, tags.one_hop)?),
            DYMOKIT_ASK_TELL => context.tell(hop_in(request.hop)?, note_in(request, tags.one_hop)?),
            DYMOKIT_ASK_ANNOUNCE => {
                let note = note_in(request, tags.one_hop)?;
                context.realms().into_iter().for_each(|realm| context.announce(realm, note.clone()));
            }
            DYMOKIT_ASK_OFFER => {
                request.flag = standing.offer(context, hop_in(request.hop)?, address_in(request)?)
            }
            DYMOKIT_ASK_REDISCOVER => {
                if let Some((key, _)) = context.best_route(address_in(request)?) {
                    context.rediscover(key);
                }
            }
            DYMOKIT_ASK_BREAK_LINK => context.break_link(hop_in(request.hop)?),
            DYMOKIT_ASK_RECORD => {
                let (name, value) = (declaration.statistic(&text_in(request))?, request.numbers[0]);
                if !value.is_finite() {
                    return Err(format!("a statistic's value must be a number, not {value}"));
                }
                context.record(name, Some(value));
            }
            DYMOKIT_MISBEHAVE_FORGE_REPLY | DYMOKIT_MISBEHAVE_SEND_ASTRAY => {
                declaration.require("misbehaviour")?;
                self.misbehave(context, request)?;
            }
            _ => self.look_up(declaration, context, request)?,
        }
        Ok(())
    }

    fn look_up(
        &mut self,
        declaration: &Declaration,
        context: &mut Context,
        request: &mut DymokitRequest,
    ) -> Result<(), String> {
        match request.what {
            DYMOKIT_ASK_RANDOM => request.numbers[0] = context.random(),
            DYMOKIT_ASK_IS_OWN => request.flag = context.is_own(address_in(request)?),
            DYMOKIT_ASK_POSITION => {
                declaration.require("position")?;
                request.numbers = coordinates(context.position());
            }
            DYMOKIT_ASK_POSITION_OF => {
                declaration.require("position")?;
                let position = context.position_of(address_in(request)?);
                (request.flag, request.numbers) = (position.is_some(), coordinates(position));
            }
            DYMOKIT_ASK_VELOCITY => {
                declaration.require("velocity")?;
                request.numbers = context.velocity().unwrap_or_default();
            }
            DYMOKIT_ASK_ENERGY => {
                declaration.require("energy")?;
                request.numbers[0] = context.energy();
            }
            DYMOKIT_ASK_LINK => {
                declaration.require("link-quality")?;
                request.numbers = context.link(hop_in(request.hop)?).map_or([1.0, f64::NAN, 0.0], |link| {
                    [link.transmissions, link.margin_db.unwrap_or(f64::NAN), link.failures.into()]
                });
            }
            DYMOKIT_ASK_TECHNOLOGY => {
                let interface = context.interface(hop_in(request.hop)?.interface);
                self.text = interface.map_or(String::new(), |interface| interface.rat.to_string());
                request.bytes = DymokitBytes::of(self.text.as_bytes());
            }
            DYMOKIT_ASK_NEIGHBOURS => {
                let view = |hop| DymokitPathView {
                    hop: hop_view(hop),
                    metric: context.neighbour_cost(hop).0.into(),
                };
                self.reply_with(context.neighbours().into_iter().map(view).collect(), request);
            }
            DYMOKIT_ASK_ROUTE => {
                let route = context.best_route(address_in(request)?);
                self.reply_with(route.map_or(Vec::new(), |(_, route)| path_views(route.paths())), request);
            }
            DYMOKIT_ASK_PARAMETER | DYMOKIT_ASK_WANT | DYMOKIT_ASK_STATISTIC => {
                return Err("this can be declared only while the extension is set up".into());
            }
            other => return Err(format!("this dymokit knows no request {other}: it needs a newer one")),
        }
        Ok(())
    }

    fn reply_with(&mut self, paths: Vec<DymokitPathView>, request: &mut DymokitRequest) {
        self.paths = paths;
        (request.paths, request.path_count) = (self.paths.as_ptr(), self.paths.len());
    }

    fn misbehave(&mut self, context: &mut Context, request: &DymokitRequest) -> Result<(), String> {
        if request.what == DYMOKIT_MISBEHAVE_SEND_ASTRAY {
            if self.hook != DYMOKIT_HOOK_FORWARD {
                return Err("a packet can be sent astray only in `forward`".into());
            }
            self.astray = Some(hop_in(request.hop)?);
            return Ok(());
        }
        let (from, asked) = self.request.ok_or("a reply can be forged only in `received`, for a RREQ")?;
        let lead = within("the lead", request.numbers[0], [0.0, 30_000.0])?;
        let metric = within("the metric", request.numbers[1], [0.0, 255.0])?;
        context.misbehave().forge_reply(from, asked, lead as u16, Metric(metric as u16));
        Ok(())
    }
}

impl Standing {
    fn offer(&mut self, context: &mut Context, to: Hop, destination: Address) -> bool {
        if !context.is_willing_to_relay() {
            return false;
        }
        if context.best_route(destination).is_none() {
            if context.now() < self.next_own_offer || !context.is_own(destination) {
                return false;
            }
            self.next_own_offer = context.now() + BETWEEN_OWN_OFFERS;
        }
        let Some(offer) = context.offer(to, destination) else { return false };
        // After whose offer it is and the offer itself comes AODV's longer sequence number.
        let mut value = vec![self.tags.one_hop.number()];
        offer.write(&mut value);
        if let SeqNum::Long(seq) = offer.advert.seq {
            value.extend(seq.to_be_bytes());
        }
        context.tell(to, Note { tag: OFFER, value });
        true
    }

    /// The offer in a note with the tag [`OFFER`], if this extension has made it.
    pub fn read_offer(&self, note: &[u8], ipv6: bool) -> Option<Offer> {
        let mut reader = Reader::new(note.strip_prefix(&[self.tags.one_hop.number()])?);
        let offer = Offer::read(&mut reader, ipv6)?;
        let seq = reader.u32().map_or(offer.advert.seq, SeqNum::Long);
        Some(Offer { advert: Advert { seq, ..offer.advert }, ..offer })
    }
}
