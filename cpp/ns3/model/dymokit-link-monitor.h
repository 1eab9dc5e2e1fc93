// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINK_MONITOR_H
#define DYMOKIT_LINK_MONITOR_H

#include "dymokit-datagram.h"

#include "ns3/net-device.h"

#include <cmath>
#include <deque>
#include <functional>

namespace ns3
{

/**
 * Tells the core what one device shows of its frames.
 * This class serves a device that shows nothing. Wi-Fi and LR-WPAN have subclasses.
 */
class DymokitLinkMonitor
{
  public:
    /// An IP interface that the router runs on.
    struct Link
    {
        dymokit::Router* router;
        Ptr<NetDevice> device;
        uint32_t interface;
        bool ipv6;
        /// Gets each datagram that the core wants to route once more.
        std::function<void(Ptr<Packet>)> routeAgain;
        /// Shows the user a warning.
        std::function<void(const std::string&)> warn;
    };

    /// Starts to watch the device.
    static std::unique_ptr<DymokitLinkMonitor> Watch(const Link& link);

    explicit DymokitLinkMonitor(const Link& link);
    DymokitLinkMonitor(const DymokitLinkMonitor&) = delete;
    virtual ~DymokitLinkMonitor() = default;

    /// Such as "802.11p" or "802.15.4". It is "wired" for every device that is neither of those.
    static std::string GetTechnology(Ptr<NetDevice> device);

    /// Fills in the interface's technology, range, MAC address and MAC.
    void Describe(dymokit::Interface& interface) const;
    /// An invalid address if no control packet has come from there.
    Address GetMacAddress(const DymokitAddress& neighbour) const;

    /// Who sent the datagram that IP is handling now, or 0 if that is not known.
    DymokitLinkAddress previousHop{0};

    /// Takes the data packets for a neighbour out of the MAC's queue, and routes them again.
    virtual void Recall(const DymokitAddress& neighbour);

    /// Tells the core of the MAC's queues and of the channel, where the device shows them.
    virtual void ReportLoad()
    {
    }

    /// The device may outlive the router.
    void Detach();

  protected:
    /// A frame to `to` on this interface.
    DymokitFrame FrameTo(DymokitLinkAddress to) const;
    /// Whether to route a datagram again. A frame may hold ARP's packet, or one of the other IP
    /// version.
    bool IsData(const DymokitDatagram& datagram) const;
    /// The MAC gave up on a frame. `datagrams` are the whole IP datagrams in it, if known.
    void ReportFailure(DymokitLinkAddress to, std::vector<Ptr<Packet>> datagrams);
    /// From now on, keeps the latest datagrams sent, for a MAC whose frames hold only a part of
    /// one.
    void KeepSentDatagrams();
    /// The kept datagram that `frame` was made from, or none. It is given out once.
    std::vector<Ptr<Packet>> TakeSentDatagram(Ptr<const Packet> frame);

    /// Its router is null after Detach().
    Link m_link;
    std::string m_macName;
    /// False for a station, whose frames all come from its access point.
    bool m_hearsNeighbours{true};
    DymokitMac m_mac{nullptr, nullptr, 0, -1, false, false, 0, NAN, NAN};

  private:
    void Received(Ptr<NetDevice> device,
                  Ptr<const Packet> packet,
                  uint16_t protocol,
                  const Address& from,
                  const Address& to,
                  NetDevice::PacketType type);
    template <typename Ip>
    void Sent(Ptr<const Packet> datagram, Ptr<Ip> ip, uint32_t interface);

    std::deque<Ptr<Packet>> m_sent;
};

} // namespace ns3

#endif
