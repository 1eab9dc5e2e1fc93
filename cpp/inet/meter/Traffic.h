// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_TRAFFIC_H
#define DYMOKIT_TRAFFIC_H

#include "../Datagram.h"
#include "../Tags_m.h"
#include "dymokit_lab.hpp"

#include <optional>

namespace dymokit {

/// Tells the packets of a network apart: those of its routing protocol, and those of each flow of its applications.
class Traffic
{
  public:
    struct Flow {
        uint32_t from;
        L3Address to;
        /// How many datagrams it has sent.
        uint32_t count = 0;
    };

    explicit Traffic(Meter& meter) : meter(meter) {}

    /// Declares the next flow of a study, which is known by its port.
    void plan(uint32_t from, const L3Address& to, uint32_t size, bool tcp, simtime_t span);
    void addRoutingPort(int port) { routingPorts.insert(port); }

    bool isControl(const Datagram& datagram) const;
    /// DYMOKIT_MESSAGE_*.
    static uint32_t getControlType(const Datagram& datagram);
    /// For a datagram that is no routing protocol's. DHCP is not an application.
    static bool isOfApplication(const Datagram& datagram) { return !datagram.isUdpTo(67) && !datagram.isUdpTo(68); }
    /// Marks a packet that this node sends, if it is an application's or the answer to a ping. Gives the mark.
    Ptr<const MeterTag> mark(uint32_t node, Packet *packet);
    static Ptr<const MeterTag> findMark(const Ptr<const Chunk>& header)
    {
        return header->findTag<MeterTag>(b(0), B(1));
    }

    const std::vector<Flow>& getFlows() const { return flows; }

  private:
    /// The transport, the sender and its port or a ping's identifier, and the receiver and its port.
    using Key = std::tuple<uint32_t, uint32_t, int, L3Address, int>;

    std::optional<MeterTag> describe(uint32_t node, const Datagram& datagram);
    std::optional<MeterTag> describePing(uint32_t node, const Datagram& datagram);
    MeterTag next(const Key& key, B payload);

    Meter& meter;
    std::vector<Flow> flows;
    size_t planned = 0;
    std::map<Key, uint32_t> found;
    /// The latest request with each identifier and sequence number.
    std::map<std::pair<int, int>, MeterTag> pings;
    /// Those of DYMO, RIP, AODV, OLSR, B.A.T.M.A.N. and Babel, and of the modules in the network.
    std::set<int> routingPorts = {269, 520, 521, 654, 698, 4305, 6696};
};

} // namespace dymokit

#endif
