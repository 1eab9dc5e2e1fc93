// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-routing6.h"

#include "ns3/boolean.h"
#include "ns3/ipv6-interface.h"

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(DymokitRouting6);

TypeId
DymokitRouting6::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::DymokitRouting6")
                                          .SetParent<Ipv6RoutingProtocol>()
                                          .SetGroupName("Dymokit")
                                          .AddConstructor<DymokitRouting6>());
    return tid;
}

void
DymokitRouting6::SetIpv6(Ptr<Ipv6> ipv6)
{
    m_ip = DynamicCast<Ipv6L3Protocol>(ipv6);
    m_ownStatic->SetIpv6(ipv6);
}

void
DymokitRouting6::DoInitialize()
{
    // A relay sends a packet out where it came in, and its sender cannot reach the next hop.
    m_ip->SetAttribute("SendIcmpv6Redirect", BooleanValue(false));
    m_ip->SetForwarding(LOOPBACK, true);
    DymokitIpRouting::DoInitialize();
}

Ipv6Address
DymokitRouting6::GetAllNeighbours(uint32_t) const
{
    return GetTraits().multicast ? Ipv6Address("ff02::6d") : Ipv6Address::GetAllNodesMulticast();
}

std::vector<dymokit::Interface>
DymokitRouting6::GetPorts() const
{
    std::vector<dymokit::Interface> ports(m_ip->GetNInterfaces());
    for (uint32_t i = 0; i < m_ip->GetNInterfaces(); i++)
    {
        auto& port = ports[i];
        port.up = m_ip->IsUp(i);
        for (uint32_t j = 0; j < m_ip->GetNAddresses(i); j++)
        {
            auto address = m_ip->GetAddress(i, j);
            if (address.GetScope() == Ipv6InterfaceAddress::GLOBAL && !address.GetAddress().IsAny())
            {
                port.prefix_length = port.ownAddresses.empty()
                                         ? address.GetPrefix().GetPrefixLength()
                                         : port.prefix_length;
                port.ownAddresses.push_back(ToDymokit(address.GetAddress()));
            }
        }
    }
    return ports;
}

void
DymokitRouting6::Adopt(uint32_t interface)
{
    m_ip->SetForwarding(interface, true);
    m_ip->AddMulticastAddress(GetAllNeighbours(interface), interface);
    if (ToIp(GetPorts()[interface].ownAddresses[0]).IsDocumentation())
    {
        Warn("ns-3 does not forward addresses in 2001:db8::/32, so no packet gets past one hop. "
             "Give Ipv6AddressHelper another prefix, such as 2001:1::");
    }
}

// ns-3 has no trace source for a neighbour discovery that fails, so its cache is looked at in time.
void
DymokitRouting6::WillSendTo(const DymokitHop& hop)
{
    if (!hop.neighbour.length || !RunsOn(hop.interface_id))
    {
        return;
    }
    auto neighbour = ToIp(hop.neighbour);
    auto cache = m_ip->GetInterface(hop.interface_id)->GetNdiscCache();
    auto entry = cache ? cache->Lookup(neighbour) : nullptr;
    if (Address mac = GetKnownAddress(hop); cache && !entry && !mac.IsInvalid())
    {
        entry = cache->Add(neighbour);
        entry->SetRouter(false);
        entry->SetMacAddress(mac);
        entry->MarkReachable();
        entry->StartReachableTimer();
    }
    if (!cache || (entry && !entry->IsIncomplete()) || !m_resolving.insert(neighbour).second)
    {
        return;
    }
    // RFC 4861, section 7.2.2. The check comes just before ns-3 deletes the entry.
    auto icmp = m_ip->GetIcmpv6();
    Time wait = icmp->GetRetransmissionTime() * icmp->GetMaxMulticastSolicit() - MilliSeconds(1);
    Simulator::Schedule(wait, [this, cache, neighbour, interface = hop.interface_id] {
        m_resolving.erase(neighbour);
        ReportUnresolved(interface, [&](const DymokitAddress& known) {
            auto waiting = ToIp(known) == neighbour ? cache->Lookup(neighbour) : nullptr;
            return waiting && waiting->IsIncomplete();
        });
    });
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

} // namespace ns3
