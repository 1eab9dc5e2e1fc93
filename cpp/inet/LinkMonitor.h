// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINKMONITOR_H
#define DYMOKIT_LINKMONITOR_H

#include "FailedFrames.h"
#include "LoadMonitor.h"

namespace dymokit {

/// Tells the core what the MAC of one interface shows of its frames.
class LinkMonitor : public cListener
{
    cModule *owner;
    Router& router;
    const NetworkLayer& layer;
    int interfaceId;

  public:
    LinkMonitor(cModule *owner, NetworkInterface *networkInterface, Router& router, const NetworkLayer& layer);

    const MacFacts mac;
    FailedFrames failed;
    LoadMonitor load;

  private:
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    void received(const Packet *frame);

    /// Whether the core follows the frames that the MAC sends and hears.
    bool follows;
};

} // namespace dymokit

#endif
