// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_WIFI_MONITOR_H
#define DYMOKIT_WIFI_MONITOR_H

#include "dymokit-link-monitor.h"

#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <optional>
#include <set>

namespace ns3
{

/**
 * Watches an 802.11 device. A broken link is a frame that has reached the retry limit. Under Block
 * Ack no frame does, so there it is as many unanswered transmissions in a row.
 */
class DymokitWifiMonitor : public DymokitLinkMonitor
{
  public:
    DymokitWifiMonitor(const Link& link, Ptr<WifiNetDevice> wifi);

    void Recall(const DymokitAddress& neighbour) override;
    void ReportLoad() override;

  private:
    void DescribeMac(Ptr<WifiNetDevice> wifi);

    void StateEnded(Time start, Time duration, WifiPhyState state);
    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void Acknowledged(Ptr<const WifiMpdu> mpdu);
    template <typename Frame>
    void Unanswered(uint8_t reason, Ptr<const Frame> frame, const WifiTxVector& vector);
    void Enqueued(Ptr<const WifiMpdu> mpdu);
    /// Takes the frames for a receiver that does not answer out of the queue, and reports them.
    void GiveUp(Mac48Address receiver);
    std::vector<Ptr<Packet>> GetDatagrams(Ptr<const WifiMpdu> mpdu);

    void Sniffed(Ptr<const Packet> frame,
                 uint16_t frequency,
                 WifiTxVector vector,
                 MpduInfo aggregate,
                 SignalNoiseDbm signal,
                 uint16_t station);

    Mac48Address m_own;
    bool m_usesBlockAck;
    std::vector<WifiMacQueue*> m_queues;
    /// For how long in all the radio has sent, or found the channel in use.
    Time m_busyTime;
    /// The receivers that the core has said to give up, until the MAC has dealt with them itself.
    std::set<Mac48Address> m_hopeless;
    /// An acknowledgement names no transmitter, so its signal waits for the MAC to say whose it
    /// was.
    std::optional<SignalNoiseDbm> m_ackSignal;
    /// The unicast data frames that may still be in a queue. Not every ns-3 lets us search one.
    std::deque<Ptr<const WifiMpdu>> m_queued;
};

} // namespace ns3

#endif
