// SPDX-License-Identifier: MIT OR Apache-2.0
#include "fleet.h"

#include "../model/dymokit-agent.h"

#include "ns3/ipv4-route.h"
#include "ns3/mobility-model.h"

namespace dymokit::driver
{

namespace
{

class Oracle : public Ipv4RoutingProtocol
{
  public:
    template <size_t N>
    using Argument = DymokitInputArgument<Ipv4RoutingProtocol, N>;

    Oracle(const Fleet& fleet, uint32_t node)
        : m_fleet(fleet),
          m_node(node)
    {
    }

    Ptr<Ipv4Route> RouteOutput(Ptr<Packet>,
                               const Ipv4Header& header,
                               Ptr<NetDevice>,
                               Socket::SocketErrno& sockerr) override
    {
        auto route = Find(header.GetDestination());
        sockerr = route ? Socket::ERROR_NOTERROR : Socket::ERROR_NOROUTETOHOST;
        return route;
    }

    bool RouteInput(Ptr<const Packet> p,
                    const Ipv4Header& header,
                    Ptr<const NetDevice> idev,
                    Argument<3> ucb,
                    Argument<4>,
                    Argument<5> lcb,
                    Argument<6>) override
    {
        if (Fleet::GetOwner(header.GetDestination()) == m_node)
        {
            lcb(p, header, idev->GetNode()->GetObject<Ipv4>()->GetInterfaceForDevice(idev));
            return true;
        }
        auto route = Find(header.GetDestination());
        if (route)
        {
            ucb(route, p, header);
        }
        return bool(route);
    }

    // It keeps no state.
    // clang-format off
    void NotifyInterfaceUp(uint32_t) override {}
    void NotifyInterfaceDown(uint32_t) override {}
    void NotifyAddAddress(uint32_t, Ipv4InterfaceAddress) override {}
    void NotifyRemoveAddress(uint32_t, Ipv4InterfaceAddress) override {}
    void SetIpv4(Ptr<Ipv4>) override {}
    void PrintRoutingTable(Ptr<OutputStreamWrapper>, Time::Unit) const override {}
    // clang-format on

  private:
    Ptr<Ipv4Route> Find(Ipv4Address destination) const
    {
        const Plan& plan = m_fleet.plan;
        std::vector<DymokitStation> stations;
        for (uint32_t node = 0; node < plan.members.size(); node++)
        {
            Vector position = m_fleet.nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
            stations.push_back({{position.x, position.y, position.z}, 0});
            for (uint32_t radio : plan.members[node].radios)
            {
                stations.back().radios |= uint32_t(m_fleet.IsUp(node)) << radio;
            }
        }
        auto hop = m_fleet.channels.askOracle(stations, m_node, Fleet::GetOwner(destination));
        if (!hop.found)
        {
            return nullptr;
        }
        const auto& own = plan.members[m_node].radios;
        auto route = Create<Ipv4Route>();
        route->SetDestination(destination);
        route->SetSource(Fleet::GetAddress(m_node, own[0]));
        route->SetGateway(Fleet::GetAddress(hop.node, hop.technology));
        route->SetOutputDevice(
            m_fleet.GetDevice(m_node,
                              std::find(own.begin(), own.end(), hop.technology) - own.begin()));
        return route;
    }

    const Fleet& m_fleet;
    uint32_t m_node;
};

} // namespace

Ptr<Ipv4RoutingProtocol>
MakeOracle(const Fleet& fleet, uint32_t node)
{
    return CreateObject<Oracle>(fleet, node);
}

} // namespace dymokit::driver
