// What DymokitAgent tells the user about a node on which it cannot route.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-agent.h"

namespace ns3
{

static dymokit::Warnings g_warnings;

void
DymokitAgent::Warn(const std::string& text) const
{
    if (g_warnings.isNew(text))
    {
        std::cerr << "dymokit: warning: node " << m_node->GetId() << ": " << text << std::endl;
    }
}

// A program may run one simulation after another, so routers are counted out too.
void
DymokitAgent::CountProtocol(int change) const
{
    if (auto mixed = g_warnings.count(m_ipv6 ? "IPv6" : "IPv4", GetTraits(), change))
    {
        Warn(mixed);
    }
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
