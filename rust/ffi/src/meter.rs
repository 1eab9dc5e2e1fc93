//! The metrics of a run.

use crate::boundary::{Handle, Outcome, bad_argument, bad_config, guard, read, text, write, write_text};
use crate::convert::{lasting, message_kind};
use crate::{DymokitMeter, sys::*};
use dymokit_core::Time;
use dymokit_lab::meter::{COLUMNS, Cause, Data, Fact, Meter, Plan, Step, Transport, UNKNOWN_NODE, journal};
use libc::c_char;
use std::time::Duration;

fn cause(number: u32) -> Cause {
    match number {
        DYMOKIT_DROP_NO_ROUTE => Cause::NoRoute,
        DYMOKIT_DROP_DISCOVERY_FAILED => Cause::DiscoveryFailed,
        DYMOKIT_DROP_BUFFER_FULL => Cause::BufferFull,
        DYMOKIT_DROP_NODE_DOWN => Cause::NodeDown,
        DYMOKIT_DROP_DUPLICATE | DYMOKIT_DROP_EXTENSION => Cause::Extension,
        DYMOKIT_LOSS_LINK => Cause::Link,
        DYMOKIT_LOSS_QUEUE => Cause::Queue,
        DYMOKIT_LOSS_ARP => Cause::Arp,
        DYMOKIT_LOSS_TTL => Cause::Ttl,
        _ => Cause::Other,
    }
}

fn fact(raw: &DymokitFact) -> Outcome<Fact> {
    let (node, packet) = (
        raw.node as usize,
        Data { flow: raw.flow as usize, number: raw.number, length: raw.length.min(u16::MAX.into()) },
    );
    let data = |step| Fact::Data { node, packet, step };
    Ok(match raw.type_ {
        DYMOKIT_FACT_SENT => data(Step::Sent),
        DYMOKIT_FACT_HELD => data(Step::Held),
        DYMOKIT_FACT_LEFT => data(Step::Left),
        DYMOKIT_FACT_ARRIVED => data(Step::Arrived { from: raw.from as usize, rat: raw.detail as usize }),
        DYMOKIT_FACT_ANSWERED => data(Step::Answered),
        DYMOKIT_FACT_DELIVERED => data(Step::Delivered),
        DYMOKIT_FACT_DROPPED => {
            let peer = Some(raw.from as usize)
                .filter(|&peer| raw.detail == DYMOKIT_LOSS_LINK && peer != UNKNOWN_NODE);
            data(Step::Dropped { cause: cause(raw.detail), peer })
        }
        DYMOKIT_FACT_CONTROL => Fact::Control { node, kind: message_kind(raw.detail), bytes: raw.length },
        DYMOKIT_FACT_NODE_DOWN => Fact::NodeDown(node),
        DYMOKIT_FACT_DISCOVERY_STARTED => Fact::DiscoveryStarted,
        DYMOKIT_FACT_DISCOVERY_SUCCEEDED => Fact::DiscoverySucceeded(Duration::from_nanos(raw.took)),
        DYMOKIT_FACT_FRAME => Fact::Frame,
        DYMOKIT_FACT_COLLISION => Fact::Collision,
        DYMOKIT_FACT_EMPTY_BATTERY => Fact::EmptyBattery,
        DYMOKIT_FACT_ROUTE_HEADER => Fact::RouteHeader(node, raw.length),
        DYMOKIT_FACT_ENERGY => Fact::Energy(node, raw.joules),
        DYMOKIT_FACT_SINK => Fact::Sink(packet.flow, node),
        _ => return Err(bad_argument("unknown fact")),
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_new(
    start: DymokitTime,
    deadline: DymokitTime,
    sample: DymokitTime,
    out: *mut *mut DymokitMeter,
) -> DymokitStatus {
    let [deadline, sample] = [deadline, sample].map(Duration::from_nanos);
    guard(|| unsafe { Handle::create(out, || Ok(Meter::new(Time(start), deadline, sample))) })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_free(meter: *mut DymokitMeter) {
    unsafe { Handle::free(meter) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_add_protocol(
    meter: *mut DymokitMeter,
    name: *const c_char,
) -> DymokitStatus {
    unsafe { Handle::change(meter, |meter| text(name).map(|name| meter.add_protocol(name))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_add_technology(
    meter: *mut DymokitMeter,
    index: u32,
    name: *const c_char,
) -> DymokitStatus {
    unsafe { Handle::change(meter, |meter| text(name).map(|name| meter.add_rat(index as usize, name))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_add_flow(
    meter: *mut DymokitMeter,
    transport: u32,
    size: u32,
    span: DymokitTime,
) -> DymokitStatus {
    unsafe {
        Handle::change(meter, |meter| {
            let transport = match transport {
                DYMOKIT_FLOW_UDP => Transport::Udp,
                DYMOKIT_FLOW_TCP => Transport::Tcp,
                DYMOKIT_FLOW_PING => Transport::Ping,
                _ => return Err(bad_argument("unknown transport")),
            };
            meter.add_flow(transport, (size > 0).then_some(Plan { size, span: Duration::from_nanos(span) }));
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_record(
    meter: *mut DymokitMeter,
    now: DymokitTime,
    raw: *const DymokitFact,
) -> DymokitStatus {
    unsafe { Handle::change(meter, |meter| fact(read(raw)?).map(|fact| meter.record(Time(now), fact))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_add_statistic(
    meter: *mut DymokitMeter,
    node: u32,
    name: *const c_char,
    sum: f64,
    count: u64,
) -> DymokitStatus {
    unsafe {
        Handle::change(meter, |meter| {
            text(name).map(|name| meter.add_statistic(node as usize, name, sum, count))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_statistic(
    meter: *mut DymokitMeter,
    index: usize,
    name: *mut *const c_char,
    value: *mut f64,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(meter, |meter| match meter.statistics().nth(index) {
            Some(column) => write(name, lasting(&column.0)).and(write(value, column.1)),
            None => write(name, std::ptr::null()),
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_keep_journal(meter: *mut DymokitMeter) -> DymokitStatus {
    unsafe {
        Handle::change(meter, |meter| {
            meter.keep_journal();
            Ok(())
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_save_journal(
    meter: *mut DymokitMeter,
    path: *const c_char,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(meter, |meter| {
            let path = text(path)?;
            let save = || {
                // Half a journal would pass for a whole one.
                let part = format!("{path}.{}", std::process::id());
                std::fs::write(&part, journal::encode(meter.journal()))
                    .and_then(|()| std::fs::rename(part, path))
            };
            save().map_err(|error| bad_config(format!("cannot write {path}: {error}")))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_metric_count() -> usize {
    COLUMNS.len()
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_metric(
    meter: *mut DymokitMeter,
    end: DymokitTime,
    index: usize,
    name: *mut *const c_char,
    value: *mut f64,
) -> DymokitStatus {
    unsafe {
        Handle::inspect(meter, |meter| {
            let column = COLUMNS.get(index).ok_or_else(|| bad_argument("no metric has that index"))?;
            write(name, lasting(column.name))
                .and(write(value, column.value(meter, Time(end)).unwrap_or(f64::NAN)))
        })
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_way(
    meter: *mut DymokitMeter,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> DymokitStatus {
    unsafe { Handle::inspect(meter, |meter| write_text(&meter.way(), buffer, capacity, length)) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_add_node(
    meter: *mut DymokitMeter,
    node: u32,
    name: *const c_char,
) -> DymokitStatus {
    unsafe { Handle::change(meter, |meter| text(name).map(|name| meter.add_node(node as usize, name))) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn dymokit_meter_details(
    meter: *mut DymokitMeter,
    end: DymokitTime,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
) -> DymokitStatus {
    let json = |meter: &Meter| serde_json::to_string(&meter.details(Time(end))).map_err(bad_config);
    unsafe { Handle::inspect(meter, |meter| write_text(&json(meter)?, buffer, capacity, length)) }
}

as_declared!(
    dymokit_meter_add_node,
    dymokit_meter_details,
    dymokit_meter_new,
    dymokit_meter_free,
    dymokit_meter_add_protocol,
    dymokit_meter_add_technology,
    dymokit_meter_add_flow,
    dymokit_meter_record,
    dymokit_meter_add_statistic,
    dymokit_meter_statistic,
    dymokit_meter_keep_journal,
    dymokit_meter_save_journal,
    dymokit_metric_count,
    dymokit_meter_metric,
    dymokit_meter_way
);
