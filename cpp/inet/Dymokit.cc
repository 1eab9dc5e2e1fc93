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
        neighbours = std::make_unique<Neighbours>(protocolModule, *layer, router->needs(DYMOKIT_NEED_KNOWN_ADDRESSES));
        links = std::make_unique<LinkMonitor>(this, node, *router, *layer, *neighbours);
        ipv6Discovery = std::make_unique<Ipv6Discovery>(this, protocolModule, *router);
        checkSurroundings(this, node, router->traits().port);
        checkChoiceOfInterfaces();
        // The configurator adds routes over radios by default, for where the nodes were at the start.
        auto counts = [this, keep = par("useStaticRadioRoutes").boolValue()](const IRoute *route) {
            auto via = route->getInterface();
            return !via || !via->isWireless() || !runsOn(via) ||
                   (keep && !route->getNextHopAsGeneric().isUnspecified());
        };
        routes = std::make_unique<RouteMirror>(this, routingTable.get(), *layer,
                                               router->traits().multicast ? IRoute::DYMO : IRoute::AODV, counts);
        networkProtocol->registerHook(0, this);
        for (auto signal : {interfaceCreatedSignal, interfaceDeletedSignal, interfaceStateChangedSignal,
                            interfaceIpv4ConfigChangedSignal, interfaceIpv6ConfigChangedSignal, routeAddedSignal,
                            routeDeletedSignal, routeChangedSignal})
            node->subscribe(signal, this);
    }
    RoutingProtocolBase::initialize(stage);
}

Config Dymokit::readConfig()
{
    loadExtensions(par("extensions"));
    if (auto warning = checkUseOfExtensions(par("extensions"), par("protocol")); !warning.empty())
        warn(node, warning);
    Config config(par("protocol").stdstringValue());
    config.setExtensionParameters(par("extensionParameters"));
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
    router->call(dymokit_router_set_forwarding, routingTable->isForwardingEnabled());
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
        return networkInterface->isWireless();
    auto names = cStringTokenizer(patterns).asVector();
    bool reachesNeighbours = networkInterface->isMulticast() || networkInterface->isWireless();
    return reachesNeighbours && std::any_of(names.begin(), names.end(), [&](const std::string& name) {
               return cPatternMatcher(name.c_str(), false, true, false).matches(networkInterface->getInterfaceName());
           });
}

void Dymokit::checkChoiceOfInterfaces()
{
    std::vector<std::string> names;
    for (int i = 0; i < interfaceTable->getNumInterfaces(); i++) {
        if (runsOn(interfaceTable->getInterface(i)))
            return;
        names.push_back(interfaceTable->getInterface(i)->getInterfaceName());
    }
    const char *patterns = par("interfaces");
    auto cause = *patterns
                     ? opp_stringf("`interfaces = \"%s\"` matches no interface that reaches a neighbour", patterns)
                     : "this node has no radio";
    warn(node, cause + ", so it routes nothing. Its interfaces are " + opp_join(names, ", ") +
                   ": name some in `interfaces`, as in \"wlan*\" or \"wlan0 eth0\"");
    // One cause is enough.
    wasAddressed = true;
}

// Not at the start, as DHCP and IPv6's autoconfiguration take their time.
void Dymokit::warnIfUnaddressed()
{
    if (wasAddressed)
        return;
    if (layer->isIpv6())
        warn(node, "no interface has an IPv6 address beyond its link-local one, and INET does not forward those. Give "
                   "each radio an address such as fd00::1, in `ipv6.routingTable.routes`");
    else
        warn(node, "no interface that dymokit runs on has an address, so this node routes nothing. Add a configurator "
                   "such as Ipv4NetworkConfigurator. For IPv6, set `networkProtocolModule` and `routingTableModule`");
}

void Dymokit::updateInterfaces()
{
    auto before = std::exchange(interfaces, {});
    std::vector<DymokitAddress> others;
    std::set<L3Address> distinct;
    for (int i = 0; i < interfaceTable->getNumInterfaces(); i++) {
        auto networkInterface = interfaceTable->getInterface(i);
        auto addresses = layer->getAddresses(networkInterface);
        std::transform(addresses.begin(), addresses.end(), std::back_inserter(others), NetworkLayer::toCore);
        if (addresses.empty() || !runsOn(networkInterface))
            continue;
        wasAddressed |= !layer->isIpv6() || !addresses[0].isLinkLocal();
        if (!networkInterface->isUp() || !networkInterface->hasCarrier())
            continue;
        links->watch(networkInterface);
        distinct.insert(addresses[0]);
        auto technology = getTechnology(networkInterface);
        DymokitInterface link{uint32_t(networkInterface->getInterfaceId()), NetworkLayer::toCore(addresses[0]),
                              uint8_t(layer->getSubnetLength(networkInterface)), technology.c_str(),
                              getRange(networkInterface)};
        interfaces[link.id] = addresses[0];
        router->call(dymokit_router_interface_up, now(), &link);
        // Ethernet filters by group. A radio does not, and joining there would only add IGMP reports.
        if (!before.erase(link.id) && !networkInterface->isWireless())
            networkInterface->addMulticastMacAddress(layer->getAllNeighbours(true).mapToMulticastMacAddress());
    }
    neighbours->setAddressShared(distinct.size() < interfaces.size());
    for (const auto& gone : before)
        router->call(dymokit_router_interface_down, now(), gone.first);
    router->tell(dymokit_router_set_other_addresses, others.data(), others.size());
}

void Dymokit::updateNodeState()
{
    router->call(dymokit_router_set_verbose, getEnvir()->isLoggingEnabled());
    if (router->traits().needs_position)
        router->call(dymokit_router_set_position, getPosition(node));
    if (auto mobility = router->needs(DYMOKIT_NEED_VELOCITY) ? dynamic_cast<IMobility *>(node->getSubmodule("mobility"))
                                                             : nullptr) {
        const Coord& velocity = mobility->getCurrentVelocity();
        router->call(dymokit_router_set_velocity, DymokitPosition{velocity.x, velocity.y, velocity.z});
    }
    if (router->traits().needs_energy)
        router->call(dymokit_router_set_energy, getEnergyShare(findModuleByPath(par("energyStorageModule"))));
}

void Dymokit::receiveSignal(cComponent *, simsignal_t signal, cObject *object, cObject *)
{
    if (auto route = dynamic_cast<IRoute *>(object)) {
        if (route->getSource() != this)
            routes->othersChanged();
    }
    else if (operationalState == OPERATING) {
        Enter_Method("%s", getSignalName(signal));
        updateInterfaces();
    }
}

// Anything but a timer is the network layer's news of an ICMP error, which says nothing about a link.
void Dymokit::handleMessageWhenUp(cMessage *message)
{
    if (message == timer) {
        updateNodeState();
        router->timeout(now());
    }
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
            return links->recall(action.hop);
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
    else
        EV_INFO << line << endl;
}

void Dymokit::refreshDisplay() const
{
    RoutingProtocolBase::refreshDisplay();
    routeTable = cStringTokenizer(getRouteTable().c_str(), "\n").asVector();
    getDisplayString().setTagArg("t", 0, par("protocol").stringValue());
}

void Dymokit::finish()
{
    if (operationalState == OPERATING)
        warnIfUnaddressed();
    for (const auto& statistic : getStatistics()) {
        recordScalar((statistic.name + std::string(":sum")).c_str(), statistic.sum);
        recordScalar((statistic.name + std::string(":count")).c_str(), statistic.count);
    }
    if (par("printRouteTable"))
        std::cout << "routes of " << (node->getDisplayName() ? node->getDisplayName() : node->getFullName()) << "\n"
                  << getRouteTable() << endl;
}

void Dymokit::preDelete(cComponent *root)
{
    links.reset();
    ipv6Discovery.reset();
    for (const auto& entry : std::exchange(held, {}))
        networkProtocol->dropQueuedDatagram(entry.second.queued);
    // The rest of the node still emits signals while it is taken apart.
    operationalState = NOT_OPERATING;
    RoutingProtocolBase::preDelete(root);
}

} // namespace dymokit
