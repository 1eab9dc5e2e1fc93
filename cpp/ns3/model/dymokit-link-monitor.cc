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
    if (auto wifi = DynamicCast<WifiNetDevice>(link.device))
    {
        return std::make_unique<DymokitWifiMonitor>(link, wifi);
    }
    auto wpan = DymokitWpanMonitor::FindRadio(link.device);
    return wpan ? std::make_unique<DymokitWpanMonitor>(link, wpan)
                : std::make_unique<DymokitLinkMonitor>(link);
}

DymokitLinkMonitor::DymokitLinkMonitor(const Link& link)
    : m_link(link),
      m_macName(link.device->GetInstanceTypeId().GetName())
{
    link.device->GetNode()->RegisterProtocolHandler(
        MakeCallback(&DymokitLinkMonitor::Received, this),
        link.ipv6 ? 0x86dd : 0x0800,
        link.device);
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

// The range is known only if the channel's first loss model is a RangePropagationLossModel.
void
DymokitLinkMonitor::Describe(dymokit::Interface& interface) const
{
    PointerValue loss;
    DoubleValue range(0);
    auto channel = m_link.device->GetChannel();
    if (channel && channel->GetAttributeFailSafe("PropagationLossModel", loss) && loss.GetObject())
    {
        loss.GetObject()->GetAttributeFailSafe("MaxRange", range);
    }
    interface.range = range.Get();
    interface.ownTechnology = GetTechnology(m_link.device);
    interface.link_address = ToLinkAddress(m_link.device->GetAddress());
    interface.mac = m_mac;
    interface.mac.name = m_macName.c_str();
}

Address
DymokitLinkMonitor::GetMacAddress(const DymokitAddress& neighbour) const
{
    // It has the type and length of our own.
    Address mac = m_link.device->GetAddress();
    DymokitLinkAddress number = m_link.router->linkAddress({m_link.interface, neighbour});
    uint8_t bytes[Address::MAX_SIZE]{};
    for (int i = 0; i < std::min<int>(mac.GetLength(), 8); i++)
    {
        bytes[mac.GetLength() - 1 - i] = number >> 8 * i;
    }
    mac.CopyFrom(bytes, mac.GetLength());
    return number && m_hearsNeighbours ? mac : Address();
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

DymokitFrame
DymokitLinkMonitor::FrameTo(DymokitLinkAddress to) const
{
    DymokitFrame frame{};
    frame.interface_id = m_link.interface;
    frame.to = to;
    return frame;
}

bool
DymokitLinkMonitor::IsData(const DymokitDatagram& datagram) const
{
    return datagram.source.length == (m_link.ipv6 ? 16 : 4) && !m_link.router->isControl(datagram);
}

void
DymokitLinkMonitor::Received(Ptr<NetDevice>,
                             Ptr<const Packet> packet,
                             uint16_t,
                             const Address& from,
                             const Address&,
                             NetDevice::PacketType)
{
    if (DymokitParsed datagram(packet); m_link.router && m_link.router->isControl(datagram))
    {
        DymokitHop hop{m_link.interface, datagram.source};
        m_link.router->call(dymokit_router_identify, &hop, ToLinkAddress(from));
    }
}

void
DymokitLinkMonitor::ReportFailure(DymokitLinkAddress to, std::vector<Ptr<Packet>> datagrams)
{
    // Later, as the MAC is in the middle of its queue.
    Simulator::ScheduleNow([this, to, datagrams] {
        std::vector<DymokitDatagram> read;
        for (auto datagram : datagrams)
        {
            read.push_back(DymokitParsed(datagram).WithoutPayload());
        }
        bool again = m_link.router &&
                     m_link.router->report(DymokitNow(), DYMOKIT_FRAME_FAILED, FrameTo(to), read) ==
                         DYMOKIT_REACTION_ROUTE_AGAIN;
        for (size_t i = 0; again && i < read.size(); i++)
        {
            if (IsData(read[i]))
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
