//! Control packets, read for displays and probes.

use crate::boundary::{Outcome, bad_argument, guard, slice, write, write_text};
use crate::convert::message_type;
use crate::sys::*;
use dymokit_core::Protocol;
use dymokit_core::wire::{Envelope, decode};
use libc::c_char;

const MALFORMED: &str = "malformed";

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
    bytes: *const u8,
    length: usize,
    buffer: *mut c_char,
    capacity: usize,
    text_length: *mut usize,
) -> DymokitStatus {
    guard(|| unsafe {
        let text = match decode(protocol(port)?, Envelope { ipv6, ttl }, slice(bytes, length)?) {
            Ok(messages) => {
                messages.iter().map(|message| format!("{message:#}")).collect::<Vec<_>>().join("\n")
            }
            Err(error) => format!("{MALFORMED}\n{error}"),
        };
        write_text(&text, buffer, capacity, text_length)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_message_name(
    port: u16,
    ipv6: bool,
    ttl: u8,
    bytes: *const u8,
    length: usize,
    buffer: *mut c_char,
    capacity: usize,
    text_length: *mut usize,
) -> DymokitStatus {
    guard(|| unsafe {
        let name = match decode(protocol(port)?, Envelope { ipv6, ttl }, slice(bytes, length)?) {
            Ok(messages) => messages.first().map(ToString::to_string).unwrap_or_default(),
            Err(_) => MALFORMED.into(),
        };
        write_text(&name, buffer, capacity, text_length)
    })
}

as_declared!(dymokit_message_type, dymokit_message_text, dymokit_message_name);
