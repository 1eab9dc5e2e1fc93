// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Addressing.h"

#include "Tags_m.h"
#include "inet/common/Simsignals.h"
#include "inet/linklayer/base/MacProtocolBase.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/networklayer/arp/ipv4/GlobalArp.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"

namespace dymokit {

Addressing::Addressing(cModule *protocolModule, const NetworkLayer& layer, Router& router)
    : layer(layer), router(router)
{
    if (protocolModule->hasPar("arpModule"))
        globalArp = dynamic_cast<GlobalArp *>(protocolModule->findModuleByPath(protocolModule->par("arpModule")));
    for (auto signal :
         {IArp::arpResolutionInitiatedSignal, IArp::arpResolutionCompletedSignal, IArp::arpResolutionFailedSignal})
        getContainingNode(protocolModule)->subscribe(signal, this);
}

void Addressing::addInterface(int interfaceId, const MacFacts& mac)
{
    // Only these say when a packet reaches them. A wired interface has added its header by then.
    if (!dynamic_cast<MacProtocolBase *>(mac.module) || !getContainingNicModule(mac.module)->isWireless())
        return;
    // A station's frames all come from its access point, whichever neighbour sent them.
    if (isInfrastructure(getContainingNicModule(mac.module)))
        return;
    macs[interfaceId] = mac.module;
    if (mac.wake_up_time > 0)
        sleeping.insert(interfaceId);
    if (!mac.takesMulticast) {
        broadcastOnly.insert(mac.module);
        mac.module->subscribe(packetReceivedFromUpperSignal, this);
    }
}

MacAddress Addressing::findMacAddress(int interfaceId, const L3Address& address)
{
    DymokitHop hop{uint32_t(interfaceId), NetworkLayer::toCore(address)};
    return MacAddress(hop.neighbour.length ? router.linkAddress(hop) : 0);
}

bool Addressing::isAmbiguous(const L3Address& address, const MacAddress& mac)
{
    auto another = [&](const auto& own) {
        auto heard = findMacAddress(own.first, address);
        return !heard.isUnspecified() && heard != mac;
    };
    const auto& own = router.interfaces();
    if (addressShared || (own.size() > 1 && std::any_of(own.begin(), own.end(), another)))
        return true;
    if (globalArp && !differsFromGlobalArp.count(mac))
        differsFromGlobalArp[mac] = globalArp->resolveL3Address(address, nullptr) != mac;
    return globalArp && differsFromGlobalArp[mac];
}

bool Addressing::addressDirectly(Packet *packet, int interfaceId, const L3Address& address)
{
    auto mac = findMacAddress(interfaceId, address);
    if (mac.isUnspecified() || !macs.count(interfaceId) || &layer.getProtocol() == &Protocol::nextHopForwarding)
        return false;
    // The network layer takes it for a broadcast. The receiver is put back when the packet reaches the MAC.
    packet->addTagIfAbsent<ReceiverReq>()->setAddress(mac);
    packet->addTagIfAbsent<InterfaceReq>()->setInterfaceId(interfaceId);
    if (!macs[interfaceId]->isSubscribed(packetReceivedFromUpperSignal, this))
        macs[interfaceId]->subscribe(packetReceivedFromUpperSignal, this);
    return true;
}

void Addressing::bypassArpIfNeeded(Packet *packet)
{
    // IPv6 keeps its neighbours by interface, and next-hop addresses are never shared.
    auto nextHop = &layer.getProtocol() == &Protocol::ipv4 ? packet->findTag<NextHopAddressReq>() : nullptr;
    auto request = nextHop ? packet->findTag<InterfaceReq>() : nullptr;
    if (!request)
        return;
    auto [interfaceId, address] = std::make_pair(request->getInterfaceId(), nextHop->getNextHopAddress());
    // ARP takes seconds to give up on a one-way link, and a discovery would run out of attempts. The MAC tells at once.
    bool isHeldUp = packet->findTag<ControlReq>() && resolving.count(address);
    if (auto mac = findMacAddress(interfaceId, address);
        !mac.isUnspecified() && (isHeldUp || router.needs(DYMOKIT_NEED_KNOWN_ADDRESSES) ||
                                 sleeping.count(interfaceId) || isAmbiguous(address, mac)))
        addressDirectly(packet, interfaceId, address);
    // Ipv4 asks ARP nothing about a broadcast.
    if (packet->findTag<ReceiverReq>())
        packet->addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(Ipv4Address::ALLONES_ADDRESS);
}

void Addressing::receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *)
{
    if (auto arp = dynamic_cast<IArp::Notification *>(object); arp && signal == IArp::arpResolutionInitiatedSignal)
        resolving.insert(arp->l3Address);
    else if (arp)
        resolving.erase(arp->l3Address);
    auto packet = dynamic_cast<Packet *>(object);
    if (!packet || !packet->findTag<MacAddressReq>())
        return;
    auto request = packet->getTagForUpdate<MacAddressReq>();
    if (auto receiver = packet->removeTagIfPresent<ReceiverReq>())
        request->setDestAddress(receiver->getAddress());
    // From INET 4.7 on, IPv6's neighbour discovery is sent to multicast MAC addresses too.
    else if (request->getDestAddress().isMulticast() && broadcastOnly.count(source) &&
             (packet->findTag<ControlReq>() || layer.isIpv6()))
        request->setDestAddress(MacAddress::BROADCAST_ADDRESS);
}

} // namespace dymokit
