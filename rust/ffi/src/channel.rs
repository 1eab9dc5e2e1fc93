//! Link budgets, and the oracle that routes by them.

use crate::boundary::{
    Handle, Outcome, bad_argument, bad_config, guard, read, slice, text, write, write_text,
};
use crate::{DymokitChannel, sys::*};
use dymokit_lab::channel::{Budget, Channel, Propagation};
use dymokit_lab::oracle::{Station, next_hop};
use dymokit_lab::radio::inet;
use libc::c_char;

fn channel(given: &DymokitBudget) -> Outcome<Channel> {
    let propagation = match given.propagation {
        DYMOKIT_PROPAGATION_DISK => Propagation::Disk,
        DYMOKIT_PROPAGATION_FREE_SPACE => Propagation::FreeSpace,
        DYMOKIT_PROPAGATION_TWO_RAY => Propagation::TwoRay,
        DYMOKIT_PROPAGATION_LOG_DISTANCE => Propagation::LogDistance(given.exponent),
        _ => return Err(bad_argument("unknown propagation")),
    };
    let mut budget = Budget::new(propagation, given.range, given.frequency);
    (budget.shadowing, budget.frame_loss) = (given.shadowing, given.frame_loss);
    budget.nakagami = Some(given.nakagami).filter(|&shape| shape != 0.0);
    if budget.is_sound() {
        Ok(Channel::new(budget))
    } else {
        Err(bad_config(format!("no radio has {budget:?}")))
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_channel_new(
    budget: *const DymokitBudget,
    out: *mut *mut DymokitChannel,
) -> DymokitStatus {
    guard(|| unsafe { Handle::create(out, || channel(read(budget)?)) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_channel_free(channel: *mut DymokitChannel) {
    unsafe { Handle::free(channel) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_channel_loss(
    channel: *const DymokitChannel,
    distance: f64,
    loss: *mut f64,
) -> DymokitStatus {
    unsafe { Handle::inspect(channel, |channel| write(loss, channel.loss(distance))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_inet_radio(
    radio: *const c_char,
    range_filter: bool,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> DymokitStatus {
    guard(|| unsafe {
        let lines = inet::settings(text(radio)?, range_filter).map_err(bad_config)?;
        write_text(&lines, buffer, capacity, length)
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_oracle(
    stations: *const DymokitStation,
    count: usize,
    channels: *const *const DymokitChannel,
    technologies: usize,
    from: usize,
    to: usize,
    out: *mut DymokitOracleHop,
) -> DymokitStatus {
    guard(|| unsafe {
        let handles = slice(channels, technologies)?.iter();
        let channels = handles.map(|&handle| Handle::get(handle)).collect::<Outcome<Vec<_>>>()?;
        let station = |s: &DymokitStation| Ok(Station { position: s.position.finite()?, radios: s.radios });
        let stations = slice(stations, count)?.iter().map(station).collect::<Outcome<Vec<_>>>()?;
        let hop = next_hop(&stations, &channels, from, to);
        write(
            out,
            hop.map(|(node, technology)| DymokitOracleHop { found: true, node, technology })
                .unwrap_or_default(),
        )
    })
}

as_declared!(
    dymokit_channel_new,
    dymokit_channel_free,
    dymokit_channel_loss,
    dymokit_inet_radio,
    dymokit_oracle
);
