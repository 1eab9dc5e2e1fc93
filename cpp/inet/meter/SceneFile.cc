// SPDX-License-Identifier: MIT OR Apache-2.0
#include "SceneFile.h"

#include "../Macs.h"
#include "inet/mobility/contract/IMobility.h"
#include "inet/networklayer/contract/IL3AddressType.h"
#ifdef INET_WITH_IPv6
#include "inet/networklayer/ipv6/Ipv6InterfaceData.h"
#endif

namespace dymokit {

namespace {

const double LEAST_INTERVAL = 0.09;

std::vector<L3Address> getAddresses(NetworkInterface *networkInterface)
{
    std::vector<L3Address> addresses = {networkInterface->getIpv4Address(), networkInterface->getModuleIdAddress(),
                                        networkInterface->getModulePathAddress()};
#ifdef INET_WITH_IPv6
    if (auto data = networkInterface->findProtocolData<Ipv6InterfaceData>())
        for (int i = 0; i < data->getNumAddresses(); i++)
            addresses.push_back(data->getAddress(i));
#endif
    return addresses;
}

} // namespace

SceneFile::SceneFile(const char *path, cModule *network, const Nodes& nodes) : file(path), nodes(nodes)
{
    file.precision(10);
    network->subscribe(IMobility::mobilityStateChangedSignal, this);
}

void SceneFile::add(uint32_t node)
{
    cModule *module = nodes.all[node].module;
    auto status = module->getSubmodule("status");
    if (!status || strcasecmp(status->par("initialStatus"), "down") != 0)
        note(node, "start");
    // Its mobility module has announced its first position before the node had a number.
    if (auto mobility = module->getSubmodule("mobility"); mobility && written.count(mobility->getId()))
        writePlace(node, mobility);
}

void SceneFile::addRadio(uint32_t node, size_t index, const std::string& technology)
{
    file << "radio " << node << " " << index << " " << technology << "\n";
}

void SceneFile::note(uint32_t node, const char *act)
{
    file << act << " " << node << " " << simTime().dbl() << "\n";
}

// To ask a mobility module at any other time would move it on, and so could change the run.
void SceneFile::receiveSignal(cComponent *source, simsignal_t, cObject *, cObject *)
{
    auto [last, isFirst] = written.emplace(source->getId(), simTime());
    if (!isFirst && (simTime() - last->second).dbl() < LEAST_INTERVAL)
        return;
    last->second = simTime();
    if (uint32_t node = nodes.find(source); node != Nodes::UNKNOWN)
        writePlace(node, source);
}

void SceneFile::writePlace(uint32_t node, cComponent *mobility)
{
    const Coord& place = check_and_cast<IMobility *>(mobility)->getCurrentPosition();
    file << "at " << node << " " << simTime().dbl() << " " << place.x << " " << place.y << " " << place.z << "\n";
}

void SceneFile::describe(uint32_t node)
{
    double range = 0;
    for (auto networkInterface : nodes.all[node].interfaces) {
        range = std::max(range, getRange(networkInterface));
        for (const auto& address :
             networkInterface->isLoopback() ? std::vector<L3Address>() : getAddresses(networkInterface))
            owners[address] = node;
    }
    cModule *module = nodes.all[node].module;
    file << "node " << node << " " << range << " " << opp_substringafter(module->getFullPath(), ".") << "\n";
}

void SceneFile::finish(const Traffic& traffic)
{
    for (const auto& [address, node] : owners)
        if (!address.isUnspecified() && (address.getType() == L3Address::IPv4 || address.getType() == L3Address::IPv6))
            file << "address " << node << " " << address << "\n";
    for (const auto& flow : traffic.getFlows())
        file << "flow " << flow.from << " " << (owners.count(flow.to) ? owners[flow.to] : Nodes::UNKNOWN) << "\n";
    if (!file.flush())
        throw cRuntimeError("Cannot write the file of the nodes' places");
}

} // namespace dymokit
