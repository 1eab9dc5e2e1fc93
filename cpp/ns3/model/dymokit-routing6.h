// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ROUTING6_H
#define DYMOKIT_ROUTING6_H

#include "dymokit-agent.h"

#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-static-routing.h"

#include <set>

namespace ns3
{

/**
 * DymokitRouting for IPv6. It turns forwarding on and redirects off. Each radio needs a global
 * address outside 2001:db8::/32, which ns-3 does not forward.
 */
class DymokitRouting6 : public Ipv6RoutingProtocol, public DymokitAgent
{
  public:
    template <size_t N>
    using Argument = DymokitInputArgument<Ipv6RoutingProtocol, N>;

    static TypeId GetTypeId();
    DymokitRouting6();

    Ptr<Ipv6Route> RouteOutput(Ptr<Packet> p,
                               const Ipv6Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv6Header& header,
                    Ptr<const NetDevice> idev,
                    Argument<3> ucb,
                    Argument<4> mcb,
                    Argument<5> lcb,
                    Argument<6> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv6InterfaceAddress address) override;
    void NotifyAddRoute(Ipv6Address dst,
                        Ipv6Prefix mask,
                        Ipv6Address nextHop,
                        uint32_t interface,
                        Ipv6Address prefixToUse) override;
    void NotifyRemoveRoute(Ipv6Address dst,
                           Ipv6Prefix mask,
                           Ipv6Address nextHop,
                           uint32_t interface,
                           Ipv6Address prefixToUse) override;
    void SetIpv6(Ptr<Ipv6> ipv6) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    void DoInitialize() override;
    void DoDispose() override;

  private:
    std::vector<Port> GetPorts() const override;
    void Adopt(uint32_t interface) override;
    void SendControl(Ptr<Packet> payload,
                     const DymokitAddress& source,
                     const DymokitHop& to,
                     uint8_t ttl) override;
    void ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device) override;
    bool HasAddress(Ptr<Node> node, const DymokitAddress& address) const override;

    DymokitPacket Describe(const Ipv6Header& header, uint32_t interface) const;
    Ptr<Ipv6Route> MakeRoute(Ipv6Address destination, const DymokitHop& hop);
    /// Tells the core if the address of this next hop does not resolve in time.
    void WatchResolution(const DymokitHop& hop);
    Ipv6Address GetAllNeighbours() const;
    void Receive(Ptr<Socket> socket);
    void Delivered(const Ipv6Header& header, Ptr<const Packet> p, uint32_t interface);

    Ptr<Ipv6L3Protocol> m_ipv6;
    Ptr<Socket> m_socket;
    /// Routes what the core passes on, unless a list has static routing of its own.
    Ptr<Ipv6StaticRouting> m_ownStatic;
    Ptr<Ipv6StaticRouting> m_static;
    /// The next hops whose resolution is being watched.
    std::set<Ipv6Address> m_resolving;
};

} // namespace ns3

#endif
