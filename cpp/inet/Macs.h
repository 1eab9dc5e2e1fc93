// Every way in which INET's MACs differ to a routing protocol.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_MACS_H
#define DYMOKIT_MACS_H

#include "DymokitDefs.h"
#include "inet/networklayer/common/NetworkInterface.h"

namespace dymokit {

/// What the MAC of one interface does. The defaults are those of a MAC that we do not know.
struct MacFacts : DymokitMac {
    /// Null if the interface has no submodule `mac`.
    cModule *module = nullptr;
    bool is80211 = false;
    /// Otherwise it takes a multicast address for another node's, and only broadcasts reach everyone.
    bool takesMulticast = false;
    /// A packet of this length or more may go out in several frames.
    B splitFrom = B(INT32_MAX);
    /// Why routing may fail on this set-up, whatever dymokit does, with the remedy.
    const char *defect = nullptr;

    explicit MacFacts(NetworkInterface *networkInterface);
};

/// Whether it is an 802.11 station or access point, and so does not talk to its neighbours directly.
bool isInfrastructure(const NetworkInterface *networkInterface);
/// Such as "802.11p".
std::string getTechnology(const NetworkInterface *networkInterface);
/// In metres, or 0 if its radio states none.
double getRange(const NetworkInterface *networkInterface);

} // namespace dymokit

#endif
