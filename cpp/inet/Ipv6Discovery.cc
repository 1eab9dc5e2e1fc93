// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Ipv6Discovery.h"

#ifdef INET_WITH_IPv6
#include "inet/networklayer/icmpv6/Ipv6NdMessage_m.h"
#include "inet/networklayer/icmpv6/Ipv6NeighbourDiscovery.h"
#include "inet/networklayer/ipv6/Ipv6InterfaceData.h"
#endif

namespace dymokit {

bool Ipv6Discovery::isRedirect([[maybe_unused]] const Datagram& datagram)
{
#ifdef INET_WITH_IPv6
    return dynamic_cast<const Ipv6Redirect *>(datagram.peekIcmpv6().get());
#else
    return false;
#endif
}

void Ipv6Discovery::leaving([[maybe_unused]] const Datagram& datagram,
                            [[maybe_unused]] NetworkInterface *networkInterface)
{
#ifdef INET_WITH_IPv6
    // One to a unicast address checks a known neighbour, and one without a source checks an address of our own.
    auto solicitation = dynamicPtrCast<const Ipv6NeighbourSolicitation>(datagram.peekIcmpv6());
    if (!solicitation || !datagram.header->getDestinationAddress().isMulticast() ||
        datagram.header->getSourceAddress().isUnspecified())
        return;
    cMessage *& timer = timers[{networkInterface->getInterfaceId(), solicitation->getTargetAddress()}];
    if (timer)
        return;
    // RFC 4861, section 7.2.2.
    auto settings = networkInterface->getProtocolDataForUpdate<Ipv6InterfaceData>();
    timer = new cMessage("resolution");
    owner->scheduleAfter(settings->_getRetransTimer() * settings->_getMaxMulticastSolicit(), timer);
#endif
}

bool Ipv6Discovery::handleTimer(cMessage *message)
{
    auto found = std::find_if(timers.begin(), timers.end(), [&](const auto& entry) { return entry.second == message; });
    if (found == timers.end())
        return false;
    auto [interfaceId, address] = found->first;
    timers.erase(found);
    delete message;
#ifdef INET_WITH_IPv6
    auto discovery = check_and_cast<Ipv6NeighbourDiscovery *>(ipv6->getModuleByPath("^.neighbourDiscovery"));
    if (!discovery->resolveNeighbour(address.toIpv6(), interfaceId).isUnspecified())
        return true;
#endif
    DymokitHop hop{uint32_t(interfaceId), NetworkLayer::toCore(address)};
    router.tell(dymokit_router_address_unresolved, now(), &hop);
    return true;
}

void Ipv6Discovery::forgetAll()
{
    for (const auto& entry : std::exchange(timers, {}))
        owner->cancelAndDelete(entry.second);
}

} // namespace dymokit
