// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DEFS_H
#define DYMOKIT_DEFS_H

#include "dymokit.hpp"
#include "inet/common/INETDefs.h"

#if OMNETPP_VERSION < 0x0601 || INET_VERSION < 0x0405
#error "dymokit supports OMNeT++ 6.1 or later with INET 4.5"
#endif
#if !defined(INET_WITH_UDP) || !defined(INET_WITH_IPv4) || !defined(INET_WITH_IEEE80211)
#error "dymokit needs INET's project features Ipv4, Udp and Ieee80211"
#endif

namespace dymokit {

using namespace inet;

inline DymokitTime toNanoseconds(simtime_t time)
{
    return time.inUnit(SIMTIME_NS);
}

inline DymokitTime now()
{
    return toNanoseconds(simTime());
}

/// Rounds up where the simulation's time resolution is coarser.
inline simtime_t toSimTime(DymokitTime time)
{
    int exponent = std::max<int>(SimTime::getScaleExp(), SIMTIME_NS);
    uint64_t step = std::llround(std::pow(10, exponent - SIMTIME_NS));
    return SimTime((time + step - 1) / step, static_cast<SimTimeUnit>(exponent));
}

} // namespace dymokit

#endif
