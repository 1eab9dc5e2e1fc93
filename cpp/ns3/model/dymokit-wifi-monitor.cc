// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-wifi-monitor.h"

#include "ns3/double.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/pointer.h"
#include "ns3/qos-txop.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-remote-station-manager.h"

#include <utility>

namespace ns3
{

namespace
{

constexpr uint32_t AMPDU_SUBFRAME_HEADER_SIZE = 4;
constexpr uint32_t AMSDU_SUBFRAME_HEADER_SIZE = 14;
constexpr uint8_t TRAFFIC_CLASSES = 8;
/// The standard's, and ns-3's before the attribute FrameRetryLimit.
constexpr uint32_t DEFAULT_ATTEMPTS = 7;
/// No frame is longer than this without aggregation.
constexpr uint32_t LONGEST_FRAME = 2346;
/// The needs that only a look at each received frame can meet.
constexpr uint32_t NEEDS_OF_FRAMES =
    DYMOKIT_NEED_LINK_QUALITY | DYMOKIT_NEED_PASSAGES | DYMOKIT_NEED_KNOWN_ADDRESSES;

Mac48Address
GetReceiver(const WifiMpdu& mpdu)
{
    return mpdu.GetHeader().GetAddr1();
}

Mac48Address
GetReceiver(const WifiPsdu& psdu)
{
    return psdu.GetAddr1();
}

Ptr<Packet>
WithoutLlc(Ptr<const Packet> msdu)
{
    auto datagram = msdu->Copy();
    datagram->RemoveAtStart(DymokitDatagram::LLC_SIZE);
    return datagram;
}

} // namespace

DymokitWifiMonitor::DymokitWifiMonitor(const Link& link, Ptr<WifiNetDevice> wifi)
    : DymokitLinkMonitor(link),
      m_own(wifi->GetAddress())
{
    auto mac = wifi->GetMac();
    auto type = mac->GetInstanceTypeId().GetName();
    if (type == "ns3::StaWifiMac" || type == "ns3::ApWifiMac")
    {
        link.warn(type + " does not talk to its neighbours directly. Give WifiMacHelper the type "
                         "ns3::AdhocWifiMac, or leave this device out of `Interfaces`");
    }
    UintegerValue attempts(DEFAULT_ATTEMPTS);
    mac->GetAttributeFailSafe("FrameRetryLimit", attempts);
    m_attempts = attempts.Get();
    auto connect = [this](Ptr<Object> source, const char* name, auto method) {
        NS_ABORT_MSG_UNLESS(source->TraceConnectWithoutContext(name, MakeCallback(method, this)),
                            "dymokit: Wi-Fi has no trace source " << name << " in this ns-3");
    };
    connect(mac, "DroppedMpdu", &DymokitWifiMonitor::Dropped);
    connect(mac, "AckedMpdu", &DymokitWifiMonitor::Acknowledged);
    if (link.router->needs(DYMOKIT_NEED_LINK_QUALITY))
    {
        connect(mac, "MpduResponseTimeout", &DymokitWifiMonitor::CountAttempt<WifiMpdu>);
        connect(mac, "PsduResponseTimeout", &DymokitWifiMonitor::CountAttempt<WifiPsdu>);
    }
    // Under Block Ack, GiveUp() has emptied the queue by the time that the core knows of a break.
    if (link.router->needs(DYMOKIT_NEED_RECALLS) && !wifi->GetHtConfiguration())
    {
        for (auto category : mac->GetQosSupported() ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO}
                                                    : std::vector{AC_BE_NQOS})
        {
            connect(mac->GetTxopQueue(category), "Enqueue", &DymokitWifiMonitor::Enqueued);
        }
    }
    if (wifi->GetHtConfiguration())
    {
        connect(mac, "MpduResponseTimeout", &DymokitWifiMonitor::Unanswered<WifiMpdu>);
        connect(mac, "PsduResponseTimeout", &DymokitWifiMonitor::Unanswered<WifiPsdu>);
    }
    if (wifi->GetRemoteStationManager()->GetFragmentationThreshold() < LONGEST_FRAME)
    {
        KeepSentDatagrams();
    }
    if (link.router->traits().needs_overhearing || link.router->needs(NEEDS_OF_FRAMES))
    {
        connect(wifi->GetPhy(), "MonitorSnifferRx", &DymokitWifiMonitor::Sniffed);
    }
}

void
DymokitWifiMonitor::Describe(DymokitMac& mac) const
{
    mac.reports_breaks = true;
    mac.overhears = true;
    mac.retries = m_attempts - 1;
    auto wifi = StaticCast<WifiNetDevice>(m_link.device);
    auto phy = wifi->GetPhy();
    // Only ConstantRateWifiManager has this. The others fall back to the lowest rate.
    if (WifiModeValue mode;
        wifi->GetRemoteStationManager()->GetAttributeFailSafe("DataMode", mode) &&
        mode.Get().GetModulationClass() < WIFI_MOD_CLASS_HT)
    {
        mac.bit_rate = mode.Get().GetDataRate(phy->GetChannelWidth());
    }
    mac.sensitivity_dbm = phy->GetRxSensitivity();
    PointerValue detection;
    DoubleValue value;
    if (phy->GetAttributeFailSafe("PreambleDetectionModel", detection) && detection.GetObject() &&
        detection.GetObject()->GetAttributeFailSafe("MinimumRssi", value))
    {
        mac.sensitivity_dbm = std::max(mac.sensitivity_dbm, value.Get());
        detection.GetObject()->GetAttribute("Threshold", value);
        mac.least_snr_db = value.Get();
    }
}

DymokitAddress
DymokitWifiMonitor::GetPreviousHop() const
{
    return GetNetworkAddress(m_previousHop);
}

void
DymokitWifiMonitor::Enqueued(Ptr<const WifiMpdu> mpdu)
{
    while (!m_queued.empty() && !m_queued.front()->IsQueued())
    {
        m_queued.pop_front();
    }
    if (mpdu->GetHeader().HasData() && !GetReceiver(*mpdu).IsGroup())
    {
        m_queued.push_back(mpdu);
    }
}

void
DymokitWifiMonitor::Recall(const DymokitAddress& neighbour)
{
    auto mac = StaticCast<WifiNetDevice>(m_link.device)->GetMac();
    Address receiver = GetMacAddress(neighbour);
    for (const auto& mpdu : m_queued)
    {
        // The MAC may be in the middle of a frame that it has given a number.
        if (!mpdu->IsQueued() || mpdu->IsInFlight() || mpdu->GetHeader().IsRetry() ||
            Address(GetReceiver(*mpdu)) != receiver ||
            mac->GetTxopQueue(mpdu->GetQueueAc())->Peek() == mpdu)
        {
            continue;
        }
        auto datagram = WithoutLlc(mpdu->GetPacket());
        if (auto read = DymokitDatagram::Read(datagram);
            read.source.length == neighbour.length && !read.IsUdpTo(m_link.router->traits().port))
        {
            mac->GetTxopQueue(mpdu->GetQueueAc())->Remove(mpdu);
            // Later, as the core is in the middle of its actions.
            Simulator::ScheduleNow([this, datagram] { m_link.routeAgain(datagram); });
        }
    }
}

void
DymokitWifiMonitor::Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu)
{
    // A full queue, or a frame that has waited too long, says nothing about the link.
    if (reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT)
    {
        m_unanswered.erase(GetReceiver(*mpdu));
        m_failedAttempts.erase(GetReceiver(*mpdu));
        ReportFailure(GetReceiver(*mpdu), GetDatagrams(mpdu));
    }
}

void
DymokitWifiMonitor::Acknowledged(Ptr<const WifiMpdu> mpdu)
{
    m_unanswered.erase(GetReceiver(*mpdu));
    DymokitHop hop{m_link.interface, GetNetworkAddress(GetReceiver(*mpdu))};
    // One Block Ack answers many frames, and is reported once.
    auto signal = std::exchange(m_ackSignal, std::nullopt);
    if (signal && hop.neighbour.length)
    {
        uint32_t attempts = 1 + std::exchange(m_failedAttempts[GetReceiver(*mpdu)], 0);
        // Later, as the MAC is in the middle of its queue.
        Simulator::ScheduleNow([this, hop, attempts, signal] {
            m_link.router->call(dymokit_router_frame_heard,
                                DymokitNow(),
                                &hop,
                                signal->signal,
                                signal->noise);
            m_link.router->tell(dymokit_router_frame_acknowledged, DymokitNow(), &hop, attempts);
        });
    }
}

template <typename Frame>
void
DymokitWifiMonitor::CountAttempt(uint8_t, Ptr<const Frame> frame, const WifiTxVector&)
{
    uint32_t& failed = m_failedAttempts[GetReceiver(*frame)];
    failed = (failed + 1) % m_attempts;
}

template <typename Frame>
void
DymokitWifiMonitor::Unanswered(uint8_t, Ptr<const Frame> frame, const WifiTxVector&)
{
    if (++m_unanswered[GetReceiver(*frame)] >= m_attempts)
    {
        // Later, as the MAC has not yet dealt with the timeout, and may drop the frame itself.
        Simulator::ScheduleNow(&DymokitWifiMonitor::GiveUp, this, GetReceiver(*frame));
    }
}

// Left in the queue, the frames would be sent until they expire, and hold up the RERR behind them.
void
DymokitWifiMonitor::GiveUp(Mac48Address receiver)
{
    auto mac = StaticCast<WifiNetDevice>(m_link.device)->GetMac();
    if (m_unanswered[receiver] < m_attempts || !GetNetworkAddress(receiver).length ||
        mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning())
    {
        return;
    }
    m_unanswered.erase(receiver);
    std::vector<Ptr<Packet>> datagrams;
    for (uint8_t tid = 0; tid < TRAFFIC_CLASSES; tid++)
    {
        auto queue = mac->GetQosTxop(tid)->GetWifiMacQueue();
        while (auto mpdu = queue->PeekByTidAndAddress(tid, receiver))
        {
            auto found = GetDatagrams(mpdu);
            datagrams.insert(datagrams.end(), found.begin(), found.end());
            mac->GetQosTxop(tid)->GetBaManager()->NotifyDiscardedMpdu(mpdu);
            if (mpdu->IsQueued())
            {
                queue->Remove(mpdu);
            }
        }
    }
    ReportFailure(receiver, datagrams);
}

std::vector<Ptr<Packet>>
DymokitWifiMonitor::GetDatagrams(Ptr<const WifiMpdu> mpdu)
{
    const WifiMacHeader& header = mpdu->GetHeader();
    if (!header.HasData())
    {
        return {};
    }
    if (header.IsMoreFragments() || header.GetFragmentNumber() > 0)
    {
        return TakeSentDatagram(mpdu->GetPacket());
    }
    if (!header.IsQosData() || !header.IsQosAmsdu())
    {
        return {WithoutLlc(mpdu->GetPacket())};
    }
    std::vector<Ptr<Packet>> datagrams;
    // ns-3.37 can iterate only over a frame that is not const.
    for (const auto& msdu : *ConstCast<WifiMpdu>(mpdu))
    {
        datagrams.push_back(WithoutLlc(msdu.first));
    }
    return datagrams;
}

void
DymokitWifiMonitor::Sniffed(Ptr<const Packet> frame,
                            uint16_t,
                            WifiTxVector,
                            MpduInfo aggregate,
                            SignalNoiseDbm signal,
                            uint16_t)
{
    if (aggregate.type != NORMAL_MPDU)
    {
        frame = frame->CreateFragment(AMPDU_SUBFRAME_HEADER_SIZE,
                                      frame->GetSize() - AMPDU_SUBFRAME_HEADER_SIZE);
    }
    WifiMacHeader header;
    frame->PeekHeader(header);
    if (m_link.router && m_link.router->needs(NEEDS_OF_FRAMES))
    {
        Hear(frame, header, signal);
    }
    if (!m_link.router || !m_link.router->traits().needs_overhearing ||
        header.GetAddr1().IsGroup() || Address(header.GetAddr1()) == m_own)
    {
        return;
    }
    DymokitFrame heard{};
    if (header.HasData() && header.GetFragmentNumber() == 0)
    {
        OverhearDatagram(frame, header, aggregate);
    }
    else if (header.IsAck() || header.IsBlockAck())
    {
        heard.type = DYMOKIT_FRAME_ACK;
        TellOverheard(heard, header);
    }
    else if (header.IsRts() || header.IsBlockAckReq() || (header.HasData() && header.IsRetry()))
    {
        heard.type = DYMOKIT_FRAME_CALL;
        TellOverheard(heard, header);
    }
}

void
DymokitWifiMonitor::Hear(Ptr<const Packet> frame,
                         const WifiMacHeader& header,
                         SignalNoiseDbm signal)
{
    bool isOurs = Address(header.GetAddr1()) == m_own;
    bool wantsSignals = m_link.router->needs(DYMOKIT_NEED_LINK_QUALITY);
    if (isOurs && wantsSignals && (header.IsAck() || header.IsBlockAck()))
    {
        m_ackSignal = signal;
    }
    if (!header.HasData())
    {
        return;
    }
    if (isOurs)
    {
        m_previousHop = header.GetAddr2();
    }
    // The protocol handler would learn this only after the core has answered the packet.
    if (!m_neighbours.count(header.GetAddr2()) && header.GetFragmentNumber() == 0)
    {
        if (auto datagram = ReadDatagram(frame, header);
            datagram.IsUdpTo(m_link.router->traits().port))
        {
            m_neighbours[header.GetAddr2()] = datagram.source;
        }
    }
    DymokitHop hop{m_link.interface, GetNetworkAddress(header.GetAddr2())};
    if (wantsSignals && hop.neighbour.length)
    {
        m_link.router->tell(dymokit_router_frame_heard,
                            DymokitNow(),
                            &hop,
                            signal.signal,
                            signal.noise);
    }
}

// It is empty if the frame holds one of the other IP version.
DymokitDatagram
DymokitWifiMonitor::ReadDatagram(Ptr<const Packet> frame, const WifiMacHeader& header) const
{
    bool isAmsdu = header.IsQosData() && header.IsQosAmsdu();
    uint32_t offset = header.GetSize() + (isAmsdu ? AMSDU_SUBFRAME_HEADER_SIZE : 0);
    auto datagram = DymokitDatagram::Read(frame, offset + DymokitDatagram::LLC_SIZE);
    return datagram.source.length == (m_link.ipv6 ? 16 : 4) ? datagram : DymokitDatagram();
}

void
DymokitWifiMonitor::OverhearDatagram(Ptr<const Packet> frame,
                                     const WifiMacHeader& header,
                                     MpduInfo aggregate)
{
    auto datagram = ReadDatagram(frame, header);
    if (!datagram.source.length)
    {
        return;
    }
    DymokitFrame heard{};
    heard.destination = datagram.destination;
    heard.retry = header.IsRetry();
    if (datagram.IsUdpTo(m_link.router->traits().port))
    {
        m_neighbours[header.GetAddr2()] = datagram.source;
        m_neighbours[header.GetAddr1()] = datagram.destination;
        auto bytes = datagram.GetPayload(frame);
        heard.type = DYMOKIT_FRAME_CONTROL;
        heard.bytes = bytes.data();
        heard.length = bytes.size();
        if (!header.IsMoreFragments())
        {
            TellOverheard(heard, header);
        }
    }
    // An aggregate is one transmission, so only the first of its data packets is reported.
    else if (aggregate.type == NORMAL_MPDU ||
             std::exchange(m_lastAggregate, aggregate.mpduRefNumber) != aggregate.mpduRefNumber)
    {
        heard.type = DYMOKIT_FRAME_DATA;
        TellOverheard(heard, header, datagram.source);
    }
}

void
DymokitWifiMonitor::TellOverheard(DymokitFrame heard,
                                  const WifiMacHeader& header,
                                  DymokitAddress source)
{
    bool isAck = heard.type == DYMOKIT_FRAME_ACK;
    heard.interface_id = m_link.interface;
    heard.from = isAck ? DymokitAddress{} : GetNetworkAddress(header.GetAddr2());
    heard.to = GetNetworkAddress(header.GetAddr1());
    if ((heard.to.length || heard.type == DYMOKIT_FRAME_DATA) && (heard.from.length || isAck))
    {
        m_link.router->tell(dymokit_router_overhear_in_detail,
                            DymokitNow(),
                            &heard,
                            &source,
                            nullptr);
    }
}

} // namespace ns3
