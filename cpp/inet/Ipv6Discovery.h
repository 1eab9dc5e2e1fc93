// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_IPV6DISCOVERY_H
#define DYMOKIT_IPV6DISCOVERY_H

#include "NetworkLayer.h"

namespace dymokit {

/// Watches IPv6's neighbour discovery, which emits no signal when a neighbour does not answer.
class Ipv6Discovery
{
  public:
    Ipv6Discovery(cSimpleModule *owner, cModule *ipv6, Router& router) : owner(owner), ipv6(ipv6), router(router) {}
    ~Ipv6Discovery() { forgetAll(); }

    /// A relay sends a packet out where it came in, so from INET 4.7 on it would redirect every packet's source
    /// to a next hop that the source cannot reach.
    static bool isRedirect(const Datagram& datagram);
    /// A datagram is about to leave. If it begins an address resolution, that gets a timer.
    void leaving(const Datagram& datagram, NetworkInterface *networkInterface);
    /// Says whether `message` was such a timer. If the address is still unresolved, it tells the core.
    bool handleTimer(cMessage *message);
    void forgetAll();

  private:
    using Sought = std::pair<int, L3Address>;

    cSimpleModule *owner;
    [[maybe_unused]] cModule *ipv6;
    Router& router;
    /// By the interface's id and the address.
    std::map<Sought, cMessage *> timers;
};

} // namespace dymokit

#endif
