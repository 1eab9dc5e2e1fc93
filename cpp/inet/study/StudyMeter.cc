// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../Dymokit.h"
#include "../Signals.h"
#include "EnergyProbe.h"
#include "Fleet.h"
#include "inet/applications/base/ApplicationPacket_m.h"
#include "inet/common/Simsignals.h"
#include "inet/common/lifecycle/NodeStatus.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Mac.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/transportlayer/tcp_common/TcpHeader.h"

namespace dymokit {

/// See StudyMeter.ned. It reports what it sees; the counting is in Rust, shared with ns-3.
class StudyMeter : public cSimpleModule, public cListener
{
  protected:
    int numInitStages() const override { return NUM_INIT_STAGES; }
    void initialize(int stage) override;
    using cListener::finish;
    void finish() override;
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    void receiveSignal(cComponent *, simsignal_t, intval_t, cObject *) override
    {
        meter->record(now(), DYMOKIT_FACT_DISCOVERY_STARTED);
    }
    void receiveSignal(cComponent *, simsignal_t, const SimTime& took, cObject *) override;

  private:
    void see(uint32_t node, INetfilter::IHook::Type hook, Packet *packet);
    void recordData(uint32_t type, const Datagram& datagram, DymokitFact fact);
    void recordControl(const Datagram& datagram, DymokitFact fact);
    void recordDrop(cComponent *source, const Packet *frame, PacketDropReason reason);

    std::unique_ptr<Meter> meter;
    EnergyProbe energy;
    std::vector<std::unique_ptr<Tap>> taps;
    /// The node and the technology of each radio.
    std::map<MacAddress, std::pair<uint32_t, uint32_t>> radios;
};

Define_Module(StudyMeter);

static Dymokit *findRouter(cModule *node)
{
    return dynamic_cast<Dymokit *>(node->getSubmodule("routing"));
}

void StudyMeter::initialize(int stage)
{
    if (stage == INITSTAGE_LOCAL)
        energy.listenTo(getParentModule());
    if (stage != INITSTAGE_LAST)
        return;
    auto nodes = getNodes(this);
    meter = std::make_unique<Meter>(
        std::all_of(nodes.begin(), nodes.end(), [](cModule *node) { return findRouter(node); }));
    if (*par("journalFile").stringValue())
        meter->keepJournal();
    for (const auto& flow : getFlows(getParentModule()))
        meter->addFlow(flow.size, flow.tcp, toNanoseconds(flow.stop - flow.start));
    std::vector<std::string> technologies;
    for (uint32_t node = 0; node < nodes.size(); node++) {
        for (auto radio : getRadios(nodes[node])) {
            size_t technology =
                std::find(technologies.begin(), technologies.end(), getTechnology(radio)) - technologies.begin();
            if (technology == technologies.size())
                meter->addTechnology(technologies.emplace_back(getTechnology(radio)));
            radios[radio->getMacAddress()] = {node, technology};
            radio->getSubmodule("mac")->subscribe(packetSentToLowerSignal, this);
        }
        taps.push_back(std::make_unique<Tap>(nodes[node], -1, [this, node](auto hook, Packet *packet) {
            see(node, hook, packet);
            return INetfilter::IHook::ACCEPT;
        }));
    }
    const auto& ours = Signals::get();
    auto signals = ours.dropped;
    signals.insert(signals.end(), {ours.packetHeld, ours.event[DYMOKIT_EVENT_DISCOVERY_STARTED],
                                   ours.event[DYMOKIT_EVENT_DISCOVERY_SUCCEEDED], packetDroppedSignal,
                                   NodeStatus::nodeStatusChangedSignal});
    for (auto signal : signals)
        getParentModule()->subscribe(signal, this);
}

void StudyMeter::see(uint32_t node, INetfilter::IHook::Type hook, Packet *packet)
{
    Datagram datagram(packet);
    DymokitFact fact{};
    fact.node = node;
    if (hook == INetfilter::IHook::LOCALOUT)
        recordData(DYMOKIT_FACT_SENT, datagram, fact);
    else if (hook == INetfilter::IHook::LOCALIN)
        recordData(DYMOKIT_FACT_DELIVERED, datagram, fact);
    else if (hook == INetfilter::IHook::POSTROUTING) {
        recordData(DYMOKIT_FACT_LEFT, datagram, fact);
        recordControl(datagram, fact);
    }
    // A packet that the MAC has given back has no sender.
    else if (auto sender = packet->findTag<MacAddressInd>()) {
        std::tie(fact.from, fact.detail) = radios.at(sender->getSrcAddress());
        recordData(DYMOKIT_FACT_ARRIVED, datagram, fact);
    }
}

void StudyMeter::recordData(uint32_t type, const Datagram& datagram, DymokitFact fact)
{
    if (!datagram.transport || datagram.transport->getDestinationPort() < DYMOKIT_FIRST_FLOW_PORT)
        return;
    fact.flow = datagram.transport->getDestinationPort() - DYMOKIT_FIRST_FLOW_PORT;
    if (auto segment = dynamicPtrCast<const tcp::TcpHeader>(datagram.transport)) {
        fact.number = segment->getSequenceNo();
        fact.length =
            B(datagram.packet->getDataLength() - datagram.header->getChunkLength() - segment->getChunkLength()).get();
    }
    else
        fact.number = CHK(dynamicPtrCast<const ApplicationPacket>(datagram.peekPayload()))->getSequenceNumber();
    meter->record(now(), type, fact);
}

void StudyMeter::recordControl(const Datagram& datagram, DymokitFact fact)
{
    // INET's Dymo and Gpsr put their UDP header under the IP protocol number of MANET.
    if (datagram.header->getProtocol() != &Protocol::manet && !datagram.isUdpTo(269) && !datagram.isUdpTo(654))
        return;
    fact.length = datagram.packet->getByteLength();
    // INET's Dsdv has no UDP header, and only one kind of message.
    fact.detail = DYMOKIT_MESSAGE_OTHER;
    if (datagram.header->getProtocol() == &Protocol::manet &&
        opp_stringendswith(datagram.packet->peekAtBack()->getClassName(), "DsdvHello"))
        return meter->record(now(), DYMOKIT_FACT_CONTROL, fact);
    auto payload = datagram.peekPayload();
    if (auto ours = dynamicPtrCast<const BytesChunk>(payload))
        check(dymokit_message_type(datagram.transport->getDestinationPort(), false, ours->getBytes().data(),
                                   ours->getBytes().size(), &fact.detail));
    else {
        // By name, so that dymokit links whether or not INET was built with them.
        static const std::map<std::string, uint32_t> types = {{"Rreq", DYMOKIT_MESSAGE_RREQ},
                                                              {"Rrep", DYMOKIT_MESSAGE_RREP},
                                                              {"Rerr", DYMOKIT_MESSAGE_RERR},
                                                              {"GpsrBeacon", DYMOKIT_MESSAGE_HELLO}};
        auto type = types.find(opp_substringafterlast(payload->getClassName(), "::"));
        fact.detail = type == types.end() ? uint32_t(DYMOKIT_MESSAGE_OTHER) : type->second;
        if (fact.detail == DYMOKIT_MESSAGE_RREP && datagram.header->getDestinationAddress().isBroadcast())
            fact.detail = DYMOKIT_MESSAGE_HELLO;
    }
    meter->record(now(), DYMOKIT_FACT_CONTROL, fact);
}

void StudyMeter::recordDrop(cComponent *source, const Packet *frame, PacketDropReason reason)
{
    if (reason == INCORRECTLY_RECEIVED)
        return meter->record(now(), DYMOKIT_FACT_COLLISION);
    if (reason == NOT_ADDRESSED_TO_US || reason == DUPLICATE_DETECTED)
        return;
    static const std::map<PacketDropReason, uint32_t> causes = {
        {RETRY_LIMIT_REACHED, DYMOKIT_LOSS_LINK},      {QUEUE_OVERFLOW, DYMOKIT_LOSS_QUEUE},
        {ADDRESS_RESOLUTION_FAILED, DYMOKIT_LOSS_ARP}, {HOP_LIMIT_REACHED, DYMOKIT_LOSS_TTL},
        {NO_ROUTE_FOUND, DYMOKIT_DROP_NO_ROUTE},       {INTERFACE_DOWN, DYMOKIT_DROP_NODE_DOWN}};
    auto node = findContainingNode(check_and_cast<cModule *>(source));
    if (auto datagram = node ? extractDatagram(frame) : nullptr) {
        DymokitFact fact{};
        fact.node = node->getIndex();
        fact.detail = causes.count(reason) ? causes.at(reason) : uint32_t(DYMOKIT_LOSS_OTHER);
        if (reason == RETRY_LIMIT_REACHED)
            fact.from = radios.at(frame->peekAtFront<ieee80211::Ieee80211MacHeader>()->getReceiverAddress()).first;
        recordData(DYMOKIT_FACT_DROPPED, Datagram(datagram.get()), fact);
    }
}

void StudyMeter::receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details)
{
    auto packet = dynamic_cast<Packet *>(object);
    if (signal == packetDroppedSignal) {
        if (auto drop = dynamic_cast<PacketDropDetails *>(details); drop && packet)
            recordDrop(source, packet, drop->getReason());
        return;
    }
    if (signal == packetSentToLowerSignal) {
        if (dynamicPtrCast<const ieee80211::Ieee80211DataHeader>(packet->peekAtFront()))
            meter->record(now(), DYMOKIT_FACT_FRAME);
        return;
    }
    DymokitFact fact{};
    fact.node = getContainingNode(check_and_cast<cModule *>(source))->getIndex();
    const auto& ours = Signals::get();
    if (auto status = dynamic_cast<NodeStatus *>(object)) {
        if (status->getState() == NodeStatus::DOWN)
            meter->record(now(), DYMOKIT_FACT_NODE_DOWN, fact);
    }
    else {
        fact.detail = std::find(ours.dropped.begin(), ours.dropped.end(), signal) - ours.dropped.begin();
        recordData(signal == ours.packetHeld ? DYMOKIT_FACT_HELD : DYMOKIT_FACT_DROPPED, Datagram(packet), fact);
    }
}

void StudyMeter::receiveSignal(cComponent *, simsignal_t, const SimTime& took, cObject *)
{
    DymokitFact fact{};
    fact.took = toNanoseconds(took);
    meter->record(now(), DYMOKIT_FACT_DISCOVERY_SUCCEEDED, fact);
}

void StudyMeter::finish()
{
    energy.report(*meter);
    for (auto node : getNodes(this))
        if (auto router = findRouter(node))
            meter->addStatistics(router->getStatistics());
    for (const auto& [name, value] : meter->metrics(now()))
        recordScalar(name, value);
    recordScalar("events", getSimulation()->getEventNumber());
    // These two let `dymokit report` judge runs that it did not start.
    recordScalar("simulated_s", simTime());
    if (!meter->way().empty())
        recordScalar(("route " + meter->way()).c_str(), 1);
    if (*par("journalFile").stringValue())
        meter->saveJournal(par("journalFile"));
    for (auto node : getNodes(this)) {
        if (!par("reportNodes"))
            break;
        const Coord& position = check_and_cast<IMobility *>(node->getSubmodule("mobility"))->getCurrentPosition();
        std::cout << opp_stringf("node %d is at %.3f %.3f\n", node->getIndex(), position.x, position.y)
                  << (findRouter(node) ? findRouter(node)->getRouteTable() : "") << "\n";
    }
    std::cout << "first flow: " << meter->way() << "\n";
    for (const auto& [name, value] : meter->metrics(now()))
        if (!strcmp(name, "sent") || !strcmp(name, "delivered") || !strcmp(name, "delay_mean_ms"))
            std::cout << name << " " << value << "\n";
    std::cout << endl;
}

} // namespace dymokit
