// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ROUTING6_H
#define DYMOKIT_ROUTING6_H

#include "dymokit-ip-routing.h"

#include <set>

namespace ns3
{

/**
 * DymokitRouting for IPv6. It turns forwarding on and redirects off. Each radio needs a global
 * address outside 2001:db8::/32, which ns-3 does not forward.
 */
class DymokitRouting6 : public DymokitIpRouting<DymokitIpv6>
{
  public:
    static TypeId GetTypeId();

    void NotifyAddRoute(Ipv6Address dst,
                        Ipv6Prefix mask,
                        Ipv6Address nextHop,
                        uint32_t interface,
                        Ipv6Address prefixToUse) override;
    void NotifyRemoveRoute(Ipv6Address dst,
                           Ipv6Prefix mask,
                           Ipv6Address nextHop,
                           uint32_t interface,
                           Ipv6Address prefixToUse) override;
    void SetIpv6(Ptr<Ipv6> ipv6) override;

  protected:
    void DoInitialize() override;

  private:
    Ipv6Address GetAllNeighbours(uint32_t interface) const override;
    void WillSendTo(const DymokitHop& hop) override;
    std::vector<dymokit::Interface> GetPorts() const override;
    void Adopt(uint32_t interface) override;

    /// The next hops whose resolution is being watched.
    std::set<Ipv6Address> m_resolving;
};

} // namespace ns3

#endif
