// SPDX-License-Identifier: MIT OR Apache-2.0
#include "LinkQuality.h"

#include "inet/common/Simsignals.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/SignalTag_m.h"

namespace dymokit {

namespace {

/// The frame's own power and that of the noise, in dBm. They are NaN on a unit disk.
std::pair<double, double> readSignal(const Packet *frame)
{
    auto power = frame->findTag<SignalPowerInd>();
    auto snir = frame->findTag<SnirInd>();
    if (!power || !snir || !(power->getPower() > W(0)))
        return {NAN, NAN};
    // INET reports the sum of the two, at the moment when it was lowest.
    double noise = mW(power->getPower()).get() / (1 + snir->getMaximumSnir());
    return {10 * std::log10(noise * snir->getMaximumSnir()), 10 * std::log10(noise)};
}

} // namespace

LinkQuality::LinkQuality(cSimpleModule *owner, NetworkInterface *networkInterface, Router& router,
                         const NetworkLayer& layer, Neighbours& neighbours)
    : owner(owner), networkInterface(networkInterface), router(router), layer(layer), neighbours(neighbours)
{
    networkInterface->getSubmodule("mac")->subscribe(packetSentToLowerSignal, this);
    networkInterface->getSubmodule("mac")->subscribe(packetReceivedFromLowerSignal, this);
}

void LinkQuality::receiveSignal(cComponent *, simsignal_t signal, cObject *object, cObject *)
{
    auto frame = dynamic_cast<Packet *>(object);
    if (!frame || frame->hasBitError())
        return;
    cMethodCallContextSwitcher context(owner);
    context.methodCallSilent();
    if (signal == packetSentToLowerSignal)
        sent(MacFrame(frame));
    else
        received(frame, MacFrame(frame));
}

void LinkQuality::sent(const MacFrame& header)
{
    if (header.type != MacFrame::DATA || header.to.isMulticast())
        return;
    bool again = header.to == awaited && (header.retry || (header.number && header.number == number));
    attempts = again ? attempts + 1 : 1;
    awaited = header.to;
    number = header.number;
}

void LinkQuality::received(const Packet *frame, const MacFrame& header)
{
    bool isAnswer = header.type == MacFrame::ACK && header.to == networkInterface->getMacAddress() && attempts > 0;
    DymokitHop hop{uint32_t(networkInterface->getInterfaceId()), identify(frame, isAnswer ? awaited : header.from)};
    if (!hop.neighbour.length)
        return;
    auto [power, noise] = readSignal(frame);
    router.tell(dymokit_router_frame_heard, now(), &hop, power, noise);
    if (isAnswer)
        router.tell(dymokit_router_frame_acknowledged, now(), &hop, std::exchange(attempts, 0));
}

DymokitAddress LinkQuality::identify(const Packet *frame, const MacAddress& sender)
{
    if (auto known = neighbours.findAddress(sender); known.length || sender.isUnspecified())
        return known;
    auto packet = extractDatagram(frame);
    if (!packet || findNetworkProtocol(packet.get()) != &layer.getProtocol())
        return {};
    if (Datagram datagram(packet.get()); datagram.isUdpTo(router.traits().port))
        neighbours.learn(networkInterface->getInterfaceId(), sender, datagram.header->getSourceAddress());
    return neighbours.findAddress(sender);
}

} // namespace dymokit
