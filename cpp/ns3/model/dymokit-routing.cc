// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-routing.h"

#include "ns3/arp-cache.h"
#include "ns3/ipv4-interface.h"
#include "ns3/uinteger.h"

#include <algorithm>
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

// As ns-3's AODV does, each node delivers and relays a broadcast to its subnet once.
bool
DymokitRouting::RouteInput(Ptr<const Packet> p,
                           const Ipv4Header& header,
                           Ptr<const NetDevice> idev,
                           Argument<3> ucb,
                           Argument<4> mcb,
                           Argument<5> lcb,
                           Argument<6> ecb)
{
    uint32_t interface = m_ip->GetInterfaceForDevice(idev);
    Ipv4Address destination = header.GetDestination();
    if (!RunsOn(interface) || lcb.IsNull() || destination != GetAllNeighbours(interface) ||
        destination.IsBroadcast() || !RelaysBroadcasts() ||
        IsControl(
            DymokitParsed::ReadTransport(p, header.GetFragmentOffset() ? 0 : header.GetProtocol())))
    {
        return DymokitIpRouting::RouteInput(p, header, idev, ucb, mcb, lcb, ecb);
    }
    if (IsNewBroadcast(p, header))
    {
        lcb(p, header, interface);
        if (header.GetTtl() > 1 && m_ip->IsForwarding(interface))
        {
            ucb(MakeRoute(destination, {interface, {}}), p, header);
        }
    }
    return true;
}

bool
DymokitRouting::IsNewBroadcast(Ptr<const Packet> p, const Ipv4Header& header)
{
    const size_t capacity = 1024;
    std::tuple key{p->GetUid(), header.GetSource(), header.GetFragmentOffset()};
    if (m_ip->GetInterfaceForAddress(header.GetSource()) >= 0 ||
        std::find(m_broadcasts.begin(), m_broadcasts.end(), key) != m_broadcasts.end())
    {
        return false;
    }
    m_broadcasts.push_front(key);
    m_broadcasts.resize(std::min(m_broadcasts.size(), capacity));
    return true;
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
        // The packets that a discovery has held come all at once, to each hop of the route.
        TypeId::AttributeInformation queue;
        ArpCache::GetTypeId().LookupAttributeByName("PendingQueueSize", &queue);
        UintegerValue size;
        cache->GetAttribute(queue.name, size);
        if (queue.initialValue == queue.originalInitialValue && size.Get() == 3)
        {
            cache->SetAttribute(queue.name, UintegerValue(256));
        }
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
