// The signals of Dymokit.ned.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_SIGNALS_H
#define DYMOKIT_SIGNALS_H

#include "DymokitDefs.h"

namespace dymokit {

struct Signals {
    static const Signals& get()
    {
        static const Signals signals;
        return signals;
    }

    simsignal_t controlSent = cComponent::registerSignal("controlSent");
    simsignal_t packetHeld = cComponent::registerSignal("packetHeld");
    /// By DYMOKIT_MESSAGE_*.
    std::vector<simsignal_t> sent = all({"rreqSent", "rrepSent", "rerrSent", "helloSent"});
    /// By DYMOKIT_DROP_*.
    std::vector<simsignal_t> dropped = all({"droppedNoRoute", "droppedDiscoveryFailed", "droppedBufferFull",
                                            "droppedNodeDown", "droppedDuplicate", "droppedExtension"});
    /// By DYMOKIT_EVENT_*.
    std::vector<simsignal_t> event = all({"discoveryStarted", "discoverySucceeded", "discoveryFailed", "usedLinkBroken",
                                          "neighbourBlacklisted", "malformedReceived"});

  private:
    static std::vector<simsignal_t> all(std::initializer_list<const char *> names)
    {
        std::vector<simsignal_t> signals;
        std::transform(names.begin(), names.end(), std::back_inserter(signals), cComponent::registerSignal);
        return signals;
    }
};

} // namespace dymokit

#endif
