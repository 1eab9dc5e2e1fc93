// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Dymokit.h"

#include "Signals.h"
#include "Warnings.h"
#include "inet/common/Simsignals.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/power/contract/ICcEnergyStorage.h"
#include "inet/power/contract/IEpEnergyStorage.h"
#include "run/Protocols.h"

namespace dymokit {

Define_Module(Dymokit);

namespace {

DymokitPosition getPosition(cModule *node)
{
    auto mobility = dynamic_cast<IMobility *>(node->getSubmodule("mobility"));
    if (!mobility)
        throw cRuntimeError("This protocol needs positions, and %s has no mobility module",
                            node->getFullPath().c_str());
    const Coord& position = mobility->getCurrentPosition();
    return {position.x, position.y, position.z};
}

double getEnergyShare(cModule *storage)
{
    if (auto energy = dynamic_cast<power::IEpEnergyStorage *>(storage))
        return energy->getResidualEnergyCapacity().get() / energy->getNominalEnergyCapacity().get();
    if (auto charge = dynamic_cast<power::ICcEnergyStorage *>(storage))
        return charge->getResidualChargeCapacity().get() / charge->getNominalChargeCapacity().get();
    return 1;
}

/// As in INET's Dymo, a client may be named by its module.
std::string resolveClients(const char *clients)
{
    std::string resolved;
    for (const auto& client : cStringTokenizer(clients).asVector()) {
        auto slash = std::min(client.find('/'), client.size());
        auto address = NetworkLayer::toCore(L3AddressResolver().resolve(client.substr(0, slash).c_str()));
        for (int i = 0; i < address.length; i++)
            resolved += address.length == 4 ? opp_stringf(i ? ".%d" : "%d", address.bytes[i])
                                            : opp_stringf(i && i % 2 == 0 ? ":%02x" : "%02x", address.bytes[i]);
        resolved += (address.length ? client.substr(slash) : client) + " ";
    }
    return resolved;
}

} // namespace

Dymokit::~Dymokit()
{
    cancelAndDelete(timer);
}

void Dymokit::initialize(int stage)
{
    if (stage == INITSTAGE_LOCAL) {
        node = getContainingNode(this);
        requireNetworkLayer(this, node);
        interfaceTable.reference(this, "interfaceTableModule", true);
        routingTable.reference(this, "routingTableModule", true);
        networkProtocol.reference(this, "networkProtocolModule", true);
        timer = new cMessage("deadline");
        WATCH_VECTOR(routeTable);
    }
    else if (stage == INITSTAGE_ROUTING_PROTOCOLS) {
        uint64_t seed = uint64_t(getRNG(0)->intRand()) << 32;
        seed |= getRNG(0)->intRand();
        auto protocolModule = check_and_cast<cModule *>(networkProtocol.get());
        layer = std::make_unique<NetworkLayer>(protocolModule, routingTable.get(), interfaceTable.get());
        router = std::make_unique<Router>(readConfig(), seed, static_cast<Host&>(*this));
        addressing = std::make_unique<Addressing>(protocolModule, *layer, *router);
        ipv6Discovery = std::make_unique<Ipv6Discovery>(this, protocolModule, *router);
        checkSurroundings(this, node, router->traits());
        // The configurator adds routes over radios by default, for where the nodes were at the start.
        auto counts = [this, keep = par("useStaticRadioRoutes").boolValue()](const IRoute *route) {
            auto via = route->getInterface();
            return !via || !via->isWireless() || !runsOn(via) ||
                   (keep && !route->getNextHopAsGeneric().isUnspecified());
        };
        auto type = router->traits().protocol == DYMOKIT_PROTOCOL_DYMO ? IRoute::DYMO : IRoute::AODV;
        routes = std::make_unique<RouteMirror>(this, routingTable.get(), *layer, type, counts);
        networkProtocol->registerHook(0, this);
        for (auto signal : {interfaceCreatedSignal, interfaceDeletedSignal, interfaceStateChangedSignal,
                            interfaceIpv4ConfigChangedSignal, interfaceIpv6ConfigChangedSignal, routeAddedSignal,
                            routeDeletedSignal, routeChangedSignal, IArp::arpResolutionFailedSignal})
            node->subscribe(signal, this);
    }
    RoutingProtocolBase::initialize(stage);
}

Config Dymokit::readConfig()
{
    Config config(par("protocol"), par("extensions"), par("extensionParameters"));
    for (const auto& parameter : parameters()) {
        cPar& value = par(parameter.name);
        bool chosen = isChosen(value);
        if (parameter.type == DYMOKIT_TYPE_TEXT)
            config.set(parameter, value.isName("clientAddresses") ? resolveClients(value) : value.stdstringValue(),
                       chosen);
        else if (parameter.type == DYMOKIT_TYPE_FLAG)
            config.set(parameter, value.boolValue(), chosen);
        else
            config.set(parameter, parameter.type == DYMOKIT_TYPE_INTEGER ? value.intValue() : value.doubleValue(),
                       chosen);
    }
    return config;
}

void Dymokit::handleStartOperation(LifecycleOperation *)
{
    routes->othersChanged();
    updateInterfaces();
    router->tell(dymokit_router_start, now());
}

void Dymokit::stop()
{
    ipv6Discovery->forgetAll();
    router->tell(dymokit_router_stop, now());
}

bool Dymokit::runsOn(const NetworkInterface *networkInterface) const
{
    const char *patterns = par("interfaces");
    if (!*patterns)
        return networkInterface->isWireless() && !isInfrastructure(networkInterface);
    auto names = cStringTokenizer(patterns).asVector();
    bool reachesNeighbours = networkInterface->isMulticast() || networkInterface->isWireless();
    return reachesNeighbours && std::any_of(names.begin(), names.end(), [&](const std::string& name) {
               return cPatternMatcher(name.c_str(), false, true, false).matches(networkInterface->getInterfaceName());
           });
}

void Dymokit::updateInterfaces()
{
    std::vector<Interface> all(interfaceTable->getNumInterfaces());
    std::set<L3Address> distinct;
    for (size_t i = 0; i < all.size(); i++) {
        auto networkInterface = interfaceTable->getInterface(i);
        auto addresses = layer->getAddresses(networkInterface);
        Interface& told = all[i];
        told.id = networkInterface->getInterfaceId();
        told.ownName = networkInterface->getInterfaceName();
        told.chosen = runsOn(networkInterface);
        told.up = networkInterface->isUp() && networkInterface->hasCarrier();
        std::transform(addresses.begin(), addresses.end(), std::back_inserter(told.ownAddresses), NetworkLayer::toCore);
        if (!told.isUsed())
            continue;
        auto [link, isNew] = links.try_emplace(told.id, this, networkInterface, *router, *layer);
        if (isNew)
            addressing->addInterface(told.id, link->second.mac);
        if (isNew && link->second.mac.defect)
            warn(node, link->second.mac.defect);
        distinct.insert(addresses[0]);
        told.prefix_length = layer->getSubnetLength(networkInterface);
        told.ownTechnology = getTechnology(networkInterface);
        told.range = getRange(networkInterface);
        told.link_address = toLinkAddress(networkInterface->getMacAddress());
        told.mac = link->second.mac;
        // Ethernet filters by group. A radio does not, and joining there would only add IGMP reports.
        if (!router->interfaces().count(told.id) && !networkInterface->isWireless())
            networkInterface->addMulticastMacAddress(layer->getAllNeighbours(true).mapToMulticastMacAddress());
    }
    router->setInterfaces(now(), all);
    addressing->setAddressShared(distinct.size() < router->interfaces().size());
    router->drain();
}

void Dymokit::readState(DymokitNodeState& state)
{
    state.verbose = getEnvir()->isLoggingEnabled();
    state.forwarding = routingTable->isForwardingEnabled();
    if (router->needs(DYMOKIT_NEED_POSITION))
        state.position = getPosition(node);
    if (auto mobility = router->needs(DYMOKIT_NEED_VELOCITY) ? dynamic_cast<IMobility *>(node->getSubmodule("mobility"))
                                                             : nullptr) {
        const Coord& velocity = mobility->getCurrentVelocity();
        state.velocity = {velocity.x, velocity.y, velocity.z};
    }
    if (router->needs(DYMOKIT_NEED_ENERGY))
        state.energy = getEnergyShare(findModuleByPath(par("energyStorageModule")));
    if (router->needs(DYMOKIT_NEED_LOAD)) {
        for (auto& [id, link] : links)
            router->call(dymokit_router_set_load, now(), id, link.load.countQueued(), link.load.getBusyTime());
    }
}

void Dymokit::receiveSignal(cComponent *, simsignal_t signal, cObject *object, cObject *)
{
    if (auto route = dynamic_cast<IRoute *>(object)) {
        if (route->getSource() != this)
            routes->othersChanged();
    }
    else if (operationalState == OPERATING) {
        Enter_Method("%s", getSignalName(signal));
        auto unresolved = dynamic_cast<IArp::Notification *>(object);
        if (!unresolved)
            return updateInterfaces();
        DymokitHop hop{uint32_t(unresolved->ie->getInterfaceId()), NetworkLayer::toCore(unresolved->l3Address)};
        if (&layer->getProtocol() == &Protocol::ipv4)
            router->tell(dymokit_router_address_unresolved, now(), &hop);
    }
}

// Anything but a timer is the network layer's news of an ICMP error, which says nothing about a link.
void Dymokit::handleMessageWhenUp(cMessage *message)
{
    if (message == timer)
        router->timeout(now());
    else if (!ipv6Discovery->handleTimer(message))
        delete message;
}

void Dymokit::setDeadline(DymokitTime deadline)
{
    cancelEvent(timer);
    if (deadline < SimTime::getMaxTime().dbl() * 0.999e9 && deadline != DYMOKIT_NEVER)
        scheduleAt(std::max(simTime(), toSimTime(deadline)), timer);
}

void Dymokit::perform(const DymokitAction& action, const std::vector<uint8_t>& bytes)
{
    switch (action.type) {
        case DYMOKIT_ACTION_SEND:
            return sendControl(action, bytes);
        case DYMOKIT_ACTION_RELEASE:
        case DYMOKIT_ACTION_DROP:
            return letGo(action);
        case DYMOKIT_ACTION_ROUTE_SET:
            return routes->set(action, interfaceTable->findInterfaceById(action.hop.interface_id));
        case DYMOKIT_ACTION_ROUTE_GONE:
            return routes->remove(action);
        case DYMOKIT_ACTION_RECALL:
            return links.at(action.hop.interface_id).failed.recall(router->linkAddress(action.hop));
        case DYMOKIT_ACTION_LOCATE:
            return locate(action.address);
        case DYMOKIT_ACTION_EVENT:
            return report(action, std::string(bytes.begin(), bytes.end()));
    }
}

void Dymokit::locate(const DymokitAddress& address)
{
    auto other = L3AddressResolver().findHostWithAddress(layer->fromCore(address));
    if (other && other->getSubmodule("mobility"))
        router->call(dymokit_router_locate, &address, getPosition(other));
}

void Dymokit::report(const DymokitAction& event, const std::string& line)
{
    const auto& signals = Signals::get().event;
    if (event.detail == DYMOKIT_EVENT_DISCOVERY_SUCCEEDED)
        emit(signals[event.detail], toSimTime(event.time));
    else if (event.detail < signals.size())
        emit(signals[event.detail], 1);
    if (event.detail == DYMOKIT_EVENT_WARNING)
        warn(node, line);
    else if (event.detail == DYMOKIT_EVENT_NO_INTERFACE)
        warn(node, line + ". It takes the radios that are no station or access point, which in 802.11 have "
                          "`mgmt.typename = \"Ieee80211MgmtAdhoc\"` and `agent.typename = \"\"`. Name others in "
                          "`interfaces`, as in \"wlan0 eth0\"");
    else if (event.detail == DYMOKIT_EVENT_NO_ADDRESS && layer->isIpv6())
        warn(node,
             line + ". Give each radio one beyond its link-local one, such as fd00::1, in `ipv6.routingTable.routes`");
    else if (event.detail == DYMOKIT_EVENT_NO_ADDRESS)
        warn(node, line + ". Add a configurator such as Ipv4NetworkConfigurator. For IPv6, set `networkProtocolModule` "
                          "and `routingTableModule`");
    else
        EV_INFO << line << endl;
}

void Dymokit::refreshDisplay() const
{
    RoutingProtocolBase::refreshDisplay();
    routeTable = cStringTokenizer(getRouteTable().c_str(), "\n").asVector();
    getDisplayString().setTagArg("t", 0, par("protocol").stringValue());
}

std::vector<Statistic> Dymokit::finishExtensions()
{
    Enter_Method_Silent();
    if (router && !std::exchange(isFinished, true))
        router->tell(dymokit_router_finish, now());
    return router ? router->statistics() : std::vector<Statistic>();
}

void Dymokit::finish()
{
    if (operationalState == OPERATING)
        router->checkInterfaces();
    for (const auto& statistic : finishExtensions()) {
        recordScalar((statistic.name + std::string(":sum")).c_str(), statistic.sum);
        recordScalar((statistic.name + std::string(":count")).c_str(), statistic.count);
    }
    if (par("printRouteTable"))
        std::cout << "routes of " << (node->getDisplayName() ? node->getDisplayName() : node->getFullName()) << "\n"
                  << getRouteTable() << endl;
}

void Dymokit::preDelete(cComponent *root)
{
    links.clear();
    ipv6Discovery.reset();
    for (const auto& entry : std::exchange(held, {}))
        networkProtocol->dropQueuedDatagram(entry.second.queued);
    // The rest of the node still emits signals while it is taken apart.
    operationalState = NOT_OPERATING;
    RoutingProtocolBase::preDelete(root);
}

} // namespace dymokit
