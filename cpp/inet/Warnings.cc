// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Warnings.h"

#include "inet/routing/base/RoutingProtocolBase.h"

namespace dymokit {

namespace {

/// What is known of the current run.
class RunWatcher : public cISimulationLifecycleListener
{
  public:
    static RunWatcher& get()
    {
        // Never deleted, as the simulator may still hold it when this library's statics go.
        static auto watcher = new RunWatcher;
        return *watcher;
    }

    Warnings warnings;

  private:
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        if (event == LF_PRE_NETWORK_SETUP)
            warnings = {};
        // Not before the end, as Veins creates its cars while it runs.
        else if (event == LF_POST_NETWORK_FINISH && !warnings.hasRouters())
            warnOfUnmatchedLine();
    }

    /// OMNeT++ says nothing of a line that matches no module.
    void warnOfUnmatchedLine()
    {
        auto pairs = getEnvir()->getConfigEx()->getKeyValuePairs(cConfigurationEx::FILT_ALL);
        for (size_t i = 0; i + 1 < pairs.size(); i += 2) {
            if (!opp_stringendswith(pairs[i], "routing.typename"))
                continue;
            // The first such line decides. One that names another protocol is a baseline's.
            if (strstr(pairs[i + 1], "Dymokit") && !getEnvir()->getConfig()->getConfigValue("dymokit-protocol"))
                warn(getSimulation()->getSystemModule(),
                     opp_stringf("no node ran dymokit, as `%s` matches no module. Check the nodes' name in that "
                                 "line, and make them of the type ManetRouter, which has the slot `routing`. In place "
                                 "of AodvRouter or DymoRouter, use DymokitAodvRouter or DymokitRouter",
                                 pairs[i]));
            return;
        }
    }
};

EXECUTE_ON_STARTUP(getEnvir()->addLifecycleListener(&RunWatcher::get()));

const char *IPV6_SETTINGS =
    "`networkProtocolModule = \"^.ipv6.ipv6\"` and `routingTableModule = \"^.ipv6.routingTable\"`";

cModule *findRoutingTable(cModule *protocol)
{
    return protocol->hasPar("routingTableModule") ? protocol->findModuleByPath(protocol->par("routingTableModule"))
                                                  : nullptr;
}

void checkOtherProtocols(cModule *dymokit, cModule *node)
{
    for (cModule::SubmoduleIterator each(node); !each.end(); ++each) {
        cModule *other = *each;
        if (other == dymokit || !dynamic_cast<RoutingProtocolBase *>(other))
            continue;
        auto table = findRoutingTable(other);
        if (!table || table == findRoutingTable(dymokit))
            warn(node, opp_stringf("`%s` (%s) is a second routing protocol beside `%s`, and the results will be a "
                                   "mix of both. Set `%s.typename = \"\"`, or use a node type without it",
                                   other->getFullName(), other->getComponentType()->getName(), dymokit->getFullName(),
                                   other->getFullName()));
    }
}

void checkIpv6(cModule *node)
{
    auto table = node->findModuleByPath(".ipv6.routingTable");
    for (cModule::SubmoduleIterator each(node); table && !each.end(); ++each) {
        if (dynamic_cast<RoutingProtocolBase *>(*each) && findRoutingTable(*each) == table)
            return;
    }
    if (table)
        warn(node, opp_stringf("this node has IPv6 too, but one dymokit module routes one IP version, and this one "
                               "does not route IPv6. To route that instead, set %s",
                               IPV6_SETTINGS));
}

/// DymokitAodv marks them with @ignored, which holds the value that means "not set", and the remedy.
void checkIgnoredParameters(cModule *dymokit, cModule *node)
{
    for (int i = 0; i < dymokit->getNumParams(); i++) {
        cPar& parameter = dymokit->par(i);
        auto ignored = parameter.getProperties()->get("ignored");
        if (ignored && parameter.str() != ignored->getValue("unset"))
            warn(node, opp_stringf("`%s` is a parameter of INET's Aodv that has no effect here: %s",
                                   parameter.getName(), ignored->getValue("remedy")));
    }
}

/// A line for the module that routed here before matches nothing now, and OMNeT++ would pass over it in silence.
void checkOldLines(cModule *dymokit, cModule *node)
{
    auto config = getEnvir()->getConfigEx();
    // `dymokit run` hands these lines on itself.
    if (config->getConfigValue("dymokit-protocol"))
        return;
    auto ownPath = dymokit->getFullPath();
    for (std::string slot : {"routingApp", "routing", "aodv", "dymo"}) {
        if (node->getSubmodule(slot.c_str()))
            continue;
        auto oldPath = node->getFullPath() + "." + slot;
        for (int i = 0; i < dymokit->getNumParams(); i++) {
            const char *name = dymokit->par(i).getName();
            const auto& old = config->getParameterEntry(oldPath.c_str(), name, true);
            if (!old.getValue())
                continue;
            if (strcmp(old.getValue(), opp_nulltoempty(config->getParameterValue(ownPath.c_str(), name, true))))
                warn(node,
                     opp_stringf(
                         "the line `%s` has no effect, as the routing module is named `%s`. Put that in place of `%s`",
                         old.getKey(), dymokit->getName(), slot.c_str()));
        }
    }
}

} // namespace

void warn(const cModule *node, const std::string& text)
{
    EV_STATICCONTEXT;
    EV_WARN << text << endl;
    if (RunWatcher::get().warnings.isNew(text))
        std::cerr << "dymokit: warning: " << node->getFullPath() << ": " << text << endl;
}

void requireNetworkLayer(cModule *dymokit, cModule *node)
{
    if (!findRoutingTable(dymokit) && node->getSubmodule("ipv6"))
        throw cRuntimeError("dymokit is set to route IPv4, which this node lacks. For IPv6, set %s", IPV6_SETTINGS);
}

void checkSurroundings(cModule *dymokit, cModule *node, const DymokitTraits& traits)
{
    if (auto mixed =
            RunWatcher::get().warnings.count(findRoutingTable(dymokit)->getParentModule()->getName(), traits, 1))
        warn(node, mixed);
    checkIpv6(node);
    checkOtherProtocols(dymokit, node);
    checkIgnoredParameters(dymokit, node);
    checkOldLines(dymokit, node);
}

} // namespace dymokit
