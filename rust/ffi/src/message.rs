//! Control packets, read for displays and probes.

use crate::boundary::{Outcome, bad_argument, guard, slice, write, write_text};
use crate::convert::message_type;
use crate::sys::*;
use dymokit_core::Protocol;
use dymokit_core::wire::{Envelope, decode};
use libc::c_char;

fn protocol(port: u16) -> Outcome<Protocol> {
    Protocol::ALL
        .into_iter()
        .find(|p| p.port() == port)
        .ok_or_else(|| bad_argument(format!("no protocol uses port {port}")))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_message_type(
    port: u16,
    ipv6: bool,
    bytes: *const u8,
    length: usize,
    out: *mut u32,
) -> DymokitStatus {
    guard(|| unsafe {
        let messages = decode(protocol(port)?, Envelope { ipv6, ttl: u8::MAX }, slice(bytes, length)?)
            .unwrap_or_default();
        write(out, messages.first().map_or(DYMOKIT_MESSAGE_OTHER, |message| message_type(message.kind())))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_message_text(
    port: u16,
    ipv6: bool,
    ttl: u8,
    fields: bool,
    bytes: *const u8,
    length: usize,
    buffer: *mut c_char,
    capacity: usize,
    text_length: *mut usize,
) -> DymokitStatus {
    guard(|| unsafe {
        let text = match decode(protocol(port)?, Envelope { ipv6, ttl }, slice(bytes, length)?) {
            Ok(messages) if !fields => messages.first().map(ToString::to_string).unwrap_or_default(),
            Ok(messages) => Vec::from_iter(messages.iter().map(|message| format!("{message:#}"))).join("\n"),
            Err(_) if !fields => "malformed".into(),
            Err(error) => format!("malformed\n{error}"),
        };
        write_text(&text, buffer, capacity, text_length)
    })
}

as_declared!(dymokit_message_type, dymokit_message_text);
