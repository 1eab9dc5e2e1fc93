// SPDX-License-Identifier: MIT OR Apache-2.0
#include "LinkMonitor.h"

#include "inet/common/ModuleAccess.h"
#include "inet/common/Simsignals.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/networklayer/contract/IArp.h"

namespace dymokit {

LinkMonitor::LinkMonitor(cSimpleModule *owner, cModule *node, Router& router, const NetworkLayer& layer)
    : owner(owner), router(router), layer(layer)
{
    node->subscribe(linkBrokenSignal, this);
    node->subscribe(IArp::arpResolutionFailedSignal, this);
    // INET's 802.11 has no promiscuous mode, but reports the frames that it discards.
    if (router.traits().needs_overhearing)
        node->subscribe(packetDroppedSignal, this);
}

void LinkMonitor::heard(const Datagram& control)
{
    if (auto indication = control.packet->findTag<MacAddressInd>())
        neighbours[indication->getSrcAddress()] = NetworkLayer::toCore(control.header->getSourceAddress());
}

void LinkMonitor::receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details)
{
    auto drop = dynamic_cast<PacketDropDetails *>(details);
    if (signal == packetDroppedSignal && (!drop || drop->getReason() != NOT_ADDRESSED_TO_US))
        return;
    cMethodCallContextSwitcher context(owner);
    context.methodCallSilent();
    if (auto unresolved = dynamic_cast<IArp::Notification *>(object)) {
        DymokitHop hop{uint32_t(unresolved->ie->getInterfaceId()), NetworkLayer::toCore(unresolved->l3Address)};
        bool routeAgain;
        if (&layer.getProtocol() == &Protocol::ipv4)
            router.tell(dymokit_router_link_failed, now(), &hop, false, &routeAgain);
        return;
    }
    auto networkInterface = findContainingNicModule(check_and_cast<cModule *>(source));
    auto frame = dynamic_cast<Packet *>(object);
    if (networkInterface && frame && signal == linkBrokenSignal)
        frameFailed(networkInterface->getInterfaceId(), frame);
    else if (networkInterface && frame && networkInterface->hasPar("opMode"))
        frameOverheard(networkInterface->getInterfaceId(), frame);
}

std::unique_ptr<Packet> LinkMonitor::extractOurs(const Packet *frame) const
{
    auto datagram = extractDatagram(frame);
    return datagram && findNetworkProtocol(datagram.get()) == &layer.getProtocol() ? std::move(datagram) : nullptr;
}

void LinkMonitor::frameFailed(int interfaceId, Packet *frame)
{
    auto request = frame->findTag<MacAddressReq>();
    auto header = dynamicPtrCast<const ieee80211::Ieee80211MacHeader>(frame->peekAtFront());
    auto neighbour = neighbours.find(header    ? header->getReceiverAddress()
                                     : request ? request->getDestAddress()
                                               : MacAddress());
    if (neighbour == neighbours.end())
        return;
    auto datagram = extractOurs(frame);
    bool data = !datagram || !Datagram(datagram.get()).isUdpTo(router.traits().port);
    DymokitHop hop{uint32_t(interfaceId), neighbour->second};
    bool routeAgain;
    router.tell(dymokit_router_link_failed, now(), &hop, data, &routeAgain);
    if (routeAgain && datagram)
        layer.receiveAgain(std::move(datagram), interfaceId, owner);
}

void LinkMonitor::frameOverheard(int interfaceId, Packet *frame)
{
    using namespace ieee80211;
    auto header = dynamicPtrCast<const Ieee80211MacHeader>(frame->peekAtFront());
    if (!header)
        return;
    auto addressOf = [&](const MacAddress& mac) {
        auto found = neighbours.find(mac);
        return found == neighbours.end() ? DymokitAddress{} : found->second;
    };
    DymokitFrame heard{};
    heard.type = DYMOKIT_FRAME_ACK;
    heard.interface_id = interfaceId;
    std::vector<uint8_t> bytes;
    if (header->getType() != ST_ACK) {
        auto dataHeader = dynamicPtrCast<const Ieee80211DataHeader>(header);
        auto packet = dataHeader ? extractOurs(frame) : nullptr;
        if (!packet)
            return;
        Datagram datagram(packet.get());
        heard.type = DYMOKIT_FRAME_DATA;
        heard.destination = NetworkLayer::toCore(datagram.header->getDestinationAddress());
        heard.retry = header->getRetry();
        if (datagram.isUdpTo(router.traits().port)) {
            neighbours[dataHeader->getTransmitterAddress()] = NetworkLayer::toCore(datagram.header->getSourceAddress());
            neighbours[header->getReceiverAddress()] = heard.destination;
            bytes = datagram.getPayloadBytes();
            heard.type = DYMOKIT_FRAME_CONTROL;
            heard.bytes = bytes.data();
            heard.length = bytes.size();
        }
        heard.from = addressOf(dataHeader->getTransmitterAddress());
    }
    heard.to = addressOf(header->getReceiverAddress());
    if (heard.to.length && (heard.from.length || heard.type == DYMOKIT_FRAME_ACK))
        router.tell(dymokit_router_overhear, now(), &heard);
}

} // namespace dymokit
