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

  private:
    Ipv4Address GetAllNeighbours(uint32_t interface) const override;
    std::vector<dymokit::Interface> GetPorts() const override;
    void Adopt(uint32_t interface) override;
    void WillSendTo(const DymokitHop& hop) override;
    void ClearDeadEntries(uint32_t interface);
};

} // namespace ns3

#endif
