// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINKMONITOR_H
#define DYMOKIT_LINKMONITOR_H

#include "NetworkLayer.h"

namespace dymokit {

/// Tells the core what the link layer reports: frames that failed, and frames between other nodes.
class LinkMonitor : public cListener
{
  public:
    LinkMonitor(cSimpleModule *owner, cModule *node, Router& router, const NetworkLayer& layer);

    /// Notes who has the MAC address that a control packet came from.
    void heard(const Datagram& control);

  private:
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    void frameFailed(int interfaceId, Packet *frame);
    void frameOverheard(int interfaceId, Packet *frame);
    std::unique_ptr<Packet> extractOurs(const Packet *frame) const;

    cSimpleModule *owner;
    Router& router;
    const NetworkLayer& layer;
    /// Every next hop has sent us a control packet, so this needs no help from ARP.
    std::map<MacAddress, DymokitAddress> neighbours;
};

} // namespace dymokit

#endif
