// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-routing6.h"

#include "ns3/boolean.h"
#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv6-interface.h"
#include "ns3/ipv6-list-routing.h"
#include "ns3/ipv6-packet-info-tag.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-routing-helper.h"
#include "ns3/ipv6-routing-table-entry.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(DymokitRouting6);

namespace
{

constexpr uint32_t LOOPBACK = 0;

Ipv6Address
ToIpv6(const DymokitAddress& address)
{
    return Ipv6Address::Deserialize(address.bytes);
}

/// Neighbour discovery is the ICMPv6 with a hop limit of 255 (RFC 4861).
bool
StaysOnLink(const Ipv6Header& header)
{
    return header.GetDestination().IsLinkLocal() ||
           (header.GetNextHeader() == Icmpv6L4Protocol::PROT_NUMBER && header.GetHopLimit() == 255);
}

} // namespace

TypeId
DymokitRouting6::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::DymokitRouting6")
                                          .SetParent<Ipv6RoutingProtocol>()
                                          .SetGroupName("Dymokit")
                                          .AddConstructor<DymokitRouting6>());
    return tid;
}

DymokitRouting6::DymokitRouting6()
    : DymokitAgent(true),
      m_ownStatic(CreateObject<Ipv6StaticRouting>()),
      m_static(m_ownStatic)
{
}

void
DymokitRouting6::SetIpv6(Ptr<Ipv6> ipv6)
{
    m_ipv6 = DynamicCast<Ipv6L3Protocol>(ipv6);
    m_ownStatic->SetIpv6(ipv6);
}

void
DymokitRouting6::DoInitialize()
{
    if (!IsStarted())
    {
        if (auto listed =
                Ipv6RoutingHelper::GetRouting<Ipv6StaticRouting>(m_ipv6->GetRoutingProtocol()))
        {
            m_static = listed;
        }
        Start(m_ipv6->GetObject<Node>());
        CheckList(DynamicCast<Ipv6ListRouting>(m_ipv6->GetRoutingProtocol()), this);
        // A relay sends a packet out where it came in, and its sender cannot reach the next hop.
        m_ipv6->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
        m_ipv6->SetForwarding(LOOPBACK, true);
        m_socket = m_node->GetObject<UdpL4Protocol>()->CreateSocket();
        NS_ABORT_MSG_IF(m_socket->Bind(Inet6SocketAddress(Ipv6Address::GetAny(), GetTraits().port)),
                        "dymokit: UDP port " << GetTraits().port << " is in use");
        m_socket->SetRecvPktInfo(true);
        m_socket->SetRecvCallback(MakeCallback(&DymokitRouting6::Receive, this));
        m_ipv6->TraceConnectWithoutContext("LocalDeliver",
                                           MakeCallback(&DymokitRouting6::Delivered, this));
    }
    Ipv6RoutingProtocol::DoInitialize();
}

void
DymokitRouting6::DoDispose()
{
    Stop();
    m_ownStatic->Dispose();
    m_static = nullptr;
    m_socket = nullptr;
    m_ipv6 = nullptr;
    Ipv6RoutingProtocol::DoDispose();
}

DymokitPacket
DymokitRouting6::Describe(const Ipv6Header& header, uint32_t interface) const
{
    DymokitPacket packet{};
    packet.source = ToDymokit(header.GetSource());
    packet.destination = ToDymokit(header.GetDestination());
    packet.arrived = interface != LOOPBACK;
    packet.interface_id = interface;
    packet.size = header.GetSerializedSize() + header.GetPayloadLength();
    packet.host_route = -1;
    for (uint32_t i = 0; i < m_static->GetNRoutes(); i++)
    {
        // Static routing takes a radio's whole prefix to be one hop away.
        auto route = m_static->GetRoute(i);
        if ((route.IsGateway() || !RunsOn(route.GetInterface())) &&
            route.GetDestNetworkPrefix().IsMatch(header.GetDestination(), route.GetDestNetwork()))
        {
            packet.host_route =
                std::max<int>(packet.host_route, route.GetDestNetworkPrefix().GetPrefixLength());
        }
    }
    return packet;
}

Ptr<Ipv6Route>
DymokitRouting6::MakeRoute(Ipv6Address destination, const DymokitHop& hop)
{
    WatchResolution(hop);
    auto route = Create<Ipv6Route>();
    route->SetDestination(destination);
    route->SetSource(ToIpv6(GetOwnHop().neighbour));
    route->SetGateway(ToIpv6(hop.neighbour));
    route->SetOutputDevice(m_ipv6->GetNetDevice(hop.interface_id));
    return route;
}

Ptr<Ipv6Route>
DymokitRouting6::RouteOutput(Ptr<Packet> p,
                             const Ipv6Header& header,
                             Ptr<NetDevice> oif,
                             Socket::SocketErrno& sockerr)
{
    if (!IsStarted() && !StaysOnLink(header) && !header.GetDestination().IsMulticast())
    {
        DoInitialize();
    }
    sockerr = Socket::ERROR_NOTERROR;
    auto packet = Describe(header, LOOPBACK);
    if (auto segment =
            p ? DymokitDatagram::ReadTransport(p, header.GetNextHeader()) : DymokitDatagram();
        segment.IsTcp())
    {
        packet.flow = segment.GetFlow();
    }
    if (header.GetDestination().IsMulticast() && !oif && packet.host_route < 0 &&
        GetOwnHop().neighbour.length)
    {
        return MakeRoute(header.GetDestination(), {GetOwnHop().interface_id, {}});
    }
    if (!StaysOnLink(header) && (!oif || RunsOn(m_ipv6->GetInterfaceForDevice(oif))))
    {
        auto verdict = Ask(packet);
        if (verdict.type == DYMOKIT_VERDICT_FORWARD)
        {
            return MakeRoute(header.GetDestination(), verdict.hop);
        }
        if (verdict.type == DYMOKIT_VERDICT_HOLD)
        {
            return MakeRoute(header.GetDestination(),
                             {LOOPBACK, ToDymokit(Ipv6Address::GetLoopback())});
        }
    }
    sockerr = Socket::ERROR_NOROUTETOHOST;
    return m_static == m_ownStatic ? m_static->RouteOutput(p, header, oif, sockerr) : nullptr;
}

// IPv6 delivers local packets before it asks.
bool
DymokitRouting6::RouteInput(Ptr<const Packet> p,
                            const Ipv6Header& header,
                            Ptr<const NetDevice> idev,
                            Argument<3> ucb,
                            Argument<4> mcb,
                            Argument<5> lcb,
                            Argument<6> ecb)
{
    uint32_t interface = m_ipv6->GetInterfaceForDevice(idev);
    if (header.GetDestination().IsLinkLocal() || !m_ipv6->IsForwarding(interface))
    {
        return false;
    }
    auto packet = Describe(header, interface);
    packet.flow = DymokitDatagram::ReadTransport(p, header.GetNextHeader()).GetFlow();
    Ipv6Header onward = header;
    onward.SetHopLimit(std::min(255, header.GetHopLimit() + (interface == LOOPBACK)));
    auto forward = [this, p, onward, idev, ucb](const DymokitHop& hop) {
        ucb(idev, MakeRoute(onward.GetDestination(), hop), p, onward);
    };
    auto verdict = Route(packet, [&] {
        auto datagram = p->Copy();
        datagram->AddHeader(header);
        // A list passes no error callback.
        return Waiting{datagram, forward, [p, header, ecb] {
                           return ecb.IsNull() ? void()
                                               : ecb(p, header, Socket::ERROR_NOROUTETOHOST);
                       }};
    });
    if (verdict.type == DYMOKIT_VERDICT_FORWARD)
    {
        forward(verdict.hop);
    }
    return verdict.type != DYMOKIT_VERDICT_PASS ||
           (m_static == m_ownStatic && m_static->RouteInput(p, header, idev, ucb, mcb, lcb, ecb));
}

void
DymokitRouting6::Delivered(const Ipv6Header& header, Ptr<const Packet> p, uint32_t interface)
{
    if (IsStarted() && !StaysOnLink(header) &&
        !DymokitDatagram::ReadTransport(p, header.GetNextHeader()).IsUdpTo(GetTraits().port))
    {
        Ask(Describe(header, interface));
    }
}

void
DymokitRouting6::Receive(Ptr<Socket> socket)
{
    Address from;
    Ipv6PacketInfoTag info;
    auto payload = socket->RecvFrom(from);
    payload->PeekPacketTag(info);
    uint32_t interface = m_ipv6->GetInterfaceForDevice(m_node->GetDevice(info.GetRecvIf()));
    ReceiveControl(payload,
                   {interface, ToDymokit(Inet6SocketAddress::ConvertFrom(from).GetIpv6())},
                   info.GetHoplimit());
}

Ipv6Address
DymokitRouting6::GetAllNeighbours() const
{
    return GetTraits().multicast ? Ipv6Address("ff02::6d") : Ipv6Address::GetAllNodesMulticast();
}

void
DymokitRouting6::SendControl(Ptr<Packet> payload,
                             const DymokitAddress& source,
                             const DymokitHop& to,
                             uint8_t ttl)
{
    auto destination = to.neighbour.length ? ToIpv6(to.neighbour) : GetAllNeighbours();
    SocketIpv6HopLimitTag tag;
    tag.SetHopLimit(ttl);
    payload->AddPacketTag(tag);
    m_node->GetObject<UdpL4Protocol>()->Send(payload,
                                             ToIpv6(source),
                                             destination,
                                             GetTraits().port,
                                             GetTraits().port,
                                             MakeRoute(destination, to));
}

void
DymokitRouting6::ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device)
{
    m_ipv6->Receive(device,
                    datagram,
                    Ipv6L3Protocol::PROT_NUMBER,
                    device->GetAddress(),
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
}

bool
DymokitRouting6::HasAddress(Ptr<Node> node, const DymokitAddress& address) const
{
    auto ipv6 = node->GetObject<Ipv6>();
    return ipv6 && ipv6->GetInterfaceForAddress(ToIpv6(address)) >= 0;
}

std::vector<DymokitAgent::Port>
DymokitRouting6::GetPorts() const
{
    std::vector<Port> ports;
    for (uint32_t i = 0; i < m_ipv6->GetNInterfaces(); i++)
    {
        Port port{m_ipv6->GetNetDevice(i), m_ipv6->IsUp(i), {}, 0};
        for (uint32_t j = 0; j < m_ipv6->GetNAddresses(i); j++)
        {
            auto address = m_ipv6->GetAddress(i, j);
            if (address.GetScope() == Ipv6InterfaceAddress::GLOBAL && !address.GetAddress().IsAny())
            {
                port.prefixLength = port.addresses.empty() ? address.GetPrefix().GetPrefixLength()
                                                           : port.prefixLength;
                port.addresses.push_back(ToDymokit(address.GetAddress()));
            }
        }
        ports.push_back(port);
    }
    return ports;
}

void
DymokitRouting6::Adopt(uint32_t interface)
{
    m_ipv6->SetForwarding(interface, true);
    m_ipv6->AddMulticastAddress(GetAllNeighbours(), interface);
    if (ToIpv6(GetPorts()[interface].addresses[0]).IsDocumentation())
    {
        Warn("ns-3 does not forward addresses in 2001:db8::/32, so no packet gets past one hop. "
             "Give Ipv6AddressHelper another prefix, such as 2001:1::");
    }
}

// ns-3 has no trace source for a neighbour discovery that fails.
void
DymokitRouting6::WatchResolution(const DymokitHop& hop)
{
    if (!hop.neighbour.length || !RunsOn(hop.interface_id))
    {
        return;
    }
    auto neighbour = ToIpv6(hop.neighbour);
    auto cache = m_ipv6->GetInterface(hop.interface_id)->GetNdiscCache();
    auto entry = cache ? cache->Lookup(neighbour) : nullptr;
    if (!cache || (entry && !entry->IsIncomplete()) || !m_resolving.insert(neighbour).second)
    {
        return;
    }
    // RFC 4861, section 7.2.2. The check comes just before ns-3 deletes the entry.
    auto icmp = m_ipv6->GetIcmpv6();
    Time wait = icmp->GetRetransmissionTime() * icmp->GetMaxMulticastSolicit() - MilliSeconds(1);
    Simulator::Schedule(wait, [this, cache, neighbour, interface = hop.interface_id] {
        m_resolving.erase(neighbour);
        ReportUnresolved(interface, [&](const DymokitAddress& known) {
            auto waiting = ToIpv6(known) == neighbour ? cache->Lookup(neighbour) : nullptr;
            return waiting && waiting->IsIncomplete();
        });
    });
}

void
DymokitRouting6::NotifyInterfaceUp(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceUp(interface);
    UpdateInterfaces();
}

void
DymokitRouting6::NotifyInterfaceDown(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceDown(interface);
    UpdateInterfaces();
}

void
DymokitRouting6::NotifyAddAddress(uint32_t interface, Ipv6InterfaceAddress address)
{
    m_ownStatic->NotifyAddAddress(interface, address);
    UpdateInterfaces();
}

void
DymokitRouting6::NotifyRemoveAddress(uint32_t interface, Ipv6InterfaceAddress address)
{
    m_ownStatic->NotifyRemoveAddress(interface, address);
    UpdateInterfaces();
}

void
DymokitRouting6::NotifyAddRoute(Ipv6Address dst,
                                Ipv6Prefix mask,
                                Ipv6Address nextHop,
                                uint32_t interface,
                                Ipv6Address prefixToUse)
{
    m_ownStatic->NotifyAddRoute(dst, mask, nextHop, interface, prefixToUse);
}

void
DymokitRouting6::NotifyRemoveRoute(Ipv6Address dst,
                                   Ipv6Prefix mask,
                                   Ipv6Address nextHop,
                                   uint32_t interface,
                                   Ipv6Address prefixToUse)
{
    m_ownStatic->NotifyRemoveRoute(dst, mask, nextHop, interface, prefixToUse);
}

void
DymokitRouting6::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    PrintTable(stream, unit);
}

} // namespace ns3
