//! The addresses of a study's nodes.

use crate::boundary::{bad_argument, guard, write};
use crate::sys::*;
use dymokit_lab::address::{PREFIX_LENGTH, address_of, node_with};

const _: () = assert!(DYMOKIT_STUDY_PREFIX_LENGTH == PREFIX_LENGTH as u32);

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_study_address(node: u32, technology: u32, out: *mut u32) -> DymokitStatus {
    guard(|| {
        let address =
            address_of(node.try_into().map_err(bad_argument)?, technology.try_into().map_err(bad_argument)?);
        unsafe { write(out, address.to_bits()) }
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_study_node(address: u32) -> u32 {
    node_with(address.into()).map_or(u32::MAX, u32::from)
}

as_declared!(dymokit_study_address, dymokit_study_node);
