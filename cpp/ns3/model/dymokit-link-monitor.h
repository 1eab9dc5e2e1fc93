// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LINK_MONITOR_H
#define DYMOKIT_LINK_MONITOR_H

#include "dymokit-datagram.h"

#include "ns3/mac48-address.h"
#include "ns3/net-device.h"

#include <functional>
#include <map>

namespace ns3
{

class WifiMpdu;
enum WifiMacDropReason : uint8_t;

/// Tells the core what one device reports: frames that failed, and frames between other nodes.
class DymokitLinkMonitor
{
  public:
    /// `again` gets each datagram that the core wants to route once more.
    DymokitLinkMonitor(dymokit::Router& router,
                       Ptr<NetDevice> device,
                       uint32_t interface,
                       bool ipv6,
                       std::function<void(Ptr<Packet>)> again);
    DymokitLinkMonitor(const DymokitLinkMonitor&) = delete;

    /// Such as "802.11p", or "wired".
    static std::string GetTechnology(Ptr<NetDevice> device);
    /// In metres, or 0 unless the channel's first loss model is a RangePropagationLossModel.
    static double GetRange(Ptr<NetDevice> device);

    /// The neighbours that have sent a control packet.
    std::vector<DymokitAddress> GetNeighbours() const;
    /// The device may outlive the router.
    void Detach();

  private:
    void Received(Ptr<NetDevice> device,
                  Ptr<const Packet> packet,
                  uint16_t protocol,
                  const Address& from,
                  const Address& to,
                  NetDevice::PacketType type);
    void Dropped(WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu);
    void Overheard(Ptr<const Packet> frame);
    DymokitAddress GetNetworkAddress(const Address& mac) const;

    dymokit::Router* m_router;
    Address m_own;
    uint32_t m_interface;
    uint8_t m_addressLength;
    std::function<void(Ptr<Packet>)> m_again;
    /// Every next hop has sent us a control packet, so this needs no help from ARP.
    std::map<Address, DymokitAddress> m_neighbours;
};

} // namespace ns3

#endif
