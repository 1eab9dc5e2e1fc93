// What DymokitAgent tells the user about a node on which it cannot route.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-agent.h"

#include <set>

namespace ns3
{

void
DymokitAgent::Warn(const std::string& text) const
{
    static std::set<std::string> shown;
    if (shown.insert(text).second)
    {
        std::cerr << "dymokit: warning: node " << m_node->GetId() << ": " << text << std::endl;
    }
}

void
DymokitAgent::CountProtocol(int change) const
{
    // By IP version, and by whether it is DYMO. A program may run one simulation after another.
    static int routers[2][2];
    if (!m_router)
    {
        return;
    }
    routers[m_ipv6][GetTraits().multicast] += change;
    if (routers[m_ipv6][false] && routers[m_ipv6][true])
    {
        Warn("some nodes run `dymo` and others `aodv`. The two do not understand each other, so no "
             "route leads through both kinds. Give all nodes one of them in `Protocol`");
    }
}

// With the first packet or at the end, not at the start: a program may add devices and addresses
// while it runs.
void
DymokitAgent::WarnIfNoInterface()
{
    if (m_router && !m_interfacesExplained)
    {
        m_interfacesExplained = true;
        Warn(m_noInterfaceCause);
    }
}

void
DymokitAgent::ExplainMissingInterface(const std::vector<Port>& ports)
{
    std::string devices;
    for (uint32_t id = 1; id < ports.size(); id++)
    {
        if (IsChosen(id, ports[id]) && !ports[id].addresses.empty())
        {
            // It is only down, which a program does on purpose.
            m_interfacesExplained = true;
            return;
        }
        if (IsChosen(id, ports[id]))
        {
            m_noInterfaceCause =
                m_ipv6
                    ? "no interface has an address beyond its link-local one, and ns-3 does not "
                      "forward those. Use Ipv6AddressHelper::Assign with a prefix such as 2001:1::"
                    : "no interface has an address, so this node routes nothing. Use "
                      "Ipv4AddressHelper::Assign";
            return;
        }
        devices += (id > 1 ? ", " : "") + std::to_string(id) + " (" +
                   ports[id].device->GetInstanceTypeId().GetName() + ")";
    }
    if (devices.empty())
    {
        m_noInterfaceCause = m_ipv6
                                 ? "this node has no IPv6 interface, so it routes nothing. Assign "
                                   "addresses to its devices, or use DymokitHelper for IPv4"
                                 : "this node has no IPv4 interface, so it routes nothing. Assign "
                                   "addresses to its devices, or use Dymokit6Helper for IPv6";
        return;
    }
    m_noInterfaceCause =
        "dymokit runs on none of the interfaces " + devices +
        ", so this node routes nothing. Name some in the attribute `Interfaces`, as "
        "in \"1 2\". Without it, only Wi-Fi and LR-WPAN are taken";
}

void
DymokitAgent::CheckListed(const std::string& type, bool isAbove) const
{
    bool isStatic = type.find("StaticRouting") != std::string::npos;
    if (isStatic && isAbove)
    {
        Warn(type + " comes before dymokit in the list, and takes a radio's whole subnet to be one "
                    "hop away. Give dymokit the higher priority");
    }
    // Global routing is in ns-3's default list, and below dymokit it only serves wired networks.
    else if (!isStatic && (isAbove || type != "ns3::Ipv4GlobalRouting"))
    {
        Warn(type + " is a second routing protocol in the list, and the results will be a mix of "
                    "both. Take it out, or keep it to other interfaces");
    }
}

} // namespace ns3
