// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-ip-routing.h"

#include "ns3/udp-l4-protocol.h"

namespace ns3
{

static uint32_t
GetFlow(const DymokitDatagram& datagram)
{
    return uint32_t(datagram.source_port) << 16 | datagram.destination_port;
}

/// FlowMonitor counts a packet as lost once it has been out of sight for so long. It would count a
/// drop of that packet as a second loss.
static bool
IsLostToFlowMonitor(Ptr<const Packet> packet, Time unseen)
{
    for (auto tags = packet->GetByteTagIterator(); tags.HasNext();)
    {
        TypeId::AttributeInformation patience;
        if (tags.Next().GetTypeId().GetName().find("FlowProbeTag") != std::string::npos &&
            TypeId::LookupByName("ns3::FlowMonitor")
                .LookupAttributeByName("MaxPerHopDelay", &patience))
        {
            return unseen >= DynamicCast<const TimeValue>(patience.initialValue)->Get();
        }
    }
    return false;
}

template <typename Ip>
DymokitIpRouting<Ip>::DymokitIpRouting()
    : DymokitAgent(Ip::IS_IPV6),
      m_ownStatic(CreateObject<typename Ip::StaticRouting>()),
      m_static(m_ownStatic)
{
}

template <typename Ip>
typename Ip::IpAddress
DymokitIpRouting<Ip>::ToIp(const DymokitAddress& address)
{
    return IpAddress::Deserialize(address.bytes);
}

template <typename Ip>
void
DymokitIpRouting<Ip>::DoInitialize()
{
    if (!IsStarted())
    {
        auto top = m_ip->GetRoutingProtocol();
        if (auto listed = Ip::RoutingHelper::template GetRouting<typename Ip::StaticRouting>(top))
        {
            m_static = listed;
        }
        Start(m_ip->template GetObject<Node>());
        CheckList(DynamicCast<typename Ip::ListRouting>(top), this);
        m_socket = m_node->GetObject<UdpL4Protocol>()->CreateSocket();
        typename Ip::SocketAddress any(IpAddress::GetAny(), GetTraits().port);
        NS_ABORT_MSG_IF(m_socket->Bind(any),
                        "dymokit: UDP port " << GetTraits().port << " is in use");
        m_socket->SetRecvPktInfo(true);
        m_socket->SetRecvCallback(MakeCallback(&DymokitIpRouting::Receive, this));
        m_ip->TraceConnectWithoutContext("LocalDeliver",
                                         MakeCallback(&DymokitIpRouting::Delivered, this));
    }
    Ip::RoutingProtocol::DoInitialize();
}

template <typename Ip>
void
DymokitIpRouting<Ip>::DoDispose()
{
    Stop();
    m_ownStatic->Dispose();
    m_static = nullptr;
    m_socket = nullptr;
    m_ip = nullptr;
    Ip::RoutingProtocol::DoDispose();
}

template <typename Ip>
DymokitPacket
DymokitIpRouting<Ip>::Describe(const IpHeader& header, uint32_t interface) const
{
    DymokitPacket packet{};
    packet.source = ToDymokit(header.GetSource());
    packet.destination = ToDymokit(header.GetDestination());
    packet.arrived = interface != LOOPBACK;
    packet.interface_id = interface;
    packet.size = Ip::Read(header).size;
    packet.host_route = -1;
    for (uint32_t i = 0; i < m_static->GetNRoutes(); i++)
    {
        // Static routing takes a radio's whole subnet to be one hop away.
        auto route = m_static->GetRoute(i);
        auto mask = Ip::GetMask(route);
        if ((route.IsGateway() || !RunsOn(route.GetInterface())) &&
            mask.IsMatch(header.GetDestination(), route.GetDestNetwork()))
        {
            packet.host_route = std::max<int>(packet.host_route, mask.GetPrefixLength());
        }
    }
    return packet;
}

template <typename Ip>
Ptr<typename Ip::IpRoute>
DymokitIpRouting<Ip>::MakeRoute(IpAddress destination, const DymokitHop& hop)
{
    WillSendTo(hop);
    auto route = Create<IpRoute>();
    route->SetDestination(destination);
    route->SetSource(ToIp(GetOwnHop().neighbour));
    route->SetGateway(ToIp(hop.neighbour));
    route->SetOutputDevice(m_ip->GetNetDevice(hop.interface_id));
    return route;
}

template <typename Ip>
Ptr<typename Ip::IpRoute>
DymokitIpRouting<Ip>::RouteOutput(Ptr<Packet> p,
                                  const IpHeader& header,
                                  Ptr<NetDevice> oif,
                                  Socket::SocketErrno& sockerr)
{
    auto fields = Ip::Read(header);
    auto destination = header.GetDestination();
    // An application may connect before the node starts. IPv6 itself sends while it is being set
    // up.
    if (!IsStarted() && !fields.staysOnLink && !(Ip::IS_IPV6 && destination.IsMulticast()))
    {
        this->DoInitialize();
    }
    sockerr = Socket::ERROR_NOTERROR;
    auto packet = Describe(header, LOOPBACK);
    // UDP asks before it adds its header.
    packet.flow =
        fields.protocol == 6 ? GetFlow(DymokitParsed::ReadTransport(p, fields.protocol)) : 0;
    if (destination.IsMulticast() && !oif && packet.host_route < 0 && GetOwnHop().neighbour.length)
    {
        return MakeRoute(destination, {GetOwnHop().interface_id, {}});
    }
    if (!fields.staysOnLink && (!oif || RunsOn(m_ip->GetInterfaceForDevice(oif))))
    {
        auto verdict = Ask(packet);
        if (verdict.type == DYMOKIT_VERDICT_FORWARD)
        {
            return MakeRoute(destination, verdict.hop);
        }
        // It comes back to RouteInput() with all its headers, and can be held there.
        if (verdict.type == DYMOKIT_VERDICT_HOLD)
        {
            return MakeRoute(destination, {LOOPBACK, ToDymokit(IpAddress::GetLoopback())});
        }
    }
    sockerr = Socket::ERROR_NOROUTETOHOST;
    return m_static == m_ownStatic ? m_static->RouteOutput(p, header, oif, sockerr) : nullptr;
}

template <typename Ip>
bool
DymokitIpRouting<Ip>::RouteInput(Ptr<const Packet> p,
                                 const IpHeader& header,
                                 Ptr<const NetDevice> idev,
                                 Argument<3> ucb,
                                 Argument<4> mcb,
                                 Argument<5> lcb,
                                 Argument<6> ecb)
{
    uint32_t interface = m_ip->GetInterfaceForDevice(idev);
    auto fields = Ip::Read(header);
    auto withHeader = [&] {
        auto datagram = p->Copy();
        datagram->AddHeader(header);
        return datagram;
    };
    DymokitPacket packet = Describe(header, interface);
    // A list has delivered this node's own packets already, and then passes no callback.
    bool isDelivered = lcb.IsNull() && m_ip->GetInterfaceForAddress(header.GetDestination()) >= 0;
    auto transport = DymokitParsed::ReadTransport(p, fields.laterFragment ? 0 : fields.protocol);
    packet.flow = GetFlow(transport);
    bool isData = !fields.staysOnLink && !IsControl(transport);
    if (!isDelivered && isData && IsDuplicate(packet, fields.identity, withHeader))
    {
        return true;
    }
    if constexpr (Ip::IS_IPV6)
    {
        // IPv6 has delivered this node's own packets before it asks.
        if (header.GetDestination().IsLinkLocal())
        {
            return false;
        }
    }
    else if (m_ip->IsDestinationAddress(header.GetDestination(), interface))
    {
        if (!lcb.IsNull())
        {
            lcb(p, header, interface);
        }
        return !lcb.IsNull();
    }
    // A control packet goes one hop. This one is a broadcast to another subnet on the same channel.
    if (interface != LOOPBACK && IsControl(transport))
    {
        return true;
    }
    if (interface != LOOPBACK && !m_ip->IsForwarding(interface))
    {
        return false;
    }
    // The way round the loopback is no hop.
    IpHeader onward = header;
    Ip::SetTtl(onward, std::min(255, fields.ttl + (interface == LOOPBACK)));
    auto forward = [this, p, onward, idev, ucb](const DymokitHop& hop) {
        auto route = MakeRoute(onward.GetDestination(), hop);
        if constexpr (Ip::IS_IPV6)
        {
            ucb(idev, route, p, onward);
        }
        else
        {
            ucb(route, p, onward);
        }
    };
    auto verdict = Route(packet, [&] {
        auto fail = [p, header, ecb, since = Now()] {
            // IPv6's list passes no error callback.
            if (!ecb.IsNull() && !IsLostToFlowMonitor(p, Now() - since))
            {
                ecb(p, header, Socket::ERROR_NOROUTETOHOST);
            }
        };
        return Waiting{withHeader(), forward, fail};
    });
    if (verdict.type == DYMOKIT_VERDICT_FORWARD)
    {
        forward(verdict.hop);
    }
    return verdict.type != DYMOKIT_VERDICT_PASS ||
           (m_static == m_ownStatic && m_static->RouteInput(p, header, idev, ucb, mcb, lcb, ecb));
}

// The core wants to see data that ends here too, and a list would not show it to us.
template <typename Ip>
void
DymokitIpRouting<Ip>::Delivered(const IpHeader& header, Ptr<const Packet> p, uint32_t interface)
{
    auto fields = Ip::Read(header);
    if (IsStarted() && !fields.staysOnLink &&
        !IsControl(DymokitParsed::ReadTransport(p, fields.protocol)))
    {
        Ask(Describe(header, interface));
    }
}

template <typename Ip>
void
DymokitIpRouting<Ip>::Receive(Ptr<Socket> socket)
{
    Address from;
    typename Ip::PacketInfoTag info;
    auto payload = socket->RecvFrom(from);
    payload->PeekPacketTag(info);
    uint32_t interface = m_ip->GetInterfaceForDevice(m_node->GetDevice(info.GetRecvIf()));
    ReceiveControl(payload, {interface, ToDymokit(Ip::GetAddress(from))}, Ip::GetTtl(info));
}

template <typename Ip>
void
DymokitIpRouting<Ip>::SendControl(Ptr<Packet> payload,
                                  const DymokitAddress& source,
                                  const DymokitHop& to,
                                  uint8_t ttl)
{
    auto destination = to.neighbour.length ? ToIp(to.neighbour) : GetAllNeighbours(to.interface_id);
    uint16_t port = GetTraits().port;
    Ip::SetTtl(payload, ttl);
    Ptr<UdpL4Protocol> udp = m_node->GetObject<UdpL4Protocol>();
    udp->Send(payload, ToIp(source), destination, port, port, MakeRoute(destination, to));
}

template <typename Ip>
void
DymokitIpRouting<Ip>::ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device)
{
    auto own = device->GetAddress();
    m_ip->Receive(device,
                  datagram,
                  Ip::IS_IPV6 ? 0x86dd : 0x0800,
                  own,
                  own,
                  NetDevice::PACKET_HOST);
}

template <typename Ip>
bool
DymokitIpRouting<Ip>::HasAddress(Ptr<Node> node, const DymokitAddress& address) const
{
    auto ip = node->GetObject<typename Ip::L3Protocol>();
    return ip && ip->GetInterfaceForAddress(ToIp(address)) >= 0;
}

template <typename Ip>
Ptr<NetDevice>
DymokitIpRouting<Ip>::GetDevice(uint32_t interface) const
{
    return m_ip->GetNetDevice(interface);
}

template <typename Ip>
bool
DymokitIpRouting<Ip>::IsForwarding(uint32_t interface) const
{
    return m_ip->IsForwarding(interface);
}

template <typename Ip>
void
DymokitIpRouting<Ip>::NotifyInterfaceUp(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceUp(interface);
    UpdateInterfaces();
}

template <typename Ip>
void
DymokitIpRouting<Ip>::NotifyInterfaceDown(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceDown(interface);
    UpdateInterfaces();
}

template <typename Ip>
void
DymokitIpRouting<Ip>::NotifyAddAddress(uint32_t interface, typename Ip::InterfaceAddress address)
{
    m_ownStatic->NotifyAddAddress(interface, address);
    UpdateInterfaces();
}

template <typename Ip>
void
DymokitIpRouting<Ip>::NotifyRemoveAddress(uint32_t interface, typename Ip::InterfaceAddress address)
{
    m_ownStatic->NotifyRemoveAddress(interface, address);
    UpdateInterfaces();
}

template <typename Ip>
void
DymokitIpRouting<Ip>::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    PrintTable(stream, unit);
}

template class DymokitIpRouting<DymokitIpv4>;
template class DymokitIpRouting<DymokitIpv6>;

} // namespace ns3
