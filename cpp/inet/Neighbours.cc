// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Neighbours.h"

#include "Tags_m.h"
#include "inet/common/Simsignals.h"
#include "inet/linklayer/base/MacProtocolBase.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/networklayer/arp/ipv4/GlobalArp.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"

namespace dymokit {

Neighbours::Neighbours(cModule *protocolModule, const NetworkLayer& layer, bool withoutArp)
    : layer(layer), withoutArp(withoutArp)
{
    if (protocolModule->hasPar("arpModule"))
        globalArp = dynamic_cast<GlobalArp *>(protocolModule->findModuleByPath(protocolModule->par("arpModule")));
}

void Neighbours::addInterface(int interfaceId, const MacFacts& mac)
{
    // Only these say when a packet reaches them. A wired interface has added its header by then.
    if (!dynamic_cast<MacProtocolBase *>(mac.module) || !getContainingNicModule(mac.module)->isWireless())
        return;
    macs[interfaceId] = mac.module;
    if (mac.wakeUpTime > 0)
        sleeping.insert(interfaceId);
    if (!mac.takesMulticast) {
        broadcastOnly.insert(mac.module);
        mac.module->subscribe(packetReceivedFromUpperSignal, this);
    }
}

void Neighbours::learn(int interfaceId, const MacAddress& mac, const L3Address& address)
{
    if (auto& known = addresses[mac]; known != address) {
        known = address;
        radiosOf[address][interfaceId] = {mac, {}};
    }
    else if (macs.size() > 1)
        radiosOf[address].try_emplace(interfaceId, Radio{mac, {}});
}

DymokitAddress Neighbours::findAddress(const MacAddress& mac) const
{
    auto found = addresses.find(mac);
    return found == addresses.end() ? DymokitAddress{} : NetworkLayer::toCore(found->second);
}

bool Neighbours::isAmbiguous(const L3Address& address, std::map<int, Radio>& radios, int interfaceId)
{
    Radio& radio = radios.at(interfaceId);
    auto another = [&](const auto& entry) { return entry.second.mac != radio.mac; };
    if (addressShared || std::any_of(radios.begin(), radios.end(), another))
        return true;
    if (globalArp && !radio.differsFromGlobalArp)
        radio.differsFromGlobalArp = globalArp->resolveL3Address(address, nullptr) != radio.mac;
    return radio.differsFromGlobalArp.value_or(false);
}

bool Neighbours::addressDirectly(Packet *packet, int interfaceId, const L3Address& address)
{
    auto neighbour = radiosOf.find(address);
    if (neighbour == radiosOf.end() || !neighbour->second.count(interfaceId) || !macs.count(interfaceId) ||
        &layer.getProtocol() == &Protocol::nextHopForwarding)
        return false;
    // The network layer takes it for a broadcast. The receiver is put back when the packet reaches the MAC.
    packet->addTagIfAbsent<ReceiverReq>()->setAddress(neighbour->second[interfaceId].mac);
    packet->addTagIfAbsent<InterfaceReq>()->setInterfaceId(interfaceId);
    if (!macs[interfaceId]->isSubscribed(packetReceivedFromUpperSignal, this))
        macs[interfaceId]->subscribe(packetReceivedFromUpperSignal, this);
    return true;
}

void Neighbours::bypassArpIfNeeded(Packet *packet)
{
    // IPv6 keeps its neighbours by interface, and next-hop addresses are never shared.
    if (&layer.getProtocol() != &Protocol::ipv4)
        return;
    auto nextHop = packet->findTag<NextHopAddressReq>();
    auto neighbour = nextHop ? radiosOf.find(nextHop->getNextHopAddress()) : radiosOf.end();
    if (neighbour == radiosOf.end())
        return;
    auto& [address, radios] = *neighbour;
    int interfaceId = packet->getTag<InterfaceReq>()->getInterfaceId();
    if (radios.count(interfaceId) &&
        (withoutArp || sleeping.count(interfaceId) || isAmbiguous(address, radios, interfaceId)))
        addressDirectly(packet, interfaceId, address);
    // Ipv4 asks ARP nothing about a broadcast.
    if (packet->findTag<ReceiverReq>())
        packet->addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(Ipv4Address::ALLONES_ADDRESS);
}

void Neighbours::receiveSignal(cComponent *source, simsignal_t, cObject *object, cObject *)
{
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
