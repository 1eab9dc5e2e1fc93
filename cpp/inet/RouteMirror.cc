// SPDX-License-Identifier: MIT OR Apache-2.0
#include "RouteMirror.h"

namespace dymokit {

RouteMirror::Key RouteMirror::getKey(const DymokitAction& action) const
{
    return {layer.fromCore(action.address), layer.fromCorePrefixLength(action.prefix_length), action.realm};
}

void RouteMirror::set(const DymokitAction& action, NetworkInterface *networkInterface)
{
    remove(action);
    auto key = getKey(action);
    // Ipv4RoutingTable would delete the user's default route to make room for a second one.
    if (!networkInterface || std::get<L3Address>(key).isUnspecified())
        return;
    IRoute *route = table->createRoute();
    route->setDestination(std::get<0>(key));
    route->setPrefixLength(std::get<1>(key));
    route->setNextHop(layer.fromCore(action.hop.neighbour));
    route->setInterface(networkInterface);
    route->setMetric(action.metric);
    route->setSource(owner);
    route->setSourceType(type);
    table->addRoute(route);
    shown[key] = networkInterface->getInterfaceId();
}

void RouteMirror::remove(const DymokitAction& action)
{
    auto entry = shown.find(getKey(action));
    if (entry == shown.end())
        return;
    const auto& [destination, length, realm] = entry->first;
    for (int i = 0; i < table->getNumRoutes(); i++) {
        IRoute *route = table->getRoute(i);
        if (route->getSource() == owner && route->getDestinationAsGeneric() == destination &&
            route->getPrefixLength() == length && route->getInterface()->getInterfaceId() == entry->second) {
            table->deleteRoute(route);
            break;
        }
    }
    shown.erase(entry);
    layer.forgetSteering();
}

int RouteMirror::findHostRoute(const L3Address& destination)
{
    if (!std::exchange(othersAreKnown, true)) {
        others.clear();
        for (int i = 0; i < table->getNumRoutes(); i++)
            if (auto route = table->getRoute(i); route->getSource() != owner && counts(route))
                others.emplace_back(route->getDestinationAsGeneric(), route->getPrefixLength());
    }
    int best = -1;
    for (const auto& [network, length] : others)
        if (length > best && (length == 0 || destination.matches(network, length)))
            best = length;
    return best < 0 ? best : layer.toCorePrefixLength(best);
}

} // namespace dymokit
