// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_RECEIVER_H
#define DYMOKIT_RECEIVER_H

#include "ns3/wifi-phy.h"

#include "dymokit-ns3/src/bridge.rs.h"

namespace dymokit::driver
{

/// What a radio with path loss knows of the frame that it has last tried to receive. It is
/// aggregated to the radio's WifiPhy.
struct Reception : ns3::Object
{
    static ns3::TypeId GetTypeId();

    /// The frame was above the sensitivity, so only another signal could spoil its preamble.
    bool audible{true};
    /// Another frame has overlapped it by less than the capture margin.
    bool spoilt{false};
};

/// Gives a radio with path loss its sensitivity and its rule for overlapping frames. A preamble
/// needs `leastSnr` dB.
void AddReceiver(ns3::Ptr<ns3::WifiPhy> phy, const Radio& radio, double leastSnr);

} // namespace dymokit::driver

#endif
