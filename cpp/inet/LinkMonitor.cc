// SPDX-License-Identifier: MIT OR Apache-2.0
#include "LinkMonitor.h"

#include "inet/common/Simsignals.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/SignalTag_m.h"

namespace dymokit {

LinkMonitor::LinkMonitor(cModule *owner, NetworkInterface *networkInterface, Router& router, const NetworkLayer& layer)
    : owner(owner), router(router), layer(layer), interfaceId(networkInterface->getInterfaceId()),
      mac(networkInterface), failed(owner, router, layer, mac, interfaceId),
      load(router.needs(DYMOKIT_NEED_LOAD) ? networkInterface : nullptr),
      follows(mac.module && (router.needs(DYMOKIT_NEED_LINK_QUALITY) || (mac.is80211 && !mac.reports_breaks)))
{
    bool overhears = mac.overhears && router.needs(DYMOKIT_NEED_OVERHEARING);
    networkInterface->subscribe(linkBrokenSignal, this);
    if (mac.is80211)
        mac.module->subscribe(packetReceivedFromUpperSignal, this);
    if (follows)
        mac.module->subscribe(packetSentToLowerSignal, this);
    // No MAC of INET's has a promiscuous mode. 802.11 reports the frames that it discards. The others discard
    // acknowledgements unannounced, so they are watched from below.
    if (overhears && mac.is80211)
        mac.module->subscribe(packetDroppedSignal, this);
    if (follows || (overhears && !mac.is80211))
        mac.module->subscribe(packetReceivedFromLowerSignal, this);
}

void LinkMonitor::receiveSignal(cComponent *, simsignal_t signal, cObject *object, cObject *details)
{
    auto frame = dynamic_cast<Packet *>(object);
    auto drop = dynamic_cast<PacketDropDetails *>(details);
    if (!frame || (signal == packetDroppedSignal && (!drop || drop->getReason() != NOT_ADDRESSED_TO_US)))
        return;
    cMethodCallContextSwitcher context(owner);
    context.methodCallSilent();
    if (signal == linkBrokenSignal)
        failed.report(frame);
    else if (signal == packetReceivedFromUpperSignal)
        failed.keepIfSplit(frame);
    else if (frame->hasBitError())
        return;
    else if (signal == packetReceivedFromLowerSignal)
        received(frame);
    else if (signal == packetDroppedSignal)
        router.report(now(), DYMOKIT_FRAME_OVERHEARD, readHeader(frame, interfaceId), layer.readDatagrams(frame));
    else if (router.report(now(), DYMOKIT_FRAME_SENT, readHeader(frame, interfaceId)) == DYMOKIT_REACTION_GIVE_UP)
        failed.giveUp(frame);
}

void LinkMonitor::received(const Packet *frame)
{
    auto header = readHeader(frame, interfaceId);
    auto datagrams = header.type == DYMOKIT_MAC_DATA ? layer.readDatagrams(frame) : std::vector<DymokitDatagram>();
    auto power = frame->findTag<SignalPowerInd>();
    auto snir = frame->findTag<SnirInd>();
    // A unit disk has neither.
    header.has_signal = follows && power && snir && power->getPower() > W(0);
    if (header.has_signal) {
        // INET reports the sum of the two, at the moment when it was lowest.
        double noise = mW(power->getPower()).get() / (1 + snir->getMaximumSnir());
        header.signal_dbm = 10 * std::log10(noise * snir->getMaximumSnir());
        header.noise_dbm = 10 * std::log10(noise);
    }
    if (follows)
        router.report(now(), DYMOKIT_FRAME_HEARD, header, datagrams);
    if (!mac.is80211 && mac.overhears && router.needs(DYMOKIT_NEED_OVERHEARING))
        router.report(now(), DYMOKIT_FRAME_OVERHEARD, header, datagrams);
}

} // namespace dymokit
