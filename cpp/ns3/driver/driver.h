// What the dymokit command calls. rust/ns3/src/bridge.rs declares the types.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DRIVER_H
#define DYMOKIT_DRIVER_H

namespace dymokit::driver
{

struct Plan;
struct Outcome;

/// Once a process: ns-3's state is global.
Outcome Run(const Plan& plan);

} // namespace dymokit::driver

#endif
