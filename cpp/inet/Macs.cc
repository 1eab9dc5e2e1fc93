// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Macs.h"

#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#include "inet/linklayer/ieee80211/mac/queue/InProgressFrames.h"
#include "inet/physicallayer/wireless/ieee80211/mode/Ieee80211ModeSet.h"
#include "inet/queueing/contract/IPacketQueue.h"
#ifdef INET_WITH_ACKINGMAC
#include "inet/linklayer/acking/AckingMacHeader_m.h"
#endif
#ifdef INET_WITH_BMAC
#include "inet/linklayer/bmac/BMacHeader_m.h"
#endif
#ifdef INET_WITH_CSMACAMAC
#include "inet/linklayer/csmaca/CsmaCaMacHeader_m.h"
#endif
#ifdef INET_WITH_IEEE802154
#include "inet/linklayer/ieee802154/Ieee802154MacHeader_m.h"
#endif

namespace dymokit {

namespace {

/// What 802.11 adds to a packet before it compares its length with the fragmentation threshold, at most.
const B WIFI_OVERHEAD = B(40);

/// Whether the module is of this C++ class, or of one derived from it. It goes by the name, so that dymokit links
/// whichever of its MACs INET was built with.
bool isA(cModule *module, const char *className)
{
    auto factory = cObjectFactory::find(className);
    return factory && factory->isInstance(module);
}

/// A parameter of a submodule that a user may have replaced or left out.
const cPar *findPar(cModule *module, const char *path, const char *name)
{
    auto owner = module->findModuleByPath(path);
    return owner && owner->hasPar(name) ? &owner->par(name) : nullptr;
}

/// In bits a second, or 0 under rate control.
double getDataRate(cModule *mac)
{
    auto function = mac->getSubmodule(mac->getSubmodule("hcf") ? "hcf" : "dcf");
    auto rate = function ? findPar(function, ".rateSelection", "dataFrameBitrate") : nullptr;
    if (rate && rate->doubleValue() > 0)
        return rate->doubleValue();
    if (!rate || function->getSubmodule("rateControl"))
        return 0;
    auto modes = physicallayer::Ieee80211ModeSet::getModeSet(mac->par("modeSet"));
    return bps(modes->getFastestMandatoryMode()->getDataMode()->getNetBitrate()).get();
}

/// The signal-to-noise ratio in dB at which INET's error model passes half of all frames of 576 bytes, where that is
/// more than the core expects: it gives 1 and 2 Mb/s a tenth of the gain from spreading. NaN for other rates.
double getDsssSnr(cModule *mac, double bitRate)
{
    auto model = mac->findModuleByPath("^.radio.receiver.errorModel");
    if (!model || !isA(model, "inet::physicallayer::Ieee80211NistErrorModel") || isA(model, "dymokit::StudyErrorModel"))
        return NAN;
    return bitRate == 1e6 ? 6.1 : bitRate == 2e6 ? 10.6 : NAN;
}

void describe80211(MacFacts& mac)
{
    mac.bitRate = getDataRate(mac.module);
    mac.leastSnr = std::fmax(mac.leastSnr, getDsssSnr(mac.module, mac.bitRate));
    mac.is80211 = mac.overhears = mac.takesMulticast = true;
    // Under Block Ack, INET asks for an acknowledgement only after several frames, and never gives a frame up.
    auto blockAck = findPar(mac.module, ".hcf", "isBlockAckSupported");
    mac.reportsBreaks = !blockAck || !blockAck->boolValue();
    mac.breakSetting = "hcf.isBlockAckSupported = false";
    if (!mac.reportsBreaks) {
        mac.name += " with Block Ack";
        mac.defect = "INET's Block Ack sorts a neighbour's broadcasts in with its unicasts, and may then lose both. "
                     "This stalls IPv6, and can hide requests. Set `hcf.isBlockAckSupported = false`";
    }
    if (auto attempts = findPar(mac.module, ".dcf.recoveryProcedure", "shortRetryLimit"))
        mac.retries = attempts->intValue() - 1;
    // With QoS, short packets are joined into an A-MSDU, which is then split anywhere.
    if (mac.module->getSubmodule("hcf"))
        mac.splitFrom = B(0);
    else if (auto most =
                 findPar(mac.module, ".dcf.originatorMacDataService.fragmentationPolicy", "fragmentationThreshold"))
        mac.splitFrom = B(most->intValue()) - WIFI_OVERHEAD;
}

void read80211(MacFrame& frame, const ieee80211::Ieee80211MacHeader& header)
{
    using namespace ieee80211;
    frame.to = header.getReceiverAddress();
    frame.retry = header.getRetry();
    if (auto twoAddresses = dynamic_cast<const Ieee80211TwoAddressHeader *>(&header))
        frame.from = twoAddresses->getTransmitterAddress();
    if (auto data = dynamic_cast<const Ieee80211DataHeader *>(&header)) {
        frame.type = MacFrame::DATA;
        frame.laterFragment = data->getFragmentNumber() > 0;
    }
    else if (header.getType() == ST_ACK || header.getType() == ST_BLOCKACK)
        frame.type = MacFrame::ACK;
    else if (header.getType() == ST_RTS || header.getType() == ST_BLOCKACK_REQ)
        frame.type = MacFrame::CALL;
    frame.ofBlockAck = header.getType() == ST_BLOCKACK || header.getType() == ST_BLOCKACK_REQ;
}

} // namespace

MacFacts::MacFacts(NetworkInterface *networkInterface) : module(networkInterface->getSubmodule("mac"))
{
    name = (module ? module : networkInterface)->getComponentType()->getName();
    takesMulticast = !networkInterface->isWireless();
    if (!module)
        return;
    if (auto weakest = findPar(networkInterface, ".radio.receiver", "sensitivity"))
        sensitivity = weakest->doubleValue();
    if (auto least = findPar(networkInterface, ".radio.receiver", "snirThreshold"))
        leastSnr = least->doubleValue();
    auto acknowledges = [&](const char *parameter, const char *setting) {
        overhears = true;
        reportsBreaks = module->par(parameter);
        breakSetting = setting;
    };
    if (isA(module, "inet::ieee80211::Ieee80211Mac")) {
        describe80211(*this);
        auto management = networkInterface->getSubmodule("mgmt");
        if (management && !isA(management, "inet::ieee80211::Ieee80211MgmtAdhoc"))
            defect = "this radio is a station or an access point, and so does not talk to its neighbours directly. "
                     "Set its `mgmt.typename = \"Ieee80211MgmtAdhoc\"` and `agent.typename = \"\"`, or leave it out "
                     "of `interfaces`";
    }
    else if (isA(module, "inet::AckingMac")) {
        acknowledges("useAck", "useAck = true");
        takesMulticast = true;
        retries = 0;
    }
    else if (isA(module, "inet::CsmaCaMac")) {
        acknowledges("useAck", "useAck = true");
        retries = module->par("retryLimit");
    }
    else if (isA(module, "inet::Ieee802154Mac")) {
        acknowledges("useMACAcks", "useMACAcks = true");
        takesMulticast = true;
        retries = module->par("macMaxFrameRetries");
    }
    else if (isA(module, "inet::BMac")) {
        acknowledges("useMACAcks", "useMACAcks = true` and `maxTxAttempts = 1");
        retries = module->par("maxTxAttempts").intValue() - 1;
        if (reportsBreaks && retries > 0)
            defect = "INET's BMac stops the run with an error when it sends a frame again. Set `maxTxAttempts = 1`";
        wakeUpTime = module->par("slotDuration");
    }
    else if (isA(module, "inet::XMac"))
        wakeUpTime = module->par("slotDuration");
    else if (isA(module, "inet::LMac"))
        wakeUpTime = module->par("slotDuration").doubleValue() * module->par("numSlots").intValue();
}

DymokitMac MacFacts::toCore() const
{
    return {sizeof(DymokitMac),
            name.c_str(),
            breakSetting,
            toNanoseconds(wakeUpTime),
            retries,
            reportsBreaks,
            overhears,
            bitRate,
            sensitivity,
            leastSnr};
}

MacFrame::MacFrame(const Packet *frame)
{
    auto chunk = frame->peekAtFront(b(-1), Chunk::PF_ALLOW_ALL);
    if (auto header = dynamic_cast<const ieee80211::Ieee80211MacHeader *>(chunk.get())) {
        read80211(*this, *header);
        return;
    }
    if (auto request = frame->findTag<MacAddressReq>())
        to = request->getDestAddress();
    // These MACs send a copy of the frame that they hold, so the header's id stands for the frame's bytes.
    [[maybe_unused]] auto set = [&](Type found, const MacAddress& transmitter, const MacAddress& receiver) {
        type = found, from = transmitter, to = receiver, number = chunk->getChunkId();
    };
#ifdef INET_WITH_ACKINGMAC
    if (auto header = dynamic_cast<const AckingMacHeader *>(chunk.get()))
        set(DATA, header->getSrc(), header->getDest());
#endif
#ifdef INET_WITH_BMAC
    if (auto header = dynamic_cast<const BMacHeaderBase *>(chunk.get()); header && header->getType() != BMAC_PREAMBLE)
        set(header->getType() == BMAC_ACK ? ACK : DATA, header->getSrcAddr(), header->getDestAddr());
#endif
#ifdef INET_WITH_CSMACAMAC
    if (auto header = dynamic_cast<const CsmaCaMacHeader *>(chunk.get()))
        set(header->getType() == CSMA_ACK ? ACK : DATA, header->getTransmitterAddress(), header->getReceiverAddress());
#endif
#ifdef INET_WITH_IEEE802154
    if (auto header = dynamic_cast<const Ieee802154MacHeader *>(chunk.get()))
        set(header->getNetworkProtocol() < 0 ? ACK : DATA, header->getSrcAddr(), header->getDestAddr());
#endif
}

std::vector<std::unique_ptr<Packet>> recallFramesInProgress(cModule *mac, const MacAddress& receiver)
{
    std::vector<std::unique_ptr<Packet>> recalled;
    for (cModule::SubmoduleIterator each(mac); !each.end(); ++each) {
        for (auto& frame : recallFramesInProgress(*each, receiver))
            recalled.push_back(std::move(frame));
    }
    auto frames = dynamic_cast<ieee80211::InProgressFrames *>(mac);
    for (int i = 0; frames && i < frames->getLength();) {
        Packet *frame = frames->getFrames(i);
        if (MacFrame(frame).to == receiver) {
            recalled.emplace_back(frame->dup());
            frames->dropFrame(frame);
        }
        else
            i++;
    }
    return recalled;
}

std::vector<std::unique_ptr<Packet>> recallQueuedFrames(cModule *mac, const MacAddress& receiver,
                                                        const std::function<bool(const Packet *)>& wanted)
{
    std::vector<std::unique_ptr<Packet>> recalled;
    // Under QoS, the queue of another access category may be contending.
    auto queue = dynamic_cast<queueing::IPacketQueue *>(mac->findModuleByPath(".dcf.channelAccess.pendingQueue"));
    for (int i = 0; queue && i < queue->getNumPackets();) {
        Packet *frame = queue->getPacket(i);
        if (MacFrame(frame).to == receiver && wanted(frame)) {
            queue->removePacket(frame);
            recalled.emplace_back(frame->dup());
            // The queue has given it up, to its own list of loose objects.
            cContextSwitcher context(check_and_cast<cComponent *>(frame->getOwner()));
            delete frame;
        }
        else
            i++;
    }
    return recalled;
}

std::string getTechnology(const NetworkInterface *networkInterface)
{
    if (networkInterface->hasPar("opMode"))
        return "802.11" + opp_substringbefore(networkInterface->par("opMode").stdstringValue() + "(", "(");
    return networkInterface->isWireless() ? networkInterface->getModuleType()->getName() : "wired";
}

double getRange(const NetworkInterface *networkInterface)
{
    auto owner = networkInterface->findModuleByPath(RANGE_MODULE);
    return owner && owner->hasPar("communicationRange") ? owner->par("communicationRange").doubleValueInUnit("m") : 0;
}

} // namespace dymokit
