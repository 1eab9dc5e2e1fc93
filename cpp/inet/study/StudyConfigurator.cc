// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Fleet.h"
#include "inet/networklayer/configurator/ipv4/Ipv4NetworkConfigurator.h"

namespace dymokit {

/// See StudyConfigurator.ned.
class StudyConfigurator : public Ipv4NetworkConfigurator
{
  protected:
    // INET would link every pair of radios, which takes gigabytes at 5,000 nodes. No routes are made from those
    // links here, so each radio counts as a network of its own.
    std::string getWirelessId(NetworkInterface *radio) override { return std::to_string(radio->getId()); }
    void extractWirelessNeighbors(L3NetworkConfiguratorBase::Topology&, const char *, LinkInfo *,
                                  std::map<int, NetworkInterface *>&,
                                  std::vector<L3NetworkConfiguratorBase::Node *>&) override
    {
    }

    void assignAddresses(Topology& topology) override
    {
        for (const auto& entry : topology.interfaceInfos) {
            auto info = static_cast<InterfaceInfo *>(entry.second);
            info->address = getAddress(info->networkInterface).getInt();
            info->netmask = STUDY_NETMASK;
            info->addressSpecifiedBits = info->netmaskSpecifiedBits = 0xffffffff;
        }
    }
};

Define_Module(StudyConfigurator);

} // namespace dymokit
