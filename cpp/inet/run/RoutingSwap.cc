// Gives the nodes of a user's network another routing protocol, after they are built and before they are initialized.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../Warnings.h"
#include "Lifecycle.h"
#include "Protocols.h"
#include "inet/common/ModuleAccess.h"
#include "inet/common/lifecycle/NodeStatus.h"
#include "inet/networklayer/common/NetworkInterface.h"
#include "inet/networklayer/contract/IRoutingTable.h"

namespace dymokit {

Register_PerRunConfigOption(CFGID_DYMOKIT_PROTOCOL, "dymokit-protocol", CFG_STRING, "",
                            "The routing protocol that `dymokit run` puts in place of the network's own.");

namespace {

bool hasRadio(cModule *node)
{
    return node->hasSubmoduleVector("wlan") && node->getSubmoduleVectorSize("wlan") > 0;
}

/// A wired router's RIP or OSPF stays.
std::vector<Routing> findAdHocRouting(cModule *node)
{
    auto found = findRouting(node);
    found.erase(std::remove_if(found.begin(), found.end(),
                               [&](const Routing& routing) { return !routing.isKnown && !hasRadio(node); }),
                found.end());
    return found;
}

/// As a ManetRouter can, whose slots are empty.
bool canRoute(cModule *node)
{
    return hasRadio(node) && node->getSubmodule("tn") && node->hasPar("forwarding") &&
           node->par("forwarding").boolValue();
}

bool iniNamesRouting()
{
    auto pairs = getEnvir()->getConfigEx()->getKeyValuePairs(cConfigurationEx::FILT_ALL);
    for (size_t i = 0; i + 1 < pairs.size(); i += 2) {
        bool isSlot =
            opp_stringendswith(pairs[i], "routing.typename") || opp_stringendswith(pairs[i], "routingApp.typename");
        if (isSlot && strcmp(pairs[i + 1], "\"\"") != 0)
            return true;
    }
    return false;
}

/// The values that the user chose for a module that is replaced, by the names of their parameters.
using Choices = std::map<std::string, std::string>;

Choices getChoices(const Routing& old)
{
    // In other protocols the same name means something else, as GPSR's `maxJitter` does.
    bool isReactive = old.isKnown && old.protocol != "inet-gpsr" && old.protocol != "inet-dsdv";
    Choices choices;
    for (int i = 0; i < old.module->getNumParams(); i++) {
        cPar& parameter = old.module->par(i);
        if (isChosen(parameter) && (isReactive || opp_stringendswith(parameter.getName(), "Module")))
            choices[parameter.getName()] = parameter.str();
    }
    // INET's Aodv has one interface, and the others a list.
    if (choices.count("interface"))
        choices.emplace("interfaces", choices["interface"]);
    return choices;
}

/// A dispatcher takes a gate that leads nowhere for a way back to itself, so its last connection moves into the gap.
void remove(cModule *routing)
{
    std::vector<cGate *> gaps;
    for (cModule::GateIterator each(routing); !each.end(); ++each)
        gaps.push_back((*each)->getType() == cGate::OUTPUT ? (*each)->getNextGate() : (*each)->getPreviousGate());
    routing->deleteModule();
    for (cGate *gap : gaps) {
        if (!gap || !isDispatcher(gap->getOwnerModule()))
            continue;
        cModule *dispatcher = gap->getOwnerModule();
        cGate *last = dispatcher->gate(gap->getName(), gap->getVectorSize() - 1);
        if (last != gap) {
            bool isOutput = last->getType() == cGate::OUTPUT;
            cGate *from = isOutput ? last : last->getPreviousGate(), *to = from->getNextGate();
            from->disconnect();
            (isOutput ? gap : from)->connectTo(isOutput ? to : gap);
        }
        dispatcher->setGateSize(gap->getName(), gap->getVectorSize() - 1);
    }
}

/// Stands in for INET's Dsdv until it is replaced, as that cannot be deleted before it has been initialized.
class UnusedDsdv : public cSimpleModule
{
    const char *getClassName() const override { return "inet::Dsdv"; }
    void initialize() override { throw cRuntimeError("Dsdv cannot run after `dymokit-protocol` has replaced it"); }
};

void connect(cModule *routing, const char *out, const char *in, cModule *dispatcher)
{
    routing->gate(out)->connectTo(dispatcher->getOrCreateFirstUnconnectedGate("in", 0, false, true));
    dispatcher->getOrCreateFirstUnconnectedGate("out", 0, false, true)->connectTo(routing->gate(in));
}

void addRouting(cModule *node, const std::string& protocol, Choices choices)
{
    auto [type, slot, isOurs] = getRoutingType(protocol);
    if (!cModuleType::find(type) || !cModuleType::get(type)->isAvailable())
        throw cRuntimeError("`%s` needs %s, and this INET was built without it", protocol.c_str(), type);
    bool isApp = !strcmp(slot, "routingApp");
    cModule *dispatcher = node->getSubmodule(isApp ? "at" : "tn");
    if (!dispatcher)
        throw cRuntimeError("Cannot put `%s` into %s, which lacks INET's layers. Make its type extend ManetRouter",
                            protocol.c_str(), node->getFullPath().c_str());
    // A node may have a module for each IP version.
    std::string name = slot + std::string(node->getSubmodule(slot) ? "2" : "");
    cModule *routing = cModuleType::get(type)->create(name.c_str(), node);
    if (isOurs)
        routing->par("protocol").setStringValue(protocol);
    choices.erase("protocol");
    for (const auto& [parameter, value] : choices) {
        bool isInIni =
            getEnvir()->getConfigEx()->getParameterValue(routing->getFullPath().c_str(), parameter.c_str(), true);
        bool fits = isOurs || protocol == "inet-dymo" || protocol == "inet-aodv" ||
                    opp_stringendswith(parameter.c_str(), "Module");
        if (fits && !isInIni && routing->hasPar(parameter.c_str()))
            routing->par(parameter.c_str()).parse(value.c_str());
    }
    routing->finalizeParameters();
    connect(routing, isApp ? "socketOut" : "ipOut", isApp ? "socketIn" : "ipIn", dispatcher);
    routing->buildInside();
}

/// By default a configurator adds routes over the radios, for where the nodes stand at the start. Our module ignores
/// those. INET's would use them in place of its own, and the two could not be compared.
void dropStaticRoutes(cModule *node)
{
    bool areAdded = false;
    for (cModule::SubmoduleIterator each(getSimulation()->getSystemModule()); !each.end() && !areAdded; ++each)
        areAdded = (*each)->hasPar("addStaticRoutes") && (*each)->par("addStaticRoutes").boolValue();
    for (auto path : {".ipv4.routingTable", ".generic.routingTable"}) {
        auto table = areAdded ? dynamic_cast<IRoutingTable *>(node->findModuleByPath(path)) : nullptr;
        for (int i = table ? table->getNumRoutes() - 1 : -1; i >= 0; i--) {
            IRoute *route = table->getRoute(i);
            if (route->getSourceType() == IRoute::MANUAL && route->getInterface()->isWireless() &&
                !route->getNextHopAsGeneric().isUnspecified()) {
                table->deleteRoute(route);
                warn(node, "the configurator's static routes over the radios are left out, so that each protocol finds "
                           "its own");
            }
        }
    }
}

class RoutingSwap : public cISimulationLifecycleListener, public cListener
{
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        cModule *network = getSimulation()->getSystemModule();
        if (event == LF_PRE_NETWORK_SETUP)
            protocol = getEnvir()->getConfig()->getAsString(CFGID_DYMOKIT_PROTOCOL);
        if (protocol.empty())
            return;
        if (event == LF_PRE_NETWORK_SETUP && protocol != "inet-dsdv")
            replaceClass<UnusedDsdv>("inet::Dsdv");
        else if (event == LF_POST_NETWORK_SETUP) {
            swapped.clear();
            hasRouting = iniNamesRouting();
            int radios = 0;
            forEachNode(network, [&](cModule *node) {
                hasRouting |= !findAdHocRouting(node).empty();
                radios += hasRadio(node);
            });
            forEachNode(network, [&](cModule *node) { swap(node); });
            // With fewer, the nodes that matter may be yet to come, as under Veins.
            if (radios > 1)
                requireSwapped();
            network->subscribe(POST_MODEL_CHANGE, this);
            network->subscribe(NodeStatus::nodeStatusChangedSignal, this);
        }
        else if (event == LF_POST_NETWORK_INITIALIZE)
            forEachNode(network, [&](cModule *node) { started(node); });
        else if (event == LF_PRE_NETWORK_FINISH && simTime() > 0)
            requireSwapped();
    }

    void receiveSignal(cComponent *source, simsignal_t, cObject *object, cObject *) override
    {
        auto built = dynamic_cast<cPostModuleBuildNotification *>(object);
        if (built && isNetworkNode(built->module))
            swap(built->module);
        else if (auto status = dynamic_cast<NodeStatus *>(object); status && status->getState() == NodeStatus::UP)
            started(getContainingNode(status));
    }

    void swap(cModule *node)
    {
        auto all = findAdHocRouting(node);
        hasRouting |= !all.empty();
        if (all.empty() && !canRoute(node))
            return;
        if (all.empty() && hasRouting)
            return warn(node, "some nodes that could route have no protocol in the ini, and so get none");
        swapped.insert(node->getId());
        if (protocol == "inet-aodv" && hasRadio(node) && node->getSubmoduleVectorSize("wlan") > 1)
            warn(node, "`inet-aodv` uses only one radio of a node, and some nodes have several");
        if (all.empty()) {
            warn(node, "no routing protocol was found in the network, so each ad hoc router has been given one. If an "
                       "application of yours routes too, take it out");
            addRouting(node, protocol, {});
        }
        for (const auto& old : all) {
            if (old.protocol == protocol)
                continue;
            auto choices = getChoices(old);
            remove(old.module);
            addRouting(node, protocol, choices);
        }
    }

    void started(cModule *node)
    {
        if (swapped.count(node->getId()) && !getRoutingType(protocol).isOurs)
            dropStaticRoutes(node);
    }

    void requireSwapped() const
    {
        if (swapped.empty())
            throw cRuntimeError(
                "No node has a routing protocol that `%s` could replace, and none is an ad hoc router. "
                "Make the nodes of the type ManetRouter, AodvRouter or DymoRouter, or of a type that extends one",
                protocol.c_str());
    }

    std::string protocol;
    /// Whether the user has given any node a protocol. If not, each node that can route gets one.
    bool hasRouting = false;
    /// The nodes' ids.
    std::set<int> swapped;
};

Register_RunListener(RoutingSwap);

} // namespace

} // namespace dymokit
