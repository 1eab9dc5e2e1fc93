// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-link-monitor.h"

#include "ns3/channel.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

namespace ns3
{

DymokitLinkMonitor::DymokitLinkMonitor(dymokit::Router& router,
                                       Ptr<NetDevice> device,
                                       uint32_t interface,
                                       bool ipv6,
                                       std::function<void(Ptr<Packet>)> again)
    : m_router(&router),
      m_own(device->GetAddress()),
      m_interface(interface),
      m_addressLength(ipv6 ? 16 : 4),
      m_again(std::move(again))
{
    device->GetNode()->RegisterProtocolHandler(MakeCallback(&DymokitLinkMonitor::Received, this),
                                               ipv6 ? 0x86dd : 0x0800,
                                               device);
    if (auto wifi = DynamicCast<WifiNetDevice>(device))
    {
        wifi->GetMac()->TraceConnectWithoutContext(
            "DroppedMpdu",
            MakeCallback(&DymokitLinkMonitor::Dropped, this));
        if (router.traits().needs_overhearing)
        {
            auto sniff = [this](Ptr<const Packet> frame,
                                uint16_t,
                                WifiTxVector,
                                MpduInfo,
                                SignalNoiseDbm,
                                uint16_t) { Overheard(frame); };
            wifi->GetPhy()->TraceConnectWithoutContext("MonitorSnifferRx",
                                                       Callback<void,
                                                                Ptr<const Packet>,
                                                                uint16_t,
                                                                WifiTxVector,
                                                                MpduInfo,
                                                                SignalNoiseDbm,
                                                                uint16_t>(sniff));
        }
    }
}

std::string
DymokitLinkMonitor::GetTechnology(Ptr<NetDevice> device)
{
    auto wifi = DynamicCast<WifiNetDevice>(device);
    std::ostringstream name;
    wifi ? name << wifi->GetPhy()->GetStandard() : name << "wired";
    return name.str();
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

void
DymokitLinkMonitor::Detach()
{
    m_router = nullptr;
    m_again = nullptr;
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
    if (m_router && datagram.IsUdpTo(m_router->traits().port))
    {
        m_neighbours[from] = datagram.source;
    }
}

// A full queue, or a frame that has waited too long, says nothing about the link.
void
DymokitLinkMonitor::Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    DymokitHop hop{m_interface, GetNetworkAddress(mpdu->GetHeader().GetAddr1())};
    if (!m_router || reason != WIFI_MAC_DROP_REACHED_RETRY_LIMIT || !hop.neighbour.length)
    {
        return;
    }
    // Later, as the MAC is in the middle of its queue.
    Simulator::ScheduleNow([this, hop, packet = mpdu->GetPacket()->Copy()] {
        auto datagram = DymokitDatagram::Read(packet, DymokitDatagram::LLC_SIZE);
        bool again = false;
        m_router->tell(dymokit_router_link_failed,
                       DymokitNow(),
                       &hop,
                       !datagram.IsUdpTo(m_router->traits().port),
                       &again);
        if (again && datagram.source.length == m_addressLength)
        {
            packet->RemoveAtStart(DymokitDatagram::LLC_SIZE);
            m_again(packet);
        }
    });
}

void
DymokitLinkMonitor::Overheard(Ptr<const Packet> frame)
{
    WifiMacHeader header;
    frame->PeekHeader(header);
    if (!m_router || header.GetAddr1().IsGroup() || Address(header.GetAddr1()) == m_own ||
        !(header.IsAck() || header.HasData()))
    {
        return;
    }
    DymokitFrame heard{};
    heard.type = DYMOKIT_FRAME_ACK;
    heard.interface_id = m_interface;
    std::vector<uint8_t> bytes;
    if (!header.IsAck())
    {
        auto datagram = DymokitDatagram::Read(frame, header.GetSize() + DymokitDatagram::LLC_SIZE);
        if (datagram.source.length != m_addressLength)
        {
            return;
        }
        heard.type = DYMOKIT_FRAME_DATA;
        heard.destination = datagram.destination;
        heard.retry = header.IsRetry();
        if (datagram.IsUdpTo(m_router->traits().port))
        {
            m_neighbours[header.GetAddr2()] = datagram.source;
            m_neighbours[header.GetAddr1()] = datagram.destination;
            bytes = datagram.GetPayload(frame);
            heard.type = DYMOKIT_FRAME_CONTROL;
            heard.bytes = bytes.data();
            heard.length = bytes.size();
        }
        heard.from = GetNetworkAddress(header.GetAddr2());
    }
    heard.to = GetNetworkAddress(header.GetAddr1());
    if (heard.to.length && (heard.from.length || header.IsAck()))
    {
        m_router->tell(dymokit_router_overhear, DymokitNow(), &heard);
    }
}

} // namespace ns3
