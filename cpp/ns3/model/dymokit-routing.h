// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ROUTING_H
#define DYMOKIT_ROUTING_H

#include "dymokit-agent.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-static-routing.h"

namespace ns3
{

/// DYMO, AODV and their extensions for IPv4. In a list, give it a priority above static routing's.
class DymokitRouting : public Ipv4RoutingProtocol, public DymokitAgent
{
  public:
    template <size_t N>
    using Argument = DymokitInputArgument<Ipv4RoutingProtocol, N>;

    static TypeId GetTypeId();
    DymokitRouting();

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet> p,
                               const Ipv4Header& header,
                               Ptr<NetDevice> oif,
                               Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    Argument<3> ucb,
                    Argument<4> mcb,
                    Argument<5> lcb,
                    Argument<6> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address) override;
    void SetIpv4(Ptr<Ipv4> ipv4) override;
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

    DymokitPacket Describe(const Ipv4Header& header, uint32_t interface) const;
    Ptr<Ipv4Route> MakeRoute(Ipv4Address destination, const DymokitHop& hop) const;
    void Receive(Ptr<Socket> socket);
    void Delivered(const Ipv4Header& header, Ptr<const Packet> p, uint32_t interface);
    void ClearDeadEntries(uint32_t interface);

    Ptr<Ipv4L3Protocol> m_ipv4;
    Ptr<Socket> m_socket;
    /// Routes what the core passes on, unless a list has static routing of its own.
    Ptr<Ipv4StaticRouting> m_ownStatic;
    Ptr<Ipv4StaticRouting> m_static;
};

} // namespace ns3

#endif
