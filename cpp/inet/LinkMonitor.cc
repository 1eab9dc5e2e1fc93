// SPDX-License-Identifier: MIT OR Apache-2.0
#include "LinkMonitor.h"

#include "Warnings.h"
#include "inet/common/ModuleAccess.h"
#include "inet/common/Simsignals.h"
#include "inet/networklayer/common/L3Tools.h"

namespace dymokit {

namespace {

/// More than the 100 packets of an 802.11 queue.
const size_t UNSPLIT_CAPACITY = 128;

} // namespace

LinkMonitor::LinkMonitor(cSimpleModule *owner, cModule *node, Router& router, const NetworkLayer& layer,
                         Neighbours& neighbours)
    : owner(owner), router(router), layer(layer), neighbours(neighbours)
{
    node->subscribe(linkBrokenSignal, this);
    node->subscribe(IArp::arpResolutionFailedSignal, this);
}

void LinkMonitor::watch(NetworkInterface *networkInterface)
{
    int id = networkInterface->getInterfaceId();
    auto [entry, isNew] = macs.try_emplace(id, networkInterface);
    if (!isNew)
        return;
    const MacFacts& mac = entry->second;
    if (mac.defect)
        warn(getContainingNode(owner), mac.defect);
    neighbours.addInterface(id, mac);
    auto description = mac.toCore();
    router.call(dymokit_router_describe_mac, id, &description);
    if (mac.module && router.needs(DYMOKIT_NEED_LINK_QUALITY))
        qualities.push_back(std::make_unique<LinkQuality>(owner, networkInterface, router, layer, neighbours));
    if (mac.is80211)
        mac.module->subscribe(packetReceivedFromUpperSignal, this);
    if (mac.is80211 && !mac.reportsBreaks) {
        mac.module->subscribe(packetSentToLowerSignal, this);
        mac.module->subscribe(packetReceivedFromLowerSignal, this);
    }
    // No MAC of INET's has a promiscuous mode. 802.11 reports the frames that it discards. The others discard
    // acknowledgements unannounced, so they are watched from below.
    if (mac.overhears && router.traits().needs_overhearing)
        mac.module->subscribe(mac.is80211 ? packetDroppedSignal : packetReceivedFromLowerSignal, this);
}

// INET's search reads each ancestor's properties. That is too slow for every overheard frame.
NetworkInterface *LinkMonitor::findInterfaceOf(cComponent *source)
{
    auto [entry, isNew] = interfaces.try_emplace(source->getId());
    if (isNew)
        entry->second = findContainingNicModule(check_and_cast<cModule *>(source));
    return entry->second;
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
        if (&layer.getProtocol() == &Protocol::ipv4)
            router.tell(dymokit_router_address_unresolved, now(), &hop);
        return;
    }
    auto networkInterface = findInterfaceOf(source);
    auto frame = dynamic_cast<Packet *>(object);
    if (!networkInterface || !frame)
        return;
    if (signal == linkBrokenSignal) {
        failing = MacFrame(frame).to;
        frameFailed(networkInterface->getInterfaceId(), frame);
        failing.reset();
    }
    else if (signal == packetReceivedFromUpperSignal)
        keepIfSplit(macs.at(networkInterface->getInterfaceId()), frame);
    else if (signal != packetDroppedSignal && macs.at(networkInterface->getInterfaceId()).is80211)
        watchBlockAcks(networkInterface, frame, signal == packetSentToLowerSignal);
    else if (!frame->hasBitError())
        frameOverheard(networkInterface, frame);
}

void LinkMonitor::keepIfSplit(const MacFacts& mac, const Packet *packet)
{
    if (packet->getDataLength() < mac.splitFrom)
        return;
    if (unsplit.size() == UNSPLIT_CAPACITY)
        unsplit.pop_front();
    unsplit.push_back(packet->peekData());
}

// A fragment shares the chunk of its network header with the packet that it was cut from.
std::unique_ptr<Packet> LinkMonitor::findWhole(const Packet *cut) const
{
    for (const auto& content : unsplit) {
        Packet kept(cut->getName(), content);
        auto whole = extractDatagram(&kept);
        if (whole && getNetworkProtocolHeader(whole.get()) == cut->peekAtFront())
            return whole;
    }
    return nullptr;
}

std::vector<FramedDatagram> LinkMonitor::extractOurs(const Packet *frame) const
{
    auto all = extractDatagrams(frame);
    auto foreign = [&](const auto& found) { return findNetworkProtocol(found.packet.get()) != &layer.getProtocol(); };
    all.erase(std::remove_if(all.begin(), all.end(), foreign), all.end());
    return all;
}

void LinkMonitor::frameFailed(int interfaceId, const Packet *frame)
{
    DymokitHop hop{uint32_t(interfaceId), neighbours.findAddress(MacFrame(frame).to)};
    if (!hop.neighbour.length)
        return;
    auto datagrams = extractOurs(frame);
    // The other fragments would each be sent to the retry limit, while the new route waits.
    if (reportFailure(hop, datagrams) && !datagrams.back().whole) {
        for (const auto& fragment : recallFramesInProgress(macs.at(interfaceId).module, MacFrame(frame).to)) {
            if (auto more = extractOurs(fragment.get()); !more.empty())
                reportFailure(hop, more);
        }
    }
}

bool LinkMonitor::reportFailure(const DymokitHop& hop, std::vector<FramedDatagram>& datagrams)
{
    std::vector<DymokitFailedDatagram> failed;
    for (const auto& found : datagrams)
        failed.push_back({Datagram(found.packet.get()).getUdpPort(), false});
    router.tell(dymokit_router_frame_failed, now(), &hop, failed.data(), failed.size());
    bool any = false;
    for (size_t i = 0; i < failed.size(); i++) {
        if (!failed[i].route_again)
            continue;
        any = true;
        if (auto whole = datagrams[i].whole ? std::move(datagrams[i].packet) : findWhole(datagrams[i].packet.get()))
            layer.receiveAgain(std::move(whole), hop.interface_id, owner);
    }
    return any;
}

void LinkMonitor::recall(const DymokitHop& hop)
{
    auto mac = macs.find(hop.interface_id);
    if (!failing || mac == macs.end() || !mac->second.is80211 ||
        layer.fromCore(neighbours.findAddress(*failing)) != layer.fromCore(hop.neighbour))
        return;
    auto isData = [&](const Packet *frame) {
        auto found = extractOurs(frame);
        return found.size() == 1 && !Datagram(found[0].packet.get()).isUdpTo(router.traits().port);
    };
    for (const auto& frame : recallQueuedFrames(mac->second.module, *failing, isData))
        layer.receiveAgain(extractDatagram(frame.get()), hop.interface_id, owner);
}

// INET would send the frames for a lost neighbour for ever, and nothing else.
void LinkMonitor::watchBlockAcks(NetworkInterface *networkInterface, const Packet *frame, bool sent)
{
    MacFrame header(frame);
    if (!header.ofBlockAck || frame->hasBitError())
        return;
    const MacFacts& mac = macs.at(networkInterface->getInterfaceId());
    if (!sent && header.type == MacFrame::ACK && header.to == networkInterface->getMacAddress())
        unanswered.erase(header.from);
    else if (sent && header.type == MacFrame::CALL && ++unanswered[header.to] > mac.retries + 1) {
        unanswered.erase(header.to);
        recallFramesInProgress(mac.module, header.to);
        frameFailed(networkInterface->getInterfaceId(), frame);
    }
}

void LinkMonitor::frameOverheard(NetworkInterface *networkInterface, const Packet *frame)
{
    MacFrame header(frame);
    if (header.type == MacFrame::OTHER || header.to.isMulticast() || header.to == networkInterface->getMacAddress())
        return;
    DymokitFrame heard{};
    heard.interface_id = networkInterface->getInterfaceId();
    heard.retry = header.retry;
    if (header.type != MacFrame::DATA) {
        heard.type = header.type == MacFrame::ACK ? DYMOKIT_FRAME_ACK : DYMOKIT_FRAME_CALL;
        return tellOverheard(heard, header);
    }
    // An aggregate is one transmission, so only the first of its data packets is reported.
    bool dataTold = false;
    for (const auto& found : extractOurs(frame)) {
        Datagram datagram(found.packet.get());
        heard.destination = NetworkLayer::toCore(datagram.header->getDestinationAddress());
        if (found.whole && datagram.isUdpTo(router.traits().port)) {
            neighbours.learn(heard.interface_id, header.from, datagram.header->getSourceAddress());
            neighbours.learn(heard.interface_id, header.to, datagram.header->getDestinationAddress());
            auto bytes = datagram.getPayloadBytes();
            DymokitFrame control = heard;
            control.type = DYMOKIT_FRAME_CONTROL;
            control.bytes = bytes.data();
            control.length = bytes.size();
            tellOverheard(control, header);
        }
        else if (!std::exchange(dataTold, true)) {
            heard.type = DYMOKIT_FRAME_DATA;
            tellOverheard(heard, header, NetworkLayer::toCore(datagram.header->getSourceAddress()));
        }
    }
    if (header.laterFragment && header.retry && !dataTold) {
        heard.type = DYMOKIT_FRAME_CALL;
        tellOverheard(heard, header);
    }
}

void LinkMonitor::tellOverheard(DymokitFrame heard, const MacFrame& header, DymokitAddress source)
{
    heard.from = neighbours.findAddress(header.from);
    heard.to = neighbours.findAddress(header.to);
    if ((!heard.to.length && heard.type != DYMOKIT_FRAME_DATA) ||
        (!heard.from.length && heard.type != DYMOKIT_FRAME_ACK))
        return;
    router.tell(dymokit_router_overhear_in_detail, now(), &heard, &source, header.number ? &*header.number : nullptr);
}

} // namespace dymokit
