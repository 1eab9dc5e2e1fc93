// The packets that pass the Dymokit module: its own, and the data that it routes.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "ControlPayload.h"
#include "Dymokit.h"
#include "Signals.h"
#include "Tags_m.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/Simsignals.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/networklayer/common/HopLimitTag_m.h"
#include "inet/networklayer/common/L3AddressTag_m.h"

namespace dymokit {

// Control packets are taken here and not at local-in, which Ipv6 never calls.
INetfilter::IHook::Result Dymokit::datagramPreRoutingHook(Packet *packet)
{
    Enter_Method_Silent();
    Datagram datagram(packet);
    return takeControl(datagram) ? DROP : route(datagram, true);
}

// One that came in fragments is whole only now.
INetfilter::IHook::Result Dymokit::datagramLocalInHook(Packet *packet)
{
    Enter_Method_Silent();
    packet->addTagIfAbsent<NetworkProtocolInd>()->setNetworkProtocolHeader(packet->peekAtFront<NetworkHeaderBase>());
    return takeControl(Datagram(packet)) ? DROP : ACCEPT;
}

INetfilter::IHook::Result Dymokit::datagramLocalOutHook(Packet *packet)
{
    Enter_Method_Silent();
    Datagram datagram(packet);
    if (datagram.isUdpTo(router->traits().port)) {
        if (auto control = packet->findTag<ControlReq>(); control && !layer->staysOnLink(datagram))
            layer->steer(datagram, control->getInterfaceId(), datagram.header->getDestinationAddress());
        return ACCEPT;
    }
    auto request = layer->isIpv6() ? packet->findTag<InterfaceReq>() : nullptr;
    if (request && router->interfaces().count(request->getInterfaceId())) {
        if (Ipv6Discovery::isRedirect(datagram))
            return DROP;
        ipv6Discovery->leaving(datagram, interfaceTable->getInterfaceById(request->getInterfaceId()));
    }
    // Not at the start, as DHCP and IPv6's autoconfiguration take their time.
    if (!layer->isNeighbourDiscovery(datagram) && datagram.header->getDestinationAddress().isUnicast())
        router->checkInterfaces();
    return route(datagram, false);
}

INetfilter::IHook::Result Dymokit::datagramPostRoutingHook(Packet *packet)
{
    addressing->bypassArpIfNeeded(packet);
    return ACCEPT;
}

bool Dymokit::takeControl(const Datagram& datagram)
{
    if (!datagram.isUdpTo(router->traits().port))
        return false;
    auto arrival = datagram.packet->findTag<InterfaceInd>();
    auto from = NetworkLayer::toCore(datagram.header->getSourceAddress());
    if (arrival && from.length && !datagram.packet->hasBitError()) {
        DymokitHop hop{uint32_t(arrival->getInterfaceId()), from};
        if (auto link = datagram.packet->findTag<MacAddressInd>())
            router->call(dymokit_router_identify, &hop, toLinkAddress(link->getSrcAddress()));
        router->receive(now(), hop, datagram.getHopLimit(), datagram.getPayloadBytes());
    }
    return true;
}

INetfilter::IHook::Result Dymokit::route(const Datagram& datagram, bool arrived)
{
    auto destination = datagram.header->getDestinationAddress();
    if (layer->staysOnLink(datagram)) {
        // Ipv6 broadcasts the frames of its neighbour discovery, and would answer others' with an error.
        bool stray =
            arrived && layer->isIpv6() && destination.isUnicast() && !routingTable->isLocalAddress(destination);
        return stray ? DROP : ACCEPT;
    }
    DymokitPacket packet{};
    packet.id = ++lastPacketId;
    packet.source = NetworkLayer::toCore(datagram.header->getSourceAddress());
    packet.destination = NetworkLayer::toCore(destination);
    packet.arrived = arrived;
    packet.interface_id = arrived ? datagram.packet->getTag<InterfaceInd>()->getInterfaceId() : 0;
    packet.size = datagram.packet->getByteLength();
    packet.flow =
        datagram.transport ? datagram.transport->getSourcePort() << 16 | datagram.transport->getDestinationPort() : 0;
    packet.host_route = routes->findHostRoute(destination);

    // A packet that has come back from our own MAC has no such tag.
    auto link = arrived && router->needs(DYMOKIT_NEED_ARRIVALS) ? datagram.packet->findTag<MacAddressInd>() : nullptr;
    if (link && router->isDuplicate(now(), packet, toLinkAddress(link->getSrcAddress()), datagram.getIdentity())) {
        reportDrop(datagram.packet, DYMOKIT_DROP_DUPLICATE);
        return DROP;
    }
    DymokitVerdict verdict;
    // The core never lets a packet go in the call that holds it, so it is queued by the time it does.
    router->tell(dymokit_router_route, now(), &packet, &verdict);
    switch (verdict.type) {
        case DYMOKIT_VERDICT_FORWARD:
            layer->steer(datagram, verdict.hop.interface_id, layer->fromCore(verdict.hop.neighbour));
            return ACCEPT;
        case DYMOKIT_VERDICT_HOLD:
            held[packet.id] = {datagram.packet, std::unique_ptr<Packet>(datagram.packet->dup())};
            emit(Signals::get().packetHeld, datagram.packet);
            return QUEUE;
        case DYMOKIT_VERDICT_DROP:
            reportDrop(datagram.packet, verdict.reason);
            return DROP;
        default:
            return ACCEPT;
    }
}

void Dymokit::letGo(const DymokitAction& action)
{
    Held packet = std::move(held.at(action.packet));
    held.erase(action.packet);
    if (action.type == DYMOKIT_ACTION_RELEASE) {
        layer->steer(Datagram(packet.queued), action.hop.interface_id, layer->fromCore(action.hop.neighbour));
        networkProtocol->reinjectQueuedDatagram(packet.queued);
    }
    else {
        reportDrop(packet.copy.get(), action.detail);
        networkProtocol->dropQueuedDatagram(packet.queued);
    }
}

void Dymokit::reportDrop(Packet *packet, uint32_t reason)
{
    PacketDropDetails details;
    details.setReason(reason == DYMOKIT_DROP_BUFFER_FULL ? QUEUE_OVERFLOW
                      : reason == DYMOKIT_DROP_DUPLICATE ? DUPLICATE_DETECTED
                      : reason == DYMOKIT_DROP_EXTENSION ? OTHER_PACKET_DROP
                      : reason == DYMOKIT_DROP_NODE_DOWN ? INTERFACE_DOWN
                                                         : NO_ROUTE_FOUND);
    emit(packetDroppedSignal, packet, &details);
    emit(Signals::get().dropped.at(reason), packet);
}

// The module sits below UDP, so it adds the header itself, with the checksum mode of the node's UDP.
void Dymokit::sendControl(const DymokitAction& action, const std::vector<uint8_t>& bytes)
{
    auto [interfaceId, source] = std::make_pair(action.hop.interface_id, layer->fromCore(action.address));
    const auto& traits = router->traits();
    auto destination =
        action.hop.neighbour.length ? layer->fromCore(action.hop.neighbour) : layer->getAllNeighbours(traits.multicast);
    auto payload = makeShared<ControlPayload>(bytes, traits.port, action.address.length == 16, action.ttl);
    auto packet = new Packet(payload->getSummary().c_str(), payload);

    auto header = makeShared<UdpHeader>();
    header->setSourcePort(traits.port);
    header->setDestinationPort(traits.port);
    header->setTotalLengthField(header->getChunkLength() + packet->getDataLength());
    insertUdpChecksum(node->getSubmodule("udp"), layer->getProtocol(), source, destination, header, packet);
    packet->insertAtFront(header);

    packet->addTag<PacketProtocolTag>()->setProtocol(&Protocol::udp);
    packet->addTag<DispatchProtocolReq>()->setProtocol(&layer->getProtocol());
    packet->addTag<HopLimitReq>()->setHopLimit(action.ttl);
    auto addresses = packet->addTag<L3AddressReq>();
    addresses->setSrcAddress(source);
    addresses->setDestAddress(destination);
    packet->addTag<ControlReq>()->setInterfaceId(interfaceId);
    layer->requestInterface(packet, interfaceId, destination);
    // A repair has 50 ms, and an ARP request that collides with the failing frames is repeated only after 1 s.
    if (action.detail == DYMOKIT_MESSAGE_OTHER && action.hop.neighbour.length)
        addressing->addressDirectly(packet, interfaceId, destination);

    const auto& signals = Signals::get();
    emit(signals.controlSent, packet);
    if (action.detail < signals.sent.size())
        emit(signals.sent[action.detail], packet);
    send(packet, "ipOut");
}

} // namespace dymokit
