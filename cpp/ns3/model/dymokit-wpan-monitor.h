// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_WPAN_MONITOR_H
#define DYMOKIT_WPAN_MONITOR_H

#include "dymokit-link-monitor.h"

namespace ns3
{

/**
 * Watches an 802.15.4 radio under 6LoWPAN. It goes by the names of types and trace sources, so that
 * dymokit needs neither module. Frames are compressed there, and cannot be overheard.
 */
class DymokitWpanMonitor : public DymokitLinkMonitor
{
  public:
    /// The LrWpanNetDevice below a SixLowPanNetDevice, or null for any other device.
    static Ptr<NetDevice> FindRadio(Ptr<NetDevice> device);

    DymokitWpanMonitor(const Link& link, Ptr<NetDevice> radio);

  private:
    void Transmitted(Ptr<const Packet> frame);
    void Dropped(Ptr<const Packet> frame);
    void Finished(Ptr<const Packet> frame, uint8_t attempts, uint8_t backoffs);

    /// The frame that the MAC is working on, how often it has sent it, and whether it gave up.
    Ptr<const Packet> m_frame;
    uint8_t m_transmissions{0};
    bool m_dropped{false};
};

} // namespace ns3

#endif
