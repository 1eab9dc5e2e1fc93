//! The node's interfaces: which of them the router runs on, and why there is none.

use crate::boundary::{Handle, Outcome, bad_argument, slice, text};
use crate::router::time;
use crate::{DymokitRouter, sys::*};
use dymokit_core::{Address, Interface, LinkAddress, Mac, Prefix, Rat};
use std::time::Duration;

/// An hour. It keeps the probes' timers far from the end of time.
const LONGEST_WAKE_UP: DymokitTime = 3_600_000_000_000;

unsafe fn mac(given: &DymokitMac) -> Outcome<Mac> {
    if given.wake_up_time > LONGEST_WAKE_UP {
        return Err(bad_argument("a MAC's wake-up time is over an hour"));
    }
    let setting =
        (!given.break_setting.is_null()).then(|| unsafe { text(given.break_setting) }).transpose()?;
    Ok(Mac {
        name: unsafe { text(given.name) }?.into(),
        reports_breaks: given.reports_breaks,
        break_setting: setting.map(String::from),
        overhears: given.overhears,
        retries: given.retries.try_into().ok(),
        wake_up_time: Duration::from_nanos(given.wake_up_time),
        bit_rate: Some(given.bit_rate).filter(|&rate| rate > 0.0),
        sensitivity_dbm: Some(given.sensitivity_dbm).filter(|db| db.is_finite()),
        least_snr_db: Some(given.least_snr_db).filter(|db| db.is_finite()),
    })
}

unsafe fn interface(given: &DymokitInterface, address: Address) -> Outcome<Interface> {
    Ok(Interface {
        id: given.id,
        address: Prefix::new(address, given.prefix_length).map_err(bad_argument)?,
        rat: Rat(unsafe { text(given.technology) }?.into()),
        range: Some(given.range).filter(|&range| range > 0.0 && range.is_finite()),
        link_address: LinkAddress(given.link_address),
        mac: unsafe { mac(&given.mac) }?,
    })
}

/// Why no interface could be routed on. `chosen` has the first address of each that is chosen. One that is only down
/// counts as usable, as a user takes it down on purpose.
fn cause(names: &[&str], chosen: &[Option<Address>]) -> Option<(u32, String)> {
    let is_routable = |address: &Address| !matches!(address, Address::V6(v6) if v6.is_unicast_link_local());
    if chosen.iter().flatten().any(is_routable) {
        None
    } else if chosen.is_empty() {
        let cause = format!(
            "dymokit runs on none of this node's interfaces, which are {}, so it routes nothing",
            names.join(", ")
        );
        Some((DYMOKIT_EVENT_NO_INTERFACE, cause))
    } else {
        let cause = "no interface that dymokit runs on has an address that can be routed to, so this node routes nothing";
        Some((DYMOKIT_EVENT_NO_ADDRESS, cause.into()))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_set_interfaces(
    router: *mut DymokitRouter,
    now: DymokitTime,
    interfaces: *const DymokitInterface,
    count: usize,
) -> DymokitStatus {
    unsafe {
        Handle::change(router, |hosted| {
            let (mut used, mut addresses, mut names, mut chosen) =
                (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for given in slice(interfaces, count)? {
                let own = slice(given.addresses, given.address_count)?.iter().map(DymokitAddress::required);
                let own = own.collect::<Outcome<Vec<_>>>()?;
                names.push(text(given.name)?);
                chosen.extend(given.chosen.then_some(own.first().copied()));
                if let Some(&address) = own.first().filter(|_| given.chosen && given.up) {
                    used.push(interface(given, address)?);
                }
                addresses.extend(own);
            }
            hosted.router.set_interfaces(time(now)?, &used, &addresses);
            hosted.stranded = hosted.stranded.take().and_then(|_| cause(&names, &chosen));
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_router_check_interfaces(router: *mut DymokitRouter) -> DymokitStatus {
    unsafe {
        Handle::change(router, |hosted| {
            if let Some((event, cause)) = hosted.stranded.take_if(|(_, cause)| !cause.is_empty()) {
                hosted.report(event, cause);
            }
            Ok(())
        })
    }
}

as_declared!(dymokit_router_set_interfaces, dymokit_router_check_interfaces);
