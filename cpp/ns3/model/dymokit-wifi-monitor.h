// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_WIFI_MONITOR_H
#define DYMOKIT_WIFI_MONITOR_H

#include "dymokit-link-monitor.h"

#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <optional>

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

    DymokitAddress GetPreviousHop() const override;
    void Recall(const DymokitAddress& neighbour) override;

  private:
    void Describe(DymokitMac& mac) const override;

    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void Acknowledged(Ptr<const WifiMpdu> mpdu);
    template <typename Frame>
    void Unanswered(uint8_t reason, Ptr<const Frame> frame, const WifiTxVector& vector);
    template <typename Frame>
    void CountAttempt(uint8_t reason, Ptr<const Frame> frame, const WifiTxVector& vector);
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
    /// Learns who sent a frame, and tells the core of its signal.
    void Hear(Ptr<const Packet> frame, const WifiMacHeader& header, SignalNoiseDbm signal);
    DymokitDatagram ReadDatagram(Ptr<const Packet> frame, const WifiMacHeader& header) const;
    void OverhearDatagram(Ptr<const Packet> frame, const WifiMacHeader& header, MpduInfo aggregate);
    void TellOverheard(DymokitFrame heard, const WifiMacHeader& header, DymokitAddress source = {});

    Address m_own;
    /// How often a frame is sent before the MAC gives up.
    uint32_t m_attempts;
    /// For each receiver, the transmissions since it last acknowledged one.
    std::map<Mac48Address, uint32_t> m_unanswered;
    /// The same for the frame that is being sent, on any MAC.
    std::map<Mac48Address, uint32_t> m_failedAttempts;
    /// An acknowledgement names no transmitter, so its signal waits for the MAC to say whose it
    /// was.
    std::optional<SignalNoiseDbm> m_ackSignal;
    /// The transmitter of the latest data frame for this device.
    Mac48Address m_previousHop;
    /// The unicast data frames that may still be in a queue. Not every ns-3 lets us search one.
    std::deque<Ptr<const WifiMpdu>> m_queued;
    /// The number of the latest A-MPDU whose data was reported. ns-3 counts them from 1.
    uint32_t m_lastAggregate{0};
};

} // namespace ns3

#endif
