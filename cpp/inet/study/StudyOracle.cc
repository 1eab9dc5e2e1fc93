// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../meter/Tap.h"
#include "Fleet.h"
#include "inet/common/Simsignals.h"
#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"

namespace dymokit {

/// See StudyOracle.ned.
class StudyOracle : public cSimpleModule
{
  protected:
    int numInitStages() const override { return NUM_INIT_STAGES; }
    void initialize(int stage) override;

  private:
    struct Node {
        cModule *module;
        IMobility *mobility;
        /// By the index of their medium.
        std::map<size_t, NetworkInterface *> radios;
    };

    INetfilter::IHook::Result route(size_t from, Packet *packet);

    std::vector<Node> nodes;
    Channels channels;
    std::vector<std::unique_ptr<Tap>> taps;
};

Define_Module(StudyOracle);

void StudyOracle::initialize(int stage)
{
    if (stage != INITSTAGE_LAST)
        return;
    std::vector<DymokitBudget> budgets;
    for (int i = 0; i < getParentModule()->getSubmoduleVectorSize("medium"); i++)
        budgets.push_back(getBudget(getParentModule()->getSubmodule("medium", i)));
    for (auto module : getNodes(this)) {
        Node node{module, check_and_cast<IMobility *>(module->getSubmodule("mobility")), {}};
        for (auto networkInterface : getRadios(module)) {
            size_t medium = getMedium(networkInterface);
            node.radios[medium] = networkInterface;
            if (budgets[medium].propagation == DYMOKIT_PROPAGATION_DISK)
                budgets[medium].range = getRange(networkInterface);
        }
        taps.push_back(std::make_unique<Tap>(
            module->getModuleByPath(".ipv4.ip"), 0, [this, index = nodes.size()](auto hook, Packet *packet) {
                return hook == INetfilter::IHook::LOCALOUT || hook == INetfilter::IHook::PREROUTING
                           ? route(index, packet)
                           : INetfilter::IHook::ACCEPT;
            }));
        nodes.push_back(node);
    }
    for (const auto& budget : budgets)
        channels.add(budget);
}

INetfilter::IHook::Result StudyOracle::route(size_t from, Packet *packet)
{
    size_t to = dymokit_study_node(Datagram(packet).header->getDestinationAddress().toIpv4().getInt());
    if (to == from)
        return INetfilter::IHook::ACCEPT;
    std::vector<DymokitStation> stations;
    for (const auto& node : nodes) {
        const Coord& position = node.mobility->getCurrentPosition();
        stations.push_back({{position.x, position.y, position.z}, 0});
        for (const auto& [medium, radio] : node.radios)
            stations.back().radios |= uint32_t(radio->isUp()) << medium;
    }
    // With no path, and no route in its table, Ipv4 drops the packet and says so.
    if (auto hop = channels.askOracle(stations, from, to); hop.found) {
        packet->addTagIfAbsent<InterfaceReq>()->setInterfaceId(nodes[from].radios[hop.technology]->getInterfaceId());
        packet->addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(
            nodes[hop.node].radios[hop.technology]->getIpv4Address());
    }
    return INetfilter::IHook::ACCEPT;
}

} // namespace dymokit
