// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_FLEET_H
#define DYMOKIT_FLEET_H

#include "../Macs.h"
#include "../NetworkLayer.h"
#include "dymokit_lab.hpp"
#include "inet/common/ModuleAccess.h"

namespace dymokit {

/// A row of the study's `flows` parameter.
struct Flow {
    uint32_t from, to;
    int size;
    simtime_t interval, start, stop;
    bool tcp;
    std::string pattern;
};

inline std::vector<Flow> getFlows(cModule *study)
{
    std::vector<Flow> flows;
    for (const auto& entry : check_and_cast<cValueArray *>(study->par("flows").objectValue())->getArray()) {
        auto row = check_and_cast<cValueMap *>(entry.objectValue());
        auto time = [&](const char *key) {
            return SimTime(std::llround(row->get(key).doubleValueInUnit("s") * 1e9), SIMTIME_NS);
        };
        auto text = [&](const char *key) { return row->containsKey(key) ? row->get(key).stdstringValue() : ""; };
        Flow flow{uint32_t(row->get("from").intValue()),
                  uint32_t(row->get("to").intValue()),
                  int(row->get("size").doubleValueInUnit("B")),
                  time("interval"),
                  time("start"),
                  time("stop"),
                  row->containsKey("tcp") && row->get("tcp").boolValue(),
                  text("pattern")};
        if (!text("random").empty())
            check(dymokit_random_ends(study->par("trafficSeed").intValue(), flows.size(),
                                      study->par("numNodes").intValue(), text("random") == "to", &flow.from, &flow.to));
        flows.push_back(flow);
    }
    return flows;
}

/// The index of the medium that one of a study's radios is on.
inline int getMedium(NetworkInterface *networkInterface)
{
    auto radio = networkInterface->getSubmodule("radio");
    return radio->getModuleByPath(radio->par("radioMediumModule"))->getIndex();
}

/// What the parameters of a StudyMedium say.
inline DymokitBudget getBudget(cModule *medium)
{
    static const std::map<std::string, uint32_t> models = {{"disk", DYMOKIT_PROPAGATION_DISK},
                                                           {"free-space", DYMOKIT_PROPAGATION_FREE_SPACE},
                                                           {"two-ray", DYMOKIT_PROPAGATION_TWO_RAY},
                                                           {"log-distance", DYMOKIT_PROPAGATION_LOG_DISTANCE}};
    auto number = [&](const char *name) { return medium->par(name).doubleValue(); };
    return {models.at(medium->par("pathLossModel").stdstringValue()),
            number("range"),
            number("frequency"),
            number("exponent"),
            number("shadowing"),
            number("nakagami"),
            number("frameLoss")};
}

/// The address of one of a study's radios. It holds while the node is down, too.
inline Ipv4Address getAddress(NetworkInterface *radio)
{
    return Ipv4Address(getStudyAddress(getContainingNode(radio)->getIndex(), getMedium(radio)));
}

/// The radios of one of a study's nodes.
inline std::vector<NetworkInterface *> getRadios(cModule *node)
{
    std::vector<NetworkInterface *> radios;
    for (int i = 0; i < node->getSubmoduleVectorSize("wlan"); i++)
        radios.push_back(check_and_cast<NetworkInterface *>(node->getSubmodule("wlan", i)));
    return radios;
}

/// The nodes of the study that `member` is a submodule of.
inline std::vector<cModule *> getNodes(cModule *member)
{
    std::vector<cModule *> nodes;
    for (int i = 0; i < member->getParentModule()->getSubmoduleVectorSize("node"); i++)
        nodes.push_back(member->getParentModule()->getSubmodule("node", i));
    return nodes;
}

} // namespace dymokit

#endif
