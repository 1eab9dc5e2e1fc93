// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-link-monitor.h"

#include "dymokit-wifi-monitor.h"
#include "dymokit-wpan-monitor.h"

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/node.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace ns3
{

namespace
{

/// As many as a Wi-Fi queue holds.
constexpr size_t KEPT_DATAGRAMS = 500;

} // namespace

std::unique_ptr<DymokitLinkMonitor>
DymokitLinkMonitor::Watch(const Link& link)
{
    std::unique_ptr<DymokitLinkMonitor> monitor;
    Ptr<NetDevice> radio = link.device;
    if (auto wifi = DynamicCast<WifiNetDevice>(link.device))
    {
        monitor = std::make_unique<DymokitWifiMonitor>(link, wifi);
    }
    else if (auto wpan = DymokitWpanMonitor::FindRadio(link.device))
    {
        monitor = std::make_unique<DymokitWpanMonitor>(link, wpan);
        radio = wpan;
    }
    else
    {
        monitor = std::make_unique<DymokitLinkMonitor>(link);
    }
    auto name = radio->GetInstanceTypeId().GetName();
    DymokitMac mac{sizeof(DymokitMac), name.c_str(), nullptr, 0, -1, false, false, 0, NAN, NAN};
    monitor->Describe(mac);
    link.router->call(dymokit_router_describe_mac, link.interface, &mac);
    return monitor;
}

DymokitLinkMonitor::DymokitLinkMonitor(const Link& link)
    : m_link(link)
{
    link.device->GetNode()->RegisterProtocolHandler(
        MakeCallback(&DymokitLinkMonitor::Received, this),
        link.ipv6 ? 0x86dd : 0x0800,
        link.device);
}

void
DymokitLinkMonitor::Describe(DymokitMac&) const
{
}

std::string
DymokitLinkMonitor::GetTechnology(Ptr<NetDevice> device)
{
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        std::ostringstream name;
        name << wifi->GetPhy()->GetStandard();
        return name.str();
    }
    return DymokitWpanMonitor::FindRadio(device) ? "802.15.4" : "wired";
}

double
DymokitLinkMonitor::GetRange(Ptr<NetDevice> device)
{
    PointerValue loss;
    DoubleValue range(0);
    auto channel = device->GetChannel();
    if (channel && channel->GetAttributeFailSafe("PropagationLossModel", loss) && loss.GetObject())
    {
        loss.GetObject()->GetAttributeFailSafe("MaxRange", range);
    }
    return range.Get();
}

std::vector<DymokitAddress>
DymokitLinkMonitor::GetNeighbours() const
{
    std::vector<DymokitAddress> all;
    for (const auto& entry : m_neighbours)
    {
        all.push_back(entry.second);
    }
    return all;
}

Address
DymokitLinkMonitor::GetMacAddress(const DymokitAddress& neighbour) const
{
    for (const auto& [mac, address] : m_neighbours)
    {
        if (address.length == neighbour.length &&
            !std::memcmp(address.bytes, neighbour.bytes, address.length))
        {
            return mac;
        }
    }
    return Address();
}

DymokitAddress
DymokitLinkMonitor::GetPreviousHop() const
{
    return {};
}

void
DymokitLinkMonitor::Recall(const DymokitAddress&)
{
}

void
DymokitLinkMonitor::Detach()
{
    m_link = {};
    m_sent.clear();
}

DymokitAddress
DymokitLinkMonitor::GetNetworkAddress(const Address& mac) const
{
    auto found = m_neighbours.find(mac);
    return found == m_neighbours.end() ? DymokitAddress{} : found->second;
}

void
DymokitLinkMonitor::Received(Ptr<NetDevice>,
                             Ptr<const Packet> packet,
                             uint16_t,
                             const Address& from,
                             const Address&,
                             NetDevice::PacketType)
{
    auto datagram = DymokitDatagram::Read(packet);
    if (m_link.router && datagram.IsUdpTo(m_link.router->traits().port))
    {
        m_neighbours[from] = datagram.source;
    }
}

void
DymokitLinkMonitor::ReportFailure(const Address& mac, std::vector<Ptr<Packet>> datagrams)
{
    DymokitHop hop{m_link.interface, GetNetworkAddress(mac)};
    if (!m_link.router || !hop.neighbour.length)
    {
        return;
    }
    // Later, as the MAC is in the middle of its queue.
    Simulator::ScheduleNow([this, hop, datagrams] {
        std::vector<DymokitFailedDatagram> failed;
        for (auto datagram : datagrams)
        {
            failed.push_back({DymokitDatagram::Read(datagram).GetUdpPort(), false});
        }
        m_link.router->tell(dymokit_router_frame_failed,
                            DymokitNow(),
                            &hop,
                            failed.data(),
                            failed.size());
        for (size_t i = 0; i < failed.size(); i++)
        {
            // The frame may have held ARP's packet, or one of the other IP version.
            if (failed[i].route_again &&
                DymokitDatagram::Read(datagrams[i]).source.length == hop.neighbour.length)
            {
                m_link.routeAgain(datagrams[i]);
            }
        }
    });
}

void
DymokitLinkMonitor::KeepSentDatagrams()
{
    auto node = m_link.device->GetNode();
    if (m_link.ipv6)
    {
        node->GetObject<Ipv6>()->TraceConnectWithoutContext(
            "Tx",
            MakeCallback(&DymokitLinkMonitor::Sent<Ipv6>, this));
    }
    else
    {
        node->GetObject<Ipv4>()->TraceConnectWithoutContext(
            "Tx",
            MakeCallback(&DymokitLinkMonitor::Sent<Ipv4>, this));
    }
}

template <typename Ip>
void
DymokitLinkMonitor::Sent(Ptr<const Packet> datagram, Ptr<Ip>, uint32_t interface)
{
    if (m_link.router && interface == m_link.interface)
    {
        m_sent.push_back(datagram->Copy());
    }
    if (m_sent.size() > KEPT_DATAGRAMS)
    {
        m_sent.pop_front();
    }
}

std::vector<Ptr<Packet>>
DymokitLinkMonitor::TakeSentDatagram(Ptr<const Packet> frame)
{
    auto isOther = [&](Ptr<Packet> kept) { return kept->GetUid() != frame->GetUid(); };
    auto first = std::stable_partition(m_sent.begin(), m_sent.end(), isOther);
    std::vector<Ptr<Packet>> found(first, m_sent.end());
    m_sent.erase(first, m_sent.end());
    // IP's fragments of one datagram share an id, so it is not known which of them failed.
    return found.size() == 1 ? found : std::vector<Ptr<Packet>>();
}

} // namespace ns3
