//! Where in a `DymokitRequest` each type of argument and reply travels. dymokit and the extension each use one direction.

use crate::call::within;
use crate::sys::*;
use crate::values::*;
use crate::{Needs, raw};
use std::borrow::Cow;
use std::cell::Cell;

/// A request as the extension makes it.
pub struct Form {
    raw: DymokitRequest,
    /// How many numbers it has so far.
    numbers: usize,
}

impl Form {
    pub(crate) fn new(what: u32) -> Self {
        Self { raw: DymokitRequest { what, ..Default::default() }, numbers: 0 }
    }

    #[track_caller]
    pub(crate) fn send<R: Reply>(&mut self, call: &DymokitCall) -> R {
        // SAFETY: the call is dymokit's, and still under way. What a reply points to lasts until the next request.
        unsafe {
            if !call.ask.is_some_and(|ask| ask(call.host, &mut self.raw)) {
                panic!("{}", self.raw.bytes.text());
            }
            R::take(&self.raw)
        }
    }

    fn add(&mut self, number: f64) {
        self.raw.numbers[self.numbers] = number;
        self.numbers += 1;
    }
}

/// A request as dymokit reads it.
pub struct Asked<'a> {
    raw: DymokitRequest,
    bytes: &'a [u8],
    text: Cow<'a, str>,
    /// How many numbers have been taken.
    numbers: Cell<usize>,
}

impl Asked<'_> {
    /// # Safety
    /// The request's bytes must last as long as the result.
    pub(crate) unsafe fn new(raw: &DymokitRequest) -> Self {
        // SAFETY: the caller's promise.
        let bytes = unsafe { raw.bytes.get() }.unwrap_or_default();
        Self { raw: *raw, bytes, text: String::from_utf8_lossy(bytes), numbers: Cell::new(0) }
    }

    fn next(&self) -> f64 {
        self.raw.numbers[self.numbers.replace(self.numbers.get() + 1)]
    }
}

pub(crate) fn require(wanted: Needs, need: Needs) -> Result<(), String> {
    match Needs::ALL.iter().find(|known| known.0 == need && !wanted.has(need)) {
        Some((_, _, word, _)) => Err(format!("this needs `setup.want(\"{word}\")`")),
        None => Ok(()),
    }
}

/// An argument of a request.
pub trait Question<'a>: Sized {
    fn put(self, form: &mut Form);
    fn take(asked: &'a Asked) -> Result<Self, String>;
}

/// For each type: how the extension puts a value into the request, and how dymokit takes it out.
macro_rules! questions {
    ($($type:ty: |$value:ident, $form:ident| $put:expr, |$asked:ident| $take:expr;)*) => {$(
        impl<'a> Question<'a> for $type {
            fn put(self, $form: &mut Form) {
                let $value = self;
                $put
            }

            fn take($asked: &'a Asked) -> Result<Self, String> {
                $take
            }
        }
    )*};
}

questions! {
    f64: |number, form| form.add(number), |asked| Ok(asked.next());
    u16: |number, form| form.add(number.into()), |asked| within("a number", asked.next(), [0.0, 65535.0]).map(|n| n as u16);
    u64: |token, form| form.raw.token = token, |asked| Ok(asked.raw.token);
    &'a [u8]: |bytes, form| form.raw.bytes = DymokitBytes::of(bytes), |asked| Ok(asked.bytes);
    &'a str: |text, form| form.raw.bytes = DymokitBytes::of(text.as_bytes()), |asked| Ok(&asked.text);
    Address: |address, form| form.raw.address = DymokitAddress::of(address),
        |asked| asked.raw.address.get().ok_or_else(|| "the address is missing".into());
    Hop: |hop, form| form.raw.hop = DymokitHop::of(hop),
        |asked| asked.raw.hop.get().ok_or_else(|| "the neighbour's address is missing".into());
}

/// What the latest reply points to.
#[derive(Default)]
pub struct Kept {
    paths: Vec<DymokitPathView>,
    text: String,
}

impl Kept {
    fn reply_with_text(&mut self, text: String, request: &mut DymokitRequest) {
        self.text = text;
        request.bytes = DymokitBytes::of(self.text.as_bytes());
    }

    fn reply_with_paths(&mut self, paths: impl IntoIterator<Item = Path>, request: &mut DymokitRequest) {
        self.paths = paths.into_iter().map(|path| DymokitPathView::of(&path)).collect();
        (request.paths, request.path_count) = (self.paths.as_ptr(), self.paths.len());
    }
}

/// What a request gives back.
pub trait Reply {
    fn give(self, request: &mut DymokitRequest, kept: &mut Kept);
    /// # Safety
    /// What the reply points to must be valid.
    unsafe fn take(reply: &DymokitRequest) -> Self;
}

/// For each type: how dymokit gives a reply, and how the extension takes it.
macro_rules! replies {
    ($($type:ty: |$value:pat_param, $to:pat_param, $kept:pat_param| $give:expr, |$reply:pat_param| $take:expr;)*) => {$(
        impl Reply for $type {
            fn give(self, $to: &mut DymokitRequest, $kept: &mut Kept) {
                let $value = self;
                $give
            }

            #[allow(unused_unsafe)]
            unsafe fn take($reply: &DymokitRequest) -> Self {
                // SAFETY: the caller's promise.
                unsafe { $take }
            }
        }
    )*};
}

replies! {
    (): |(), _, _| {}, |_| {};
    bool: |flag, to, _| to.flag = flag, |reply| reply.flag;
    f64: |number, to, _| to.numbers[0] = number, |reply| reply.numbers[0];
    Option<f64>: |number, to, _| (to.flag, to.numbers[0]) = (number.is_some(), number.unwrap_or_default()),
        |reply| reply.flag.then_some(reply.numbers[0]);
    Vector: |vector, to, _| to.numbers = vector, |reply| reply.numbers;
    Option<Vector>: |vector, to, _| (to.flag, to.numbers) = (vector.is_some(), vector.unwrap_or_default()),
        |reply| reply.flag.then_some(reply.numbers);
    String: |text, to, kept| kept.reply_with_text(text, to), |reply| reply.bytes.text();
    Vec<Path>: |paths, to, kept| kept.reply_with_paths(paths, to), |reply| raw::paths(reply.paths, reply.path_count);
    Vec<Hop>: |hops, to, kept| kept.reply_with_paths(hops.into_iter().map(|hop| Path { hop, metric: 1, label: None }), to),
        |reply| raw::paths(reply.paths, reply.path_count).iter().map(|path| path.hop).collect();
    Link: |link, to, _| {
        (to.numbers, to.flag) = ([link.transmissions, link.margin_db.unwrap_or(f64::NAN), link.failures.into()], link.heard)
    }, |&DymokitRequest { numbers: [transmissions, margin, failures], flag: heard, .. }| {
        Link { transmissions, margin_db: Some(margin).filter(|db| !db.is_nan()), failures: failures as u32, heard }
    };
}
