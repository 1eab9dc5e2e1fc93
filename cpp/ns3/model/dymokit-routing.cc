// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-routing.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"

#include <utility>

namespace ns3
{

NS_OBJECT_ENSURE_REGISTERED(DymokitRouting);

TypeId
DymokitRouting::GetTypeId()
{
    static TypeId tid = AddAttributes(TypeId("ns3::DymokitRouting")
                                          .SetParent<Ipv4RoutingProtocol>()
                                          .SetGroupName("Dymokit")
                                          .AddConstructor<DymokitRouting>());
    return tid;
}

void
DymokitRouting::SetIpv4(Ptr<Ipv4> ipv4)
{
    m_ip = DynamicCast<Ipv4L3Protocol>(ipv4);
    m_ownStatic->SetIpv4(ipv4);
}

Ipv4Address
DymokitRouting::GetAllNeighbours(uint32_t interface) const
{
    if (GetTraits().multicast)
    {
        return Ipv4Address("224.0.0.109");
    }
    // ns-3's own AODV listens to the subnet's broadcast address.
    auto own = m_ip->GetAddress(interface, 0);
    return own.GetMask() == Ipv4Mask::GetOnes() ? Ipv4Address::GetBroadcast() : own.GetBroadcast();
}

std::vector<dymokit::Interface>
DymokitRouting::GetPorts() const
{
    std::vector<dymokit::Interface> ports(m_ip->GetNInterfaces());
    for (uint32_t i = 0; i < m_ip->GetNInterfaces(); i++)
    {
        auto& port = ports[i];
        port.up = m_ip->IsUp(i);
        for (uint32_t j = 0; j < m_ip->GetNAddresses(i); j++)
        {
            if (auto address = ToDymokit(m_ip->GetAddress(i, j).GetLocal()); address.length)
            {
                port.ownAddresses.push_back(address);
                port.prefix_length = m_ip->GetAddress(i, 0).GetMask().GetPrefixLength();
            }
        }
    }
    return ports;
}

void
DymokitRouting::Adopt(uint32_t interface)
{
    if (auto cache = m_ip->GetInterface(interface)->GetArpCache())
    {
        // Later, as the cache is in the middle of its entries.
        auto dropped = [this, interface](Ptr<const Packet>) {
            Simulator::ScheduleNow(&DymokitRouting::ClearDeadEntries, this, interface);
        };
        cache->TraceConnectWithoutContext("Drop", Callback<void, Ptr<const Packet>>(dropped));
    }
}

void
DymokitRouting::WillSendTo(const DymokitHop& hop)
{
    Address mac = GetKnownAddress(hop);
    auto cache = mac.IsInvalid() ? nullptr : m_ip->GetInterface(hop.interface_id)->GetArpCache();
    auto entry = cache ? cache->Lookup(ToIp(hop.neighbour)) : nullptr;
    if (entry && (entry->IsDead() || (entry->IsAlive() && entry->IsExpired())))
    {
        cache->Remove(std::exchange(entry, nullptr));
    }
    if (cache && !entry)
    {
        entry = cache->Add(ToIp(hop.neighbour));
        entry->SetMacAddress(mac);
        entry->UpdateSeen();
    }
}

// A dead entry would swallow everything sent to that neighbour for 100 s, even once it is back.
void
DymokitRouting::ClearDeadEntries(uint32_t interface)
{
    ReportUnresolved(
        interface,
        [cache = m_ip->GetInterface(interface)->GetArpCache()](const DymokitAddress& neighbour) {
            auto entry = cache->Lookup(ToIp(neighbour));
            bool dead = entry && entry->IsDead();
            if (dead)
            {
                cache->Remove(entry);
            }
            return dead;
        });
}

} // namespace ns3
