// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-wifi-monitor.h"

#include "ns3/double.h"
#include "ns3/frame-exchange-manager.h"
#include "ns3/ht-configuration.h"
#include "ns3/pointer.h"
#include "ns3/qos-txop.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-phy-state-helper.h"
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
    DYMOKIT_NEED_LINK_QUALITY | DYMOKIT_NEED_ARRIVALS | DYMOKIT_NEED_KNOWN_ADDRESSES;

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
    datagram->RemoveAtStart(DymokitParsed::LLC_SIZE);
    return datagram;
}

DymokitFrame
WithSignal(DymokitFrame frame, SignalNoiseDbm signal)
{
    frame.has_signal = true;
    frame.signal_dbm = signal.signal;
    frame.noise_dbm = signal.noise;
    return frame;
}

} // namespace

DymokitWifiMonitor::DymokitWifiMonitor(const Link& link, Ptr<WifiNetDevice> wifi)
    : DymokitLinkMonitor(link),
      m_own(wifi->GetMac()->GetAddress()),
      m_usesBlockAck(wifi->GetHtConfiguration())
{
    auto mac = wifi->GetMac();
    auto type = mac->GetInstanceTypeId().GetName();
    if (type == "ns3::StaWifiMac" || type == "ns3::ApWifiMac")
    {
        m_hearsNeighbours = false;
        link.warn(type + " does not talk to its neighbours directly. Give WifiMacHelper the type "
                         "ns3::AdhocWifiMac, or leave this device out of `Interfaces`");
    }
    DescribeMac(wifi);
    auto connect = [this](Ptr<Object> source, const char* name, auto method) {
        NS_ABORT_MSG_UNLESS(source->TraceConnectWithoutContext(name, MakeCallback(method, this)),
                            "dymokit: Wi-Fi has no trace source " << name << " in this ns-3");
    };
    connect(mac, "DroppedMpdu", &DymokitWifiMonitor::Dropped);
    connect(mac, "AckedMpdu", &DymokitWifiMonitor::Acknowledged);
    if (m_usesBlockAck || link.router->needs(DYMOKIT_NEED_LINK_QUALITY))
    {
        connect(mac, "MpduResponseTimeout", &DymokitWifiMonitor::Unanswered<WifiMpdu>);
        connect(mac, "PsduResponseTimeout", &DymokitWifiMonitor::Unanswered<WifiPsdu>);
    }
    for (auto category :
         mac->GetQosSupported() ? std::vector{AC_BE, AC_BK, AC_VI, AC_VO} : std::vector{AC_BE_NQOS})
    {
        m_queues.push_back(PeekPointer(mac->GetTxopQueue(category)));
        // Under Block Ack, GiveUp() has emptied the queue by the time that the core knows of a
        // break.
        if (link.router->needs(DYMOKIT_NEED_REPAIR) && !m_usesBlockAck)
        {
            connect(m_queues.back(), "Enqueue", &DymokitWifiMonitor::Enqueued);
        }
    }
    if (link.router->needs(DYMOKIT_NEED_LOAD))
    {
        connect(wifi->GetPhy()->GetState(), "State", &DymokitWifiMonitor::StateEnded);
    }
    if (wifi->GetRemoteStationManager()->GetFragmentationThreshold() < LONGEST_FRAME)
    {
        KeepSentDatagrams();
    }
    if (link.router->needs(DYMOKIT_NEED_OVERHEARING | NEEDS_OF_FRAMES))
    {
        connect(wifi->GetPhy(), "MonitorSnifferRx", &DymokitWifiMonitor::Sniffed);
    }
}

void
DymokitWifiMonitor::DescribeMac(Ptr<WifiNetDevice> wifi)
{
    UintegerValue attempts(DEFAULT_ATTEMPTS);
    wifi->GetMac()->GetAttributeFailSafe("FrameRetryLimit", attempts);
    m_mac.retries = attempts.Get() - 1;
    m_mac.reports_breaks = m_mac.overhears = true;
    auto phy = wifi->GetPhy();
    // Only ConstantRateWifiManager has this. The others fall back to the lowest rate.
    if (WifiModeValue mode;
        wifi->GetRemoteStationManager()->GetAttributeFailSafe("DataMode", mode) &&
        mode.Get().GetModulationClass() < WIFI_MOD_CLASS_HT)
    {
        m_mac.bit_rate = mode.Get().GetDataRate(phy->GetChannelWidth());
    }
    m_mac.sensitivity_dbm = phy->GetRxSensitivity();
    PointerValue detection;
    DoubleValue value;
    if (phy->GetAttributeFailSafe("PreambleDetectionModel", detection) && detection.GetObject() &&
        detection.GetObject()->GetAttributeFailSafe("MinimumRssi", value))
    {
        m_mac.sensitivity_dbm = std::max(m_mac.sensitivity_dbm, value.Get());
        detection.GetObject()->GetAttribute("Threshold", value);
        m_mac.least_snr_db = value.Get();
    }
}

void
DymokitWifiMonitor::StateEnded(Time, Time duration, WifiPhyState state)
{
    if (state == WifiPhyState::TX || state == WifiPhyState::RX || state == WifiPhyState::CCA_BUSY)
    {
        m_busyTime += duration;
    }
}

void
DymokitWifiMonitor::ReportLoad()
{
    uint32_t queued = 0;
    for (auto queue : m_queues)
    {
        queued += queue->GetNPackets();
    }
    m_link.router->call(dymokit_router_set_load,
                        DymokitNow(),
                        m_link.interface,
                        queued,
                        m_busyTime.GetNanoSeconds());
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
        if (auto datagram = WithoutLlc(mpdu->GetPacket()); IsData(DymokitParsed(datagram)))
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
        m_hopeless.erase(GetReceiver(*mpdu));
        ReportFailure(ToLinkAddress(GetReceiver(*mpdu)), GetDatagrams(mpdu));
    }
}

void
DymokitWifiMonitor::Acknowledged(Ptr<const WifiMpdu> mpdu)
{
    m_hopeless.erase(GetReceiver(*mpdu));
    // One Block Ack answers many frames, and is reported once.
    if (auto signal = std::exchange(m_ackSignal, std::nullopt))
    {
        auto frame = WithSignal(FrameTo(ToLinkAddress(GetReceiver(*mpdu))), *signal);
        // Later, as the MAC is in the middle of its queue.
        Simulator::ScheduleNow([this, frame] {
            m_link.router->report(DymokitNow(), DYMOKIT_FRAME_ACKNOWLEDGED, frame);
        });
    }
    else if (m_usesBlockAck && m_link.router && !m_link.router->needs(DYMOKIT_NEED_LINK_QUALITY))
    {
        m_link.router->report(DymokitNow(),
                              DYMOKIT_FRAME_ACKNOWLEDGED,
                              FrameTo(ToLinkAddress(GetReceiver(*mpdu))));
    }
}

template <typename Frame>
void
DymokitWifiMonitor::Unanswered(uint8_t, Ptr<const Frame> sent, const WifiTxVector&)
{
    auto frame = FrameTo(ToLinkAddress(GetReceiver(*sent)));
    frame.of_block_ack = m_usesBlockAck;
    if (m_link.router && m_link.router->report(DymokitNow(), DYMOKIT_FRAME_UNANSWERED, frame) ==
                             DYMOKIT_REACTION_GIVE_UP)
    {
        // Later, as the MAC has not yet dealt with the timeout, and may drop the frame itself.
        m_hopeless.insert(GetReceiver(*sent));
        Simulator::ScheduleNow(&DymokitWifiMonitor::GiveUp, this, GetReceiver(*sent));
    }
}

// Left in the queue, the frames would be sent until they expire, and hold up the RERR behind them.
void
DymokitWifiMonitor::GiveUp(Mac48Address receiver)
{
    auto mac = StaticCast<WifiNetDevice>(m_link.device)->GetMac();
    if (!m_hopeless.erase(receiver) || mac->GetFrameExchangeManager()->GetWifiTxTimer().IsRunning())
    {
        return;
    }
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
    ReportFailure(ToLinkAddress(receiver), datagrams);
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
    auto router = m_link.router;
    if (!router)
    {
        return;
    }
    auto to = header.GetAddr1();
    auto heard = WithSignal(FrameTo(to.IsGroup() ? DYMOKIT_GROUP : ToLinkAddress(to)), signal);
    heard.type = header.HasData()                           ? DYMOKIT_MAC_DATA
                 : header.IsAck() || header.IsBlockAck()    ? DYMOKIT_MAC_ACK
                 : header.IsRts() || header.IsBlockAckReq() ? DYMOKIT_MAC_CALL
                                                            : DYMOKIT_MAC_OTHER;
    heard.from = header.IsAck() ? 0 : ToLinkAddress(header.GetAddr2());
    heard.retry = header.IsRetry();
    heard.later_fragment = header.HasData() && header.GetFragmentNumber() > 0;
    heard.aggregate = aggregate.type == NORMAL_MPDU ? 0 : aggregate.mpduRefNumber;
    if (to == m_own && heard.type == DYMOKIT_MAC_ACK && router->needs(DYMOKIT_NEED_LINK_QUALITY))
    {
        m_ackSignal = signal;
    }
    previousHop = to == m_own && header.HasData() ? heard.from : previousHop;

    std::optional<DymokitParsed> first;
    if (header.HasData() && !heard.later_fragment)
    {
        bool isAmsdu = header.IsQosData() && header.IsQosAmsdu();
        first.emplace(frame,
                      header.GetSize() + (isAmsdu ? AMSDU_SUBFRAME_HEADER_SIZE : 0) +
                          DymokitParsed::LLC_SIZE);
        heard.datagrams = &*first;
        heard.datagram_count = 1;
    }
    if (header.HasData() && router->needs(NEEDS_OF_FRAMES))
    {
        router->report(DymokitNow(), DYMOKIT_FRAME_HEARD, heard);
    }
    if (router->needs(DYMOKIT_NEED_OVERHEARING))
    {
        router->report(DymokitNow(), DYMOKIT_FRAME_OVERHEARD, heard);
    }
}

} // namespace ns3
