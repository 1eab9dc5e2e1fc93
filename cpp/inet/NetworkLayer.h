// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_NETWORKLAYER_H
#define DYMOKIT_NETWORKLAYER_H

#include "Datagram.h"
#include "inet/networklayer/common/NetworkInterface.h"
#include "inet/networklayer/contract/INetfilter.h"
#include "inet/networklayer/contract/IRoutingTable.h"

namespace dymokit {

/// Every way in which IPv4, IPv6 and next-hop forwarding differ to a routing protocol.
class NetworkLayer
{
  public:
    NetworkLayer(cModule *protocolModule, IRoutingTable *routingTable, IInterfaceTable *interfaceTable);

    const Protocol& getProtocol() const { return *protocol; }
    bool isIpv6() const { return protocol == &Protocol::ipv6; }

    /// Module addresses travel as 10.0.0.0 plus the module's id, MAC addresses as fd00:: plus the address.
    static DymokitAddress toCore(const L3Address& address);
    L3Address fromCore(const DymokitAddress& address) const;
    int toCorePrefixLength(int length) const;
    int fromCorePrefixLength(int length) const;

    /// The first is the one to route on. Empty if the interface has none yet.
    std::vector<L3Address> getAddresses(const NetworkInterface *networkInterface) const;
    int getSubnetLength(const NetworkInterface *networkInterface) const;
    L3Address getAllNeighbours(bool multicast) const;

    /// This layer's datagrams in a frame. They point into it.
    std::vector<DymokitDatagram> readDatagrams(const Packet *frame) const;
    bool isNeighbourDiscovery(const Datagram& datagram) const;
    /// Whether it is link-local, like neighbour discovery, and so never routed.
    bool staysOnLink(const Datagram& datagram) const;
    /// From a netfilter hook: makes the datagram leave by this neighbour.
    void steer(const Datagram& datagram, int interfaceId, const L3Address& nextHop) const;
    /// Before a control packet goes to the network layer: asks for one interface.
    void requestInterface(Packet *packet, int interfaceId, const L3Address& destination) const;
    void forgetSteering() const;
    /// Hands over a datagram as if it had arrived.
    void receiveAgain(std::unique_ptr<Packet> datagram, int interfaceId, cModule *sender) const;

  private:
    cModule *protocolModule;
    IRoutingTable *routingTable;
    const Protocol *protocol = nullptr;
    L3Address::AddressType addressType = L3Address::NONE;
};

} // namespace dymokit

#endif
