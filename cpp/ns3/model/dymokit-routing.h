// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ROUTING_H
#define DYMOKIT_ROUTING_H

#include "dymokit-ip-routing.h"

namespace ns3
{

/// DYMO, AODV and their extensions for IPv4. In a list, give it a priority above static routing's.
class DymokitRouting : public DymokitIpRouting<DymokitIpv4>
{
  public:
    static TypeId GetTypeId();

    void SetIpv4(Ptr<Ipv4> ipv4) override;
    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    Argument<3> ucb,
                    Argument<4> mcb,
                    Argument<5> lcb,
                    Argument<6> ecb) override;

  private:
    Ipv4Address GetAllNeighbours(uint32_t interface) const override;
    std::vector<dymokit::Interface> GetPorts() const override;
    void Adopt(uint32_t interface) override;
    void WillSendTo(const DymokitHop& hop) override;
    void ClearDeadEntries(uint32_t interface);
    bool IsNewBroadcast(Ptr<const Packet> p, const Ipv4Header& header);

    /// The latest broadcasts, each by its packet's uid, its source and its fragment's offset.
    std::deque<std::tuple<uint64_t, Ipv4Address, uint16_t>> m_broadcasts;
};

} // namespace ns3

#endif
