// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-routing.h"

#include "ns3/arp-cache.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(DymokitRouting);

namespace
{

constexpr uint32_t LOOPBACK = 0;

Ipv4Address
ToIpv4(const DymokitAddress& address)
{
    return Ipv4Address::Deserialize(address.bytes);
}

} // namespace

TypeId
DymokitRouting::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::DymokitRouting")
                                          .SetParent<Ipv4RoutingProtocol>()
                                          .SetGroupName("Dymokit")
                                          .AddConstructor<DymokitRouting>());
    return tid;
}

DymokitRouting::DymokitRouting()
    : DymokitAgent(false),
      m_ownStatic(CreateObject<Ipv4StaticRouting>()),
      m_static(m_ownStatic)
{
}

void
DymokitRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ipv4 = DynamicCast<Ipv4L3Protocol>(ipv4);
    m_ownStatic->SetIpv4(ipv4);
}

void
DymokitRouting::DoInitialize()
{
    if (!IsStarted())
    {
        if (auto listed =
                Ipv4RoutingHelper::GetRouting<Ipv4StaticRouting>(m_ipv4->GetRoutingProtocol()))
        {
            m_static = listed;
        }
        Start(m_ipv4->GetObject<Node>());
        CheckList(DynamicCast<Ipv4ListRouting>(m_ipv4->GetRoutingProtocol()), this);
        m_socket = m_node->GetObject<UdpL4Protocol>()->CreateSocket();
        NS_ABORT_MSG_IF(m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), GetTraits().port)),
                        "dymokit: UDP port " << GetTraits().port << " is in use");
        m_socket->SetRecvPktInfo(true);
        m_socket->SetRecvCallback(MakeCallback(&DymokitRouting::Receive, this));
        m_ipv4->TraceConnectWithoutContext("LocalDeliver",
                                           MakeCallback(&DymokitRouting::Delivered, this));
    }
    Ipv4RoutingProtocol::DoInitialize();
}

void
DymokitRouting::DoDispose()
{
    Stop();
    m_ownStatic->Dispose();
    m_static = nullptr;
    m_socket = nullptr;
    m_ipv4 = nullptr;
    Ipv4RoutingProtocol::DoDispose();
}

DymokitPacket
DymokitRouting::Describe(const Ipv4Header& header, uint32_t interface) const
{
    DymokitPacket packet{};
    packet.source = ToDymokit(header.GetSource());
    packet.destination = ToDymokit(header.GetDestination());
    packet.arrived = interface != LOOPBACK;
    packet.interface_id = interface;
    packet.size = header.GetSerializedSize() + header.GetPayloadSize();
    packet.host_route = -1;
    for (uint32_t i = 0; i < m_static->GetNRoutes(); i++)
    {
        // Static routing takes a radio's whole subnet to be one hop away.
        auto route = m_static->GetRoute(i);
        if ((route.IsGateway() || !RunsOn(route.GetInterface())) &&
            route.GetDestNetworkMask().IsMatch(header.GetDestination(), route.GetDestNetwork()))
        {
            packet.host_route =
                std::max<int>(packet.host_route, route.GetDestNetworkMask().GetPrefixLength());
        }
    }
    return packet;
}

Ptr<Ipv4Route>
DymokitRouting::MakeRoute(Ipv4Address destination, const DymokitHop& hop) const
{
    auto route = Create<Ipv4Route>();
    route->SetDestination(destination);
    route->SetSource(ToIpv4(GetOwnHop().neighbour));
    route->SetGateway(ToIpv4(hop.neighbour));
    route->SetOutputDevice(m_ipv4->GetNetDevice(hop.interface_id));
    return route;
}

Ptr<Ipv4Route>
DymokitRouting::RouteOutput(Ptr<Packet> p,
                            const Ipv4Header& header,
                            Ptr<NetDevice> oif,
                            Socket::SocketErrno& sockerr)
{
    // An application may connect before the node starts.
    if (!IsStarted())
    {
        DoInitialize();
    }
    sockerr = Socket::ERROR_NOTERROR;
    auto packet = Describe(header, LOOPBACK);
    // UDP asks before it adds its header.
    if (auto segment =
            p ? DymokitDatagram::ReadTransport(p, header.GetProtocol()) : DymokitDatagram();
        segment.IsTcp())
    {
        packet.flow = segment.GetFlow();
    }
    if (header.GetDestination().IsMulticast() && !oif && packet.host_route < 0 &&
        GetOwnHop().neighbour.length)
    {
        return MakeRoute(header.GetDestination(), {GetOwnHop().interface_id, {}});
    }
    if (!oif || RunsOn(m_ipv4->GetInterfaceForDevice(oif)))
    {
        auto verdict = Ask(packet);
        if (verdict.type == DYMOKIT_VERDICT_FORWARD)
        {
            return MakeRoute(header.GetDestination(), verdict.hop);
        }
        // It comes back to RouteInput() with all its headers, and can be held there.
        if (verdict.type == DYMOKIT_VERDICT_HOLD)
        {
            return MakeRoute(header.GetDestination(),
                             {LOOPBACK, ToDymokit(Ipv4Address::GetLoopback())});
        }
    }
    sockerr = Socket::ERROR_NOROUTETOHOST;
    return m_static == m_ownStatic ? m_static->RouteOutput(p, header, oif, sockerr) : nullptr;
}

bool
DymokitRouting::RouteInput(Ptr<const Packet> p,
                           const Ipv4Header& header,
                           Ptr<const NetDevice> idev,
                           Argument<3> ucb,
                           Argument<4> mcb,
                           Argument<5> lcb,
                           Argument<6> ecb)
{
    uint32_t interface = m_ipv4->GetInterfaceForDevice(idev);
    if (m_ipv4->IsDestinationAddress(header.GetDestination(), interface))
    {
        // A list has delivered it already.
        if (!lcb.IsNull())
        {
            lcb(p, header, interface);
        }
        return !lcb.IsNull();
    }
    if (interface != LOOPBACK && !m_ipv4->IsForwarding(interface))
    {
        return false;
    }
    auto packet = Describe(header, interface);
    packet.flow = header.GetFragmentOffset()
                      ? 0
                      : DymokitDatagram::ReadTransport(p, header.GetProtocol()).GetFlow();
    // The way round the loopback is no hop.
    Ipv4Header onward = header;
    onward.SetTtl(std::min(255, header.GetTtl() + (interface == LOOPBACK)));
    auto forward = [this, p, onward, ucb](const DymokitHop& hop) {
        ucb(MakeRoute(onward.GetDestination(), hop), p, onward);
    };
    auto verdict = Route(packet, [&] {
        auto datagram = p->Copy();
        datagram->AddHeader(header);
        return Waiting{datagram, forward, [p, header, ecb] {
                           ecb(p, header, Socket::ERROR_NOROUTETOHOST);
                       }};
    });
    if (verdict.type == DYMOKIT_VERDICT_FORWARD)
    {
        forward(verdict.hop);
    }
    return verdict.type != DYMOKIT_VERDICT_PASS ||
           (m_static == m_ownStatic && m_static->RouteInput(p, header, idev, ucb, mcb, lcb, ecb));
}

// The core wants to see data that ends here too, and a list would not show it to us.
void
DymokitRouting::Delivered(const Ipv4Header& header, Ptr<const Packet> p, uint32_t interface)
{
    if (IsStarted() &&
        !DymokitDatagram::ReadTransport(p, header.GetProtocol()).IsUdpTo(GetTraits().port))
    {
        Ask(Describe(header, interface));
    }
}

void
DymokitRouting::Receive(Ptr<Socket> socket)
{
    Address from;
    Ipv4PacketInfoTag info;
    auto payload = socket->RecvFrom(from);
    payload->PeekPacketTag(info);
    uint32_t interface = m_ipv4->GetInterfaceForDevice(m_node->GetDevice(info.GetRecvIf()));
    ReceiveControl(payload,
                   {interface, ToDymokit(InetSocketAddress::ConvertFrom(from).GetIpv4())},
                   info.GetTtl());
}

void
DymokitRouting::SendControl(Ptr<Packet> payload,
                            const DymokitAddress& source,
                            const DymokitHop& to,
                            uint8_t ttl)
{
    // ns-3's own AODV listens to the subnet's broadcast address.
    auto own = m_ipv4->GetAddress(to.interface_id, 0);
    auto broadcast =
        own.GetMask() == Ipv4Mask::GetOnes() ? Ipv4Address::GetBroadcast() : own.GetBroadcast();
    auto destination = to.neighbour.length     ? ToIpv4(to.neighbour)
                       : GetTraits().multicast ? Ipv4Address("224.0.0.109")
                                               : broadcast;
    SocketIpTtlTag tag;
    tag.SetTtl(ttl);
    payload->AddPacketTag(tag);
    m_node->GetObject<UdpL4Protocol>()->Send(payload,
                                             ToIpv4(source),
                                             destination,
                                             GetTraits().port,
                                             GetTraits().port,
                                             MakeRoute(destination, to));
}

void
DymokitRouting::ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device)
{
    m_ipv4->Receive(device,
                    datagram,
                    Ipv4L3Protocol::PROT_NUMBER,
                    device->GetAddress(),
                    device->GetAddress(),
                    NetDevice::PACKET_HOST);
}

bool
DymokitRouting::HasAddress(Ptr<Node> node, const DymokitAddress& address) const
{
    auto ipv4 = node->GetObject<Ipv4>();
    return ipv4 && ipv4->GetInterfaceForAddress(ToIpv4(address)) >= 0;
}

std::vector<DymokitAgent::Port>
DymokitRouting::GetPorts() const
{
    std::vector<Port> ports;
    for (uint32_t i = 0; i < m_ipv4->GetNInterfaces(); i++)
    {
        Port port{m_ipv4->GetNetDevice(i), m_ipv4->IsUp(i), {}, 0};
        for (uint32_t j = 0; j < m_ipv4->GetNAddresses(i); j++)
        {
            if (auto address = ToDymokit(m_ipv4->GetAddress(i, j).GetLocal()); address.length)
            {
                port.addresses.push_back(address);
                port.prefixLength = m_ipv4->GetAddress(i, 0).GetMask().GetPrefixLength();
            }
        }
        ports.push_back(port);
    }
    return ports;
}

void
DymokitRouting::Adopt(uint32_t interface)
{
    if (auto cache = m_ipv4->GetInterface(interface)->GetArpCache())
    {
        // Later, as the cache is in the middle of its entries.
        auto dropped = [this, interface](Ptr<const Packet>) {
            Simulator::ScheduleNow(&DymokitRouting::ClearDeadEntries, this, interface);
        };
        cache->TraceConnectWithoutContext("Drop", Callback<void, Ptr<const Packet>>(dropped));
    }
}

// A dead entry would swallow everything sent to that neighbour for 100 s, even once it is back.
void
DymokitRouting::ClearDeadEntries(uint32_t interface)
{
    ReportUnresolved(
        interface,
        [cache = m_ipv4->GetInterface(interface)->GetArpCache()](const DymokitAddress& neighbour) {
            auto entry = cache->Lookup(ToIpv4(neighbour));
            bool dead = entry && entry->IsDead();
            if (dead)
            {
                cache->Remove(entry);
            }
            return dead;
        });
}

void
DymokitRouting::NotifyInterfaceUp(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceUp(interface);
    UpdateInterfaces();
}

void
DymokitRouting::NotifyInterfaceDown(uint32_t interface)
{
    m_ownStatic->NotifyInterfaceDown(interface);
    UpdateInterfaces();
}

void
DymokitRouting::NotifyAddAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    m_ownStatic->NotifyAddAddress(interface, address);
    UpdateInterfaces();
}

void
DymokitRouting::NotifyRemoveAddress(uint32_t interface, Ipv4InterfaceAddress address)
{
    m_ownStatic->NotifyRemoveAddress(interface, address);
    UpdateInterfaces();
}

void
DymokitRouting::PrintRoutingTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    PrintTable(stream, unit);
}

} // namespace ns3
