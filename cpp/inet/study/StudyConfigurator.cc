// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Fleet.h"
#include "inet/networklayer/configurator/ipv4/Ipv4NetworkConfigurator.h"

namespace dymokit {

/// See StudyConfigurator.ned.
class StudyConfigurator : public Ipv4NetworkConfigurator
{
  protected:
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
