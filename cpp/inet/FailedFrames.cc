// SPDX-License-Identifier: MIT OR Apache-2.0
#include "FailedFrames.h"

#include "inet/linklayer/ieee80211/mac/queue/InProgressFrames.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/queueing/contract/IPacketQueue.h"

namespace dymokit {

namespace {

/// More than the 100 packets of an 802.11 queue.
const size_t UNSPLIT_CAPACITY = 128;

/// Takes back the frames for `receiver` that an 802.11 MAC has begun to send: the other fragments of a packet, or those
/// that wait for a Block Ack. The MAC must not be about to send one of them.
std::vector<std::unique_ptr<Packet>> recallFramesInProgress(cModule *mac, DymokitLinkAddress receiver)
{
    std::vector<std::unique_ptr<Packet>> recalled;
    for (cModule::SubmoduleIterator each(mac); !each.end(); ++each) {
        for (auto& frame : recallFramesInProgress(*each, receiver))
            recalled.push_back(std::move(frame));
    }
    auto frames = dynamic_cast<ieee80211::InProgressFrames *>(mac);
    for (int i = 0; frames && i < frames->getLength();) {
        Packet *frame = frames->getFrames(i);
        if (readHeader(frame).to == receiver) {
            recalled.emplace_back(frame->dup());
            frames->dropFrame(frame);
        }
        else
            i++;
    }
    return recalled;
}

} // namespace

void FailedFrames::keepIfSplit(const Packet *packet)
{
    if (packet->getDataLength() < mac.splitFrom)
        return;
    if (unsplit.size() == UNSPLIT_CAPACITY)
        unsplit.pop_front();
    unsplit.push_back(packet->peekData());
}

// A fragment shares the chunk of its network header with the packet that it was cut from.
std::unique_ptr<Packet> FailedFrames::findWhole(const Packet *cut) const
{
    for (const auto& content : unsplit) {
        Packet kept(cut->getName(), content);
        auto whole = extractDatagram(&kept);
        if (whole && getNetworkProtocolHeader(whole.get()) == cut->peekAtFront())
            return whole;
    }
    return nullptr;
}

void FailedFrames::report(const Packet *frame)
{
    failing = readHeader(frame).to;
    // The other fragments would each be sent to the retry limit, while the new route waits.
    if (reportOne(frame, false)) {
        for (const auto& fragment : recallFramesInProgress(mac.module, failing))
            reportOne(fragment.get(), true);
    }
    failing = 0;
}

void FailedFrames::giveUp(const Packet *request)
{
    recallFramesInProgress(mac.module, readHeader(request).to);
    reportOne(request, false);
}

bool FailedFrames::reportOne(const Packet *frame, bool onlyWithDatagrams)
{
    auto datagrams = layer.readDatagrams(frame);
    if ((onlyWithDatagrams && datagrams.empty()) ||
        router.report(now(), DYMOKIT_FRAME_FAILED, readHeader(frame, interfaceId), datagrams) !=
            DYMOKIT_REACTION_ROUTE_AGAIN)
        return false;
    for (auto& [packet, whole] : extractDatagrams(frame)) {
        if (findNetworkProtocol(packet.get()) != &layer.getProtocol() ||
            Datagram(packet.get()).isUdpTo(router.traits().port))
            continue;
        if (auto again = whole ? std::move(packet) : findWhole(packet.get()))
            layer.receiveAgain(std::move(again), interfaceId, owner);
    }
    return !datagrams.empty() && !datagrams.back().whole;
}

void FailedFrames::recall(DymokitLinkAddress receiver)
{
    // Under QoS, the queue of another access category may be contending.
    auto path = ".dcf.channelAccess.pendingQueue";
    auto queue = mac.is80211 ? dynamic_cast<queueing::IPacketQueue *>(mac.module->findModuleByPath(path)) : nullptr;
    for (int i = 0; queue && failing && failing == receiver && i < queue->getNumPackets();) {
        Packet *frame = queue->getPacket(i);
        auto datagrams = layer.readDatagrams(frame);
        if (readHeader(frame).to != receiver || datagrams.size() != 1 || router.isControl(datagrams[0])) {
            i++;
            continue;
        }
        queue->removePacket(frame);
        layer.receiveAgain(extractDatagram(frame), interfaceId, owner);
        // The queue has given it up, to its own list of loose objects.
        cContextSwitcher context(check_and_cast<cComponent *>(frame->getOwner()));
        delete frame;
    }
}

} // namespace dymokit
