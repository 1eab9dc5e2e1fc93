//! XML as a string.

use quick_xml::Writer;
use quick_xml::events::{BytesStart, Event};
use std::io;

/// What `write` writes, indented by four spaces.
pub fn to_string(write: impl FnOnce(&mut Writer<Vec<u8>>) -> io::Result<()>) -> String {
    let mut writer = Writer::new_with_indent(Vec::new(), b' ', 4);
    write(&mut writer).expect("writing to memory cannot fail");
    String::from_utf8_lossy(&writer.into_inner()).into_owned()
}

pub fn empty_element(element: BytesStart) -> String {
    to_string(|writer| writer.write_event(Event::Empty(element)))
}
