// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DEFS_H
#define DYMOKIT_DEFS_H

#include "InetVersion.h"
#include "dymokit.hpp"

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
