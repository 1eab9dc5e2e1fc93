// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Protocols.h"

#include "../Dymokit.h"

namespace dymokit {

namespace {

/// By the names of their classes, so that dymokit links whether or not INET was built with them.
const struct {
    const char *protocol, *className;
    RoutingType type;
} BASELINES[] = {
    {"inet-dymo", "dymokit::MendedDymo", {"inet.routing.dymo.Dymo", "routing", false}},
    {"inet-aodv", "inet::aodv::Aodv", {"inet.routing.aodv.Aodv", "routingApp", false}},
    {"inet-gpsr", "inet::Gpsr", {"inet.routing.gpsr.Gpsr", "routing", false}},
    {"inet-dsdv", "inet::Dsdv", {"inet.routing.dsdv.Dsdv", "routing", false}},
};

} // namespace

std::vector<Routing> findRouting(cModule *node)
{
    std::vector<Routing> found;
    for (cModule::SubmoduleIterator each(node); !each.end(); ++each) {
        cModule *module = *each;
        auto isIts = [&](const auto& baseline) { return !strcmp(baseline.className, module->getClassName()); };
        if (dynamic_cast<Dymokit *>(module))
            found.push_back({module, module->par("protocol").stdstringValue(), true});
        else if (auto its = std::find_if(std::begin(BASELINES), std::end(BASELINES), isIts); its != std::end(BASELINES))
            found.push_back({module, its->protocol, true});
        else if (module->isName("routing") || module->isName("routingApp") ||
                 dynamic_cast<RoutingProtocolBase *>(module))
            found.push_back({module, module->getComponentType()->getName(), false});
    }
    return found;
}

bool isChosen(const cPar& parameter)
{
    static const std::set<std::string> defaults = {"Dymokit.ned", "DymokitAodv.ned", "Dymo.ned",
                                                   "Aodv.ned",    "Gpsr.ned",        "Dsdv.ned"};
    return !defaults.count(opp_substringbefore(opp_substringafterlast("/" + parameter.getSourceLocation(), "/"), ":"));
}

RoutingType getRoutingType(const std::string& protocol)
{
    for (const auto& baseline : BASELINES)
        if (protocol == baseline.protocol)
            return baseline.type;
    return {"dymokit.Dymokit", "routing", true};
}

} // namespace dymokit
