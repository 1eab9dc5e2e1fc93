// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../Dymokit.h"
#include "../MacFrame.h"
#include "../Signals.h"
#include "../Warnings.h"
#include "../run/Protocols.h"
#include "../study/Fleet.h"
#include "../study/Study.h"
#include "Drawing.h"
#include "EnergyProbe.h"
#include "SceneFile.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/Simsignals.h"
#include "inet/common/lifecycle/NodeStatus.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/networklayer/ipv4/IIpv4RoutingTable.h"

namespace dymokit {

/// See StudyMeter.ned. It reports what it sees; the counting is in Rust, shared with ns-3.
class StudyMeter : public cSimpleModule, public cListener
{
  protected:
    int numInitStages() const override { return NUM_INIT_STAGES; }
    void initialize(int stage) override;
    using cListener::finish;
    void finish() override;
    void refreshDisplay() const override;
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;
    void receiveSignal(cComponent *, simsignal_t, intval_t, cObject *) override
    {
        record(DYMOKIT_FACT_DISCOVERY_STARTED);
    }
    void receiveSignal(cComponent *, simsignal_t, const SimTime& took, cObject *) override;

  private:
    uint32_t watch(cModule *node);
    void watch(NetworkInterface *networkInterface);
    void tap(uint32_t node, cModule *layer);
    void part(uint32_t node);

    void seeSent(uint32_t node, Packet *packet, IRoutingTable *table);
    void seeLeft(uint32_t node, Packet *packet);
    void seeArrived(uint32_t node, Packet *packet);
    void seeDelivered(uint32_t node, const Ptr<const Chunk>& header);
    void seeDropped(cComponent *source, const Packet *frame, PacketDropReason reason);
    void seeStatus(NodeStatus *status);

    void record(uint32_t type, DymokitFact fact = {});
    /// Does nothing unless the header is that of a data packet.
    void recordData(uint32_t type, const Ptr<const Chunk>& header, uint32_t node, uint32_t detail = 0,
                    uint32_t from = 0);
    void printNodes() const;

    Meter meter{0, 0, 0};
    Traffic traffic{meter};
    Nodes nodes;
    EnergyProbe energy{nodes};
    std::vector<std::string> technologies;
    /// By the node and the id of an interface.
    std::map<std::pair<uint32_t, int>, std::pair<NetworkInterface *, uint32_t>> interfaces;
    /// The event in which Udp or Ipv6 last delivered a packet.
    eventnumber_t lastDelivery = -1;
    std::unique_ptr<SceneFile> scene;
    std::unique_ptr<Drawing> drawing;
};

Define_Module(StudyMeter);

namespace {

Ptr<const Chunk> getHeader(Packet *packet)
{
    return packet->peekAtFront(b(-1), Chunk::PF_ALLOW_ALL);
}

/// As in every statistic of OMNeT++, nothing counts until the ini's `warmup-period` has passed.
bool isWarmingUp()
{
    return simTime() < getSimulation()->getWarmupPeriod();
}

cModule *findMedium(NetworkInterface *networkInterface)
{
    auto radio = networkInterface->getSubmodule("radio");
    auto medium = radio ? radio->findModuleByPath(radio->par("radioMediumModule")) : nullptr;
    return medium && medium->isVector() ? medium : nullptr;
}

std::vector<Dymokit *> findRouters(cModule *node)
{
    std::vector<Dymokit *> routers;
    for (const auto& routing : findRouting(node))
        if (auto router = dynamic_cast<Dymokit *>(routing.module))
            routers.push_back(router);
    return routers;
}

} // namespace

void StudyMeter::initialize(int stage)
{
    cModule *network = getParentModule();
    if (stage == INITSTAGE_LOCAL) {
        double sample = par("sample");
        if (sample != 0 && sample < 0.001)
            throw cRuntimeError("`sample` must be 1ms or more, or else 0s for no timeline");
        meter = Meter(toNanoseconds(getSimulation()->getWarmupPeriod()), toNanoseconds(par("deadline").doubleValue()),
                      toNanoseconds(sample));
        energy.listenTo(network);
        if (*par("journalFile").stringValue())
            meter.keepJournal();
        if (*par("sceneFile").stringValue())
            scene = std::make_unique<SceneFile>(par("sceneFile"), network, nodes);
        if (par("draw") && hasGUI())
            drawing = std::make_unique<Drawing>(network, nodes, technologies);
        const auto& ours = Signals::get();
        auto signals = ours.dropped;
        signals.insert(signals.end(), {ours.packetHeld, ours.event[DYMOKIT_EVENT_DISCOVERY_STARTED],
                                       ours.event[DYMOKIT_EVENT_DISCOVERY_SUCCEEDED], packetDroppedSignal,
                                       NodeStatus::nodeStatusChangedSignal, interfaceCreatedSignal});
        for (auto signal : signals)
            network->subscribe(signal, this);
    }
    else if (stage == INITSTAGE_LAST && dynamic_cast<Study *>(network))
        for (const auto& flow : getFlows(network))
            traffic.plan(flow.from, getAddress(getRadios(getNodes(this).at(flow.to)).at(0)), flow.size, flow.tcp,
                         flow.stop - flow.start);
}

// A node announces its interfaces as it is initialized, whether that is at the start or later.
void StudyMeter::watch(NetworkInterface *networkInterface)
{
    cModule *module = findContainingNode(networkInterface);
    if (!module)
        return;
    uint32_t node = nodes.find(module) == Nodes::UNKNOWN ? watch(module) : nodes.find(module);
    nodes.all[node].interfaces.push_back(networkInterface);
    if (networkInterface->isLoopback())
        return;
    auto name = getTechnology(networkInterface);
    size_t technology = std::find(technologies.begin(), technologies.end(), name) - technologies.begin();
    // A study's are numbered as its scenario's radios, and so as its media.
    if (auto medium = findMedium(networkInterface); medium && dynamic_cast<Study *>(getParentModule()))
        technology = medium->getIndex();
    technologies.resize(std::max(technologies.size(), technology + 1));
    meter.addTechnology(technology, technologies[technology] = name);
    if (scene)
        scene->addRadio(node, technology, name);
    interfaces[{node, networkInterface->getInterfaceId()}] = {networkInterface, technology};
    if (auto mac = networkInterface->getSubmodule("mac"); mac && networkInterface->isWireless())
        mac->subscribe(packetSentToLowerSignal, this);
}

uint32_t StudyMeter::watch(cModule *module)
{
    uint32_t node = nodes.add(module);
    for (const auto& routing : findRouting(module)) {
        meter.addProtocol(routing.isKnown ? routing.protocol : "other");
        for (auto name : {"udpPort", "port"})
            if (routing.module->hasPar(name) && routing.module->par(name).isNumeric())
                traffic.addRoutingPort(routing.module->par(name));
    }
    for (auto path : {".ipv4.ip", ".ipv6.ipv6", ".generic.nextHop"})
        if (auto layer = module->findModuleByPath(path))
            tap(node, layer);
    if (auto udp = module->getSubmodule("udp"))
        udp->subscribe(packetSentToUpperSignal, this);
    module->subscribe(PRE_MODEL_CHANGE, this);
    if (scene)
        scene->add(node);
    return node;
}

void StudyMeter::tap(uint32_t node, cModule *layer)
{
    auto table = dynamic_cast<IRoutingTable *>(layer->getParentModule()->getSubmodule("routingTable"));
    // Ipv6 never calls the hook LOCALIN, and next-hop forwarding never calls POSTROUTING.
    if (layer->isName("ipv6"))
        layer->subscribe(packetSentToUpperSignal, this);
    bool leavesUnseen = layer->isName("nextHop");
    nodes.all[node].taps.push_back(std::make_unique<Tap>(layer, -1, [=](auto hook, Packet *packet) {
        if (hook == INetfilter::IHook::LOCALOUT)
            seeSent(node, packet, table);
        else if (hook == INetfilter::IHook::PREROUTING)
            seeArrived(node, packet);
        else if (hook == INetfilter::IHook::LOCALIN)
            seeDelivered(node, getHeader(packet));
        if (hook == INetfilter::IHook::POSTROUTING ||
            (leavesUnseen && (hook == INetfilter::IHook::LOCALOUT ||
                              (hook == INetfilter::IHook::PREROUTING && Traffic::findMark(getHeader(packet)) &&
                               !table->isLocalAddress(Datagram(packet).header->getDestinationAddress())))))
            seeLeft(node, packet);
        return INetfilter::IHook::ACCEPT;
    }));
}

/// Takes what a node has to tell, before it is deleted or the run ends.
void StudyMeter::part(uint32_t node)
{
    cModule *module = nodes.all[node].module;
    meter.addNode(node,
                  module->getDisplayName() ? module->getDisplayName() : opp_substringafter(module->getFullPath(), "."));
    for (auto router : findRouters(module))
        meter.addStatistics(node, router->finishExtensions());
    if (scene)
        scene->describe(node);
}

void StudyMeter::seeSent(uint32_t node, Packet *packet, IRoutingTable *table)
{
    {
        Datagram datagram(packet);
        if (isWarmingUp() || Traffic::findMark(datagram.header) || traffic.isControl(datagram))
            return;
        auto to = datagram.header->getDestinationAddress();
        auto ipv4 = dynamic_cast<IIpv4RoutingTable *>(table);
        if (to.isMulticast() || to.isBroadcast() || (ipv4 && ipv4->isLocalBroadcastAddress(to.toIpv4()))) {
            if (datagram.transport && Traffic::isOfApplication(datagram))
                warn(nodes.all[node].module, "the meter leaves out broadcasts and multicasts, as they are not routed");
            return;
        }
    }
    if (auto mark = traffic.mark(node, packet))
        recordData(mark->isAnswer() ? DYMOKIT_FACT_ANSWERED : DYMOKIT_FACT_SENT, getHeader(packet), node);
}

void StudyMeter::seeLeft(uint32_t node, Packet *packet)
{
    if (const auto& header = getHeader(packet); Traffic::findMark(header))
        return recordData(DYMOKIT_FACT_LEFT, header, node);
    if (Datagram datagram(packet); traffic.isControl(datagram)) {
        DymokitFact fact{};
        fact.node = node;
        fact.length = packet->getByteLength();
        fact.detail = Traffic::getControlType(datagram);
        record(DYMOKIT_FACT_CONTROL, fact);
    }
}

void StudyMeter::seeArrived(uint32_t node, Packet *packet)
{
    const auto& header = getHeader(packet);
    if (!Traffic::findMark(header))
        return;
    auto arrival = interfaces.find({node, packet->getTag<InterfaceInd>()->getInterfaceId()});
    auto sender = packet->findTag<MacAddressInd>();
    // A packet that the MAC has given back has no sender. Neither has one from a point-to-point link.
    if (arrival != interfaces.end() && (sender || arrival->second.first->isPointToPoint())) {
        uint32_t from = sender ? nodes.find(sender->getSrcAddress()) : Nodes::UNKNOWN;
        // An access point passes a frame on without routing it.
        if (from != Nodes::UNKNOWN && nodes.all[from].module && nodes.all[from].taps.empty())
            from = Nodes::UNKNOWN;
        recordData(DYMOKIT_FACT_ARRIVED, header, node, arrival->second.second, from);
    }
}

// UDP says itself whether a socket took a packet.
void StudyMeter::seeDelivered(uint32_t node, const Ptr<const Chunk>& header)
{
    if (auto mark = Traffic::findMark(header); mark && (mark->getTransport() == DYMOKIT_FLOW_TCP || mark->isAnswer()))
        recordData(DYMOKIT_FACT_DELIVERED, header, node);
}

void StudyMeter::seeDropped(cComponent *source, const Packet *frame, PacketDropReason reason)
{
    if (reason == INCORRECTLY_RECEIVED)
        return record(DYMOKIT_FACT_COLLISION);
    if (reason == NOT_ADDRESSED_TO_US || reason == DUPLICATE_DETECTED)
        return;
    static const std::map<PacketDropReason, uint32_t> causes = {
        {RETRY_LIMIT_REACHED, DYMOKIT_LOSS_LINK},      {QUEUE_OVERFLOW, DYMOKIT_LOSS_QUEUE},
        {ADDRESS_RESOLUTION_FAILED, DYMOKIT_LOSS_ARP}, {HOP_LIMIT_REACHED, DYMOKIT_LOSS_TTL},
        {NO_ROUTE_FOUND, DYMOKIT_DROP_NO_ROUTE},       {INTERFACE_DOWN, DYMOKIT_DROP_NODE_DOWN}};
    uint32_t node = nodes.find(source), cause = causes.count(reason) ? causes.at(reason) : uint32_t(DYMOKIT_LOSS_OTHER);
    uint32_t peer = reason == RETRY_LIMIT_REACHED ? nodes.find(MacAddress(readHeader(frame).to)) : Nodes::UNKNOWN;
    // UDP has taken the network header off.
    if (auto network = frame->findTag<NetworkProtocolInd>(); network && reason == NO_PORT_FOUND)
        return recordData(DYMOKIT_FACT_DROPPED, network->getNetworkProtocolHeader(), node, cause);
    for (const auto& datagram : node == Nodes::UNKNOWN ? std::vector<FramedDatagram>() : extractDatagrams(frame))
        recordData(DYMOKIT_FACT_DROPPED, getHeader(datagram.packet.get()), node, cause, peer);
}

void StudyMeter::seeStatus(NodeStatus *status)
{
    DymokitFact fact{};
    fact.node = nodes.find(status);
    if (fact.node == Nodes::UNKNOWN)
        return;
    if (status->getState() == NodeStatus::DOWN)
        record(DYMOKIT_FACT_NODE_DOWN, fact);
    if (scene && (status->getState() == NodeStatus::DOWN || status->getState() == NodeStatus::UP))
        scene->note(fact.node, status->getState() == NodeStatus::UP ? "start" : "stop");
}

void StudyMeter::receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details)
{
    const auto& ours = Signals::get();
    if (signal == packetDroppedSignal) {
        // Most are frames for other nodes.
        auto drop = dynamic_cast<PacketDropDetails *>(details);
        if (auto packet = drop && drop->getReason() != NOT_ADDRESSED_TO_US ? dynamic_cast<Packet *>(object) : nullptr)
            seeDropped(source, packet, drop->getReason());
    }
    else if (signal == packetSentToLowerSignal) {
        // The parts of some MACs pass a frame to each other under the same signal.
        if (auto frame = source->isName("mac") ? dynamic_cast<Packet *>(object) : nullptr;
            frame && readHeader(frame).type == DYMOKIT_MAC_DATA)
            record(DYMOKIT_FACT_FRAME);
    }
    else if (signal == packetSentToUpperSignal) {
        auto packet = dynamic_cast<Packet *>(object);
        auto network = packet ? packet->findTag<NetworkProtocolInd>() : nullptr;
        // Each socket that gets a copy has a signal of its own.
        if (!network || lastDelivery == getSimulation()->getEventNumber())
            return;
        lastDelivery = getSimulation()->getEventNumber();
        if (source->isName("udp"))
            recordData(DYMOKIT_FACT_DELIVERED, network->getNetworkProtocolHeader(), nodes.find(source));
        else
            seeDelivered(nodes.find(source), network->getNetworkProtocolHeader());
    }
    else if (signal == interfaceCreatedSignal)
        watch(check_and_cast<NetworkInterface *>(object));
    else if (signal == NodeStatus::nodeStatusChangedSignal)
        seeStatus(check_and_cast<NodeStatus *>(object));
    else if (signal == PRE_MODEL_CHANGE) {
        auto deletion = dynamic_cast<cPreModuleDeleteNotification *>(object);
        DymokitFact fact{};
        fact.node = nodes.find(source);
        if (!deletion || deletion->module != nodes.all[fact.node].module ||
            getSimulation()->getSimulationStage() == CTX_CLEANUP)
            return;
        part(fact.node);
        record(DYMOKIT_FACT_NODE_DOWN, fact);
        if (scene)
            scene->note(fact.node, "stop");
        nodes.all[fact.node] = {};
    }
    else {
        uint32_t cause = std::find(ours.dropped.begin(), ours.dropped.end(), signal) - ours.dropped.begin();
        recordData(signal == ours.packetHeld ? DYMOKIT_FACT_HELD : DYMOKIT_FACT_DROPPED,
                   getHeader(check_and_cast<Packet *>(object)), nodes.find(source), cause);
    }
}

void StudyMeter::receiveSignal(cComponent *, simsignal_t, const SimTime& took, cObject *)
{
    DymokitFact fact{};
    fact.took = toNanoseconds(took);
    record(DYMOKIT_FACT_DISCOVERY_SUCCEEDED, fact);
}

void StudyMeter::record(uint32_t type, DymokitFact fact)
{
    if (isWarmingUp())
        return;
    meter.record(now(), type, fact);
    if (drawing)
        drawing->see(type, fact);
}

void StudyMeter::recordData(uint32_t type, const Ptr<const Chunk>& header, uint32_t node, uint32_t detail,
                            uint32_t from)
{
    if (auto mark = Traffic::findMark(header))
        record(type, {type, detail, node, from, mark->getFlow(), mark->getNumber(), mark->getLength(), 0});
}

void StudyMeter::refreshDisplay() const
{
    if (drawing)
        drawing->refresh();
}

void StudyMeter::finish()
{
    energy.report(meter);
    for (uint32_t node = 0; node < nodes.all.size(); node++)
        if (nodes.all[node].module)
            part(node);
    for (uint32_t flow = 0; flow < traffic.getFlows().size(); flow++)
        if (uint32_t sink = nodes.find(L3AddressResolver().findHostWithAddress(traffic.getFlows()[flow].to));
            sink != Nodes::UNKNOWN)
            meter.addSink(flow, sink);
    opp_string_map details;
    details["details"] = meter.details(now());
    getEnvir()->recordScalar(this, "dymokit:details", 1, &details);
    auto metrics = meter.metrics(now());
    for (const auto& [name, value] : metrics)
        recordScalar(name, value);
    recordScalar("events", getSimulation()->getEventNumber());
    if (!meter.way().empty())
        recordScalar(("route " + meter.way()).c_str(), 1);
    if (*par("journalFile").stringValue())
        meter.saveJournal(par("journalFile"));
    if (scene)
        scene->finish(traffic);
    if (par("reportNodes"))
        printNodes();
    std::cout << "first flow: " << meter.way() << "\n";
    for (const auto& [name, value] : metrics)
        if (!strcmp(name, "sent") || !strcmp(name, "delivered") || !strcmp(name, "delay_mean_ms"))
            std::cout << name << " " << value << "\n";
    std::cout << endl;
}

void StudyMeter::printNodes() const
{
    for (uint32_t index = 0; index < nodes.all.size(); index++) {
        cModule *node = nodes.all[index].module;
        auto mobility = node ? dynamic_cast<IMobility *>(node->getSubmodule("mobility")) : nullptr;
        Coord position = mobility ? mobility->getCurrentPosition() : Coord::ZERO;
        auto routers = node ? findRouters(node) : std::vector<Dymokit *>();
        std::cout << opp_stringf("node %u is at %.3f %.3f\n", index, position.x, position.y)
                  << (routers.empty() ? "" : routers[0]->getRouteTable()) << "\n";
    }
}

} // namespace dymokit
