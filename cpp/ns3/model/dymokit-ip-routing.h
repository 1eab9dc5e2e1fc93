// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_IP_ROUTING_H
#define DYMOKIT_IP_ROUTING_H

#include "dymokit-agent.h"
#include "dymokit-ip-version.h"

namespace ns3
{

/// The body of DymokitRouting and DymokitRouting6. `Ip` is DymokitIpv4 or DymokitIpv6.
template <typename Ip>
class DymokitIpRouting : public Ip::RoutingProtocol, public DymokitAgent
{
  public:
    template <size_t N>
    using Argument = DymokitInputArgument<typename Ip::RoutingProtocol, N>;
    using IpAddress = typename Ip::IpAddress;
    using IpHeader = typename Ip::IpHeader;
    using IpRoute = typename Ip::IpRoute;

    Ptr<IpRoute> RouteOutput(Ptr<Packet> p,
                             const IpHeader& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr) override;
    bool RouteInput(Ptr<const Packet> p,
                    const IpHeader& header,
                    Ptr<const NetDevice> idev,
                    Argument<3> ucb,
                    Argument<4> mcb,
                    Argument<5> lcb,
                    Argument<6> ecb) override;
    void NotifyInterfaceUp(uint32_t interface) override;
    void NotifyInterfaceDown(uint32_t interface) override;
    void NotifyAddAddress(uint32_t interface, typename Ip::InterfaceAddress address) override;
    void NotifyRemoveAddress(uint32_t interface, typename Ip::InterfaceAddress address) override;
    void PrintRoutingTable(Ptr<OutputStreamWrapper> stream,
                           Time::Unit unit = Time::S) const override;

  protected:
    static constexpr uint32_t LOOPBACK = 0;

    DymokitIpRouting();
    static IpAddress ToIp(const DymokitAddress& address);

    void DoInitialize() override;
    void DoDispose() override;

    /// The destination of a control packet for all neighbours on this interface.
    virtual IpAddress GetAllNeighbours(uint32_t interface) const = 0;

    /// A packet is about to be sent to this next hop.
    virtual void WillSendTo(const DymokitHop&)
    {
    }

    Ptr<IpRoute> MakeRoute(IpAddress destination, const DymokitHop& hop);

    Ptr<typename Ip::L3Protocol> m_ip;
    /// Routes what the core passes on, unless a list has static routing of its own.
    Ptr<typename Ip::StaticRouting> m_ownStatic;

  private:
    void SendControl(Ptr<Packet> payload,
                     const DymokitAddress& source,
                     const DymokitHop& to,
                     uint8_t ttl) override;
    void ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device) override;
    bool HasAddress(Ptr<Node> node, const DymokitAddress& address) const override;
    bool IsForwarding(uint32_t interface) const override;
    Ptr<NetDevice> GetDevice(uint32_t interface) const override;

    DymokitPacket Describe(const IpHeader& header, uint32_t interface) const;
    void Receive(Ptr<Socket> socket);
    void Delivered(const IpHeader& header, Ptr<const Packet> p, uint32_t interface);

    Ptr<Socket> m_socket;
    Ptr<typename Ip::StaticRouting> m_static;
};

extern template class DymokitIpRouting<DymokitIpv4>;
extern template class DymokitIpRouting<DymokitIpv6>;

} // namespace ns3

#endif
