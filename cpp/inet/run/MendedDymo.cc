// Lets INET's Dymo outlive a discovery that fails, and an ICMP error.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Lifecycle.h"
#ifdef INET_WITH_DYMO
#include "inet/common/ProtocolTag_m.h"
#include "inet/routing/dymo/Dymo.h"

namespace dymokit {

/// When the last attempt of a discovery times out, INET's `processRreqWaitRrepTimer` deletes the timer, reads it, and
/// deletes it again. Given a copy, it deletes the timer once and the copy once. Each of its decisions stays the same.
class MendedDymo : public dymo::Dymo
{
  protected:
    void handleMessageWhenUp(cMessage *message) override
    {
        // IP hands on the ICMP errors about Dymo's own packets. Dymo would read one as UDP, and so stop the run.
        auto packet = dynamic_cast<Packet *>(message);
        auto tag = packet ? packet->findTag<PacketProtocolTag>() : nullptr;
        if (tag && (tag->getProtocol() == &Protocol::icmpv4 || tag->getProtocol() == &Protocol::icmpv6)) {
            delete message;
            return;
        }
        auto timer = dynamic_cast<dymo::RreqWaitRrepTimer *>(message);
        bool isLast = timer && timer->getRetryCount() == par("discoveryAttemptsMax").intValue() - 1;
        Dymo::handleMessageWhenUp(isLast ? timer->dup() : message);
    }
};

namespace {

/// So that every ini has it, under INET's own NED type.
class Mender : public cISimulationLifecycleListener
{
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        if (event == LF_ON_STARTUP)
            replaceClass<MendedDymo>(opp_typename(typeid(dymo::Dymo)));
    }
};

Register_RunListener(Mender);

} // namespace

} // namespace dymokit
#endif
