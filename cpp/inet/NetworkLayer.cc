// SPDX-License-Identifier: MIT OR Apache-2.0
#include "NetworkLayer.h"

#include "inet/linklayer/common/InterfaceTag_m.h"
#include "inet/networklayer/common/IpProtocolId_m.h"
#include "inet/networklayer/common/NextHopAddressTag_m.h"
#include "inet/networklayer/contract/IL3AddressType.h"
#include "inet/networklayer/ipv4/IIpv4RoutingTable.h"
#include "inet/networklayer/ipv4/Ipv4InterfaceData.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"
#ifdef INET_WITH_IPv6
#include "inet/networklayer/icmpv6/Ipv6NdMessage_m.h"
#include "inet/networklayer/ipv6/Ipv6InterfaceData.h"
#include "inet/networklayer/ipv6/Ipv6RoutingTable.h"
#endif
#ifdef INET_WITH_NEXTHOP
#include "inet/networklayer/nexthop/NextHopInterfaceData.h"
#include "inet/networklayer/nexthop/NextHopRoutingTable.h"
#endif

namespace dymokit {

namespace {

const uint32_t MODULE_BASE = 0x0a000000;
const uint32_t MAC_BASE = 0xfd000000;

DymokitAddress fromWords(std::initializer_list<uint32_t> words)
{
    DymokitAddress address{};
    for (uint32_t word : words)
        for (int shift = 24; shift >= 0; shift -= 8)
            address.bytes[address.length++] = word >> shift;
    return address;
}

} // namespace

NetworkLayer::NetworkLayer(cModule *protocolModule, IRoutingTable *routingTable, IInterfaceTable *interfaceTable)
    : protocolModule(protocolModule), routingTable(routingTable)
{
    if (dynamic_cast<IIpv4RoutingTable *>(routingTable))
        std::tie(protocol, addressType) = std::make_pair(&Protocol::ipv4, L3Address::IPv4);
#ifdef INET_WITH_IPv6
    if (dynamic_cast<Ipv6RoutingTable *>(routingTable))
        std::tie(protocol, addressType) = std::make_pair(&Protocol::ipv6, L3Address::IPv6);
#endif
#ifdef INET_WITH_NEXTHOP
    if (dynamic_cast<NextHopRoutingTable *>(routingTable)) {
        protocol = &Protocol::nextHopForwarding;
        for (int i = 0; i < interfaceTable->getNumInterfaces(); i++)
            for (const auto& address : getAddresses(interfaceTable->getInterface(i)))
                addressType = address.getType();
    }
#endif
    if (!protocol)
        throw cRuntimeError("routingTableModule must be the table of Ipv4, Ipv6 or NextHopForwarding");
}

DymokitAddress NetworkLayer::toCore(const L3Address& address)
{
    if (address.isUnspecified())
        return {};
    switch (address.getType()) {
        case L3Address::IPv4:
            return fromWords({address.toIpv4().getInt()});
        case L3Address::IPv6: {
            auto ipv6 = address.toIpv6();
            return fromWords({ipv6.words()[0], ipv6.words()[1], ipv6.words()[2], ipv6.words()[3]});
        }
        case L3Address::MAC:
            return fromWords(
                {MAC_BASE, 0, uint32_t(address.toMac().getInt() >> 32), uint32_t(address.toMac().getInt())});
        case L3Address::MODULEID:
            return fromWords({MODULE_BASE + address.toModuleId().getId()});
        default:
            return fromWords({MODULE_BASE + address.toModulePath().getId()});
    }
}

L3Address NetworkLayer::fromCore(const DymokitAddress& address) const
{
    uint32_t words[4] = {};
    for (int i = 0; i < address.length; i++)
        words[i / 4] = words[i / 4] << 8 | address.bytes[i];
    switch (addressType) {
        case L3Address::IPv4:
            return Ipv4Address(words[0]);
        case L3Address::IPv6:
            return Ipv6Address(words[0], words[1], words[2], words[3]);
        case L3Address::MAC:
            return MacAddress(uint64_t(words[2]) << 32 | words[3]);
        case L3Address::MODULEID:
            return ModuleIdAddress(words[0] - MODULE_BASE);
        default:
            return ModulePathAddress(words[0] - MODULE_BASE);
    }
}

// Next-hop addresses have no prefixes that the core could share: every route is to one host.
int NetworkLayer::toCorePrefixLength(int length) const
{
    return protocol != &Protocol::nextHopForwarding || length == 0 ? length : addressType == L3Address::MAC ? 128 : 32;
}

int NetworkLayer::fromCorePrefixLength(int length) const
{
    return protocol != &Protocol::nextHopForwarding ? length : fromCore({}).getAddressType()->getMaxPrefixLength();
}

std::vector<L3Address> NetworkLayer::getAddresses(const NetworkInterface *networkInterface) const
{
    std::vector<L3Address> addresses;
    auto add = [&](const L3Address& address) {
        if (!address.isUnspecified())
            addresses.push_back(address);
    };
    if (auto data = networkInterface->findProtocolData<Ipv4InterfaceData>(); data && protocol == &Protocol::ipv4)
        add(data->getIPAddress());
#ifdef INET_WITH_IPv6
    if (auto data = networkInterface->findProtocolData<Ipv6InterfaceData>(); data && isIpv6()) {
        add(data->getPreferredAddress());
        for (int i = 0; i < data->getNumAddresses(); i++)
            add(data->getAddress(i));
    }
#endif
#ifdef INET_WITH_NEXTHOP
    if (auto data = networkInterface->findProtocolData<NextHopInterfaceData>();
        data && protocol == &Protocol::nextHopForwarding)
        add(data->getAddress());
#endif
    return addresses;
}

int NetworkLayer::getSubnetLength(const NetworkInterface *networkInterface) const
{
    if (protocol == &Protocol::ipv4)
        return networkInterface->getProtocolData<Ipv4InterfaceData>()->getNetmask().getNetmaskLength();
    return isIpv6() ? 64 : 8;
}

L3Address NetworkLayer::getAllNeighbours(bool multicast) const
{
    if (!multicast && protocol == &Protocol::ipv4)
        return Ipv4Address::ALLONES_ADDRESS;
    if (!multicast && isIpv6())
        return Ipv6Address::ALL_NODES_2;
    return fromCore({}).getAddressType()->getLinkLocalManetRoutersMulticastAddress();
}

std::vector<DymokitDatagram> NetworkLayer::readDatagrams(const Packet *frame) const
{
    std::vector<DymokitDatagram> found;
    findDatagrams(frame, [&](const DatagramPlace& place) {
        if (place.protocol != protocol)
            return;
        auto at = [&](int index) { return index < place.end - place.header ? place.header[index].get() : nullptr; };
        auto header = static_cast<const NetworkHeaderBase *>(at(0));
        auto& datagram = found.emplace_back();
        datagram.source = toCore(header->getSourceAddress());
        datagram.destination = toCore(header->getDestinationAddress());
        datagram.whole = place.whole;
        if (auto udp = header->isFragment() ? nullptr : dynamic_cast<const UdpHeader *>(at(1))) {
            datagram.protocol = IP_PROT_UDP;
            datagram.destination_port = udp->getDestinationPort();
            if (auto payload = dynamic_cast<const BytesChunk *>(at(2)))
                datagram.payload = payload->getBytes().data(), datagram.payload_length = payload->getBytes().size();
        }
    });
    return found;
}

bool NetworkLayer::isNeighbourDiscovery([[maybe_unused]] const Datagram& datagram) const
{
#ifdef INET_WITH_IPv6
    return isIpv6() && dynamicPtrCast<const Ipv6NdMessage>(datagram.peekIcmpv6());
#else
    return false;
#endif
}

bool NetworkLayer::staysOnLink(const Datagram& datagram) const
{
    auto destination = datagram.header->getDestinationAddress();
    return isNeighbourDiscovery(datagram) || destination.isUnspecified() || destination.isMulticast() ||
           (isIpv6() ? destination.isLinkLocal() : destination.isBroadcast());
}

// Ipv6 ignores the tags, and sends to the broadcast MAC address when it is given an interface.
void NetworkLayer::steer(const Datagram& datagram, int interfaceId, const L3Address& nextHop) const
{
#ifdef INET_WITH_IPv6
    if (isIpv6())
        return static_cast<Ipv6RoutingTable *>(routingTable)
            ->updateDestCache(datagram.header->getDestinationAddress().toIpv6(), nextHop.toIpv6(), interfaceId,
                              SIMTIME_ZERO);
#endif
    datagram.packet->addTagIfAbsent<InterfaceReq>()->setInterfaceId(interfaceId);
    datagram.packet->addTagIfAbsent<NextHopAddressReq>()->setNextHopAddress(nextHop);
}

void NetworkLayer::requestInterface(Packet *packet, int interfaceId, const L3Address& destination) const
{
    if (!isIpv6() || destination.isMulticast())
        packet->addTag<InterfaceReq>()->setInterfaceId(interfaceId);
}

void NetworkLayer::forgetSteering() const
{
#ifdef INET_WITH_IPv6
    if (isIpv6())
        static_cast<Ipv6RoutingTable *>(routingTable)->purgeDestCache();
#endif
}

// The gate is connected, so sendDirect() refuses it, and the way from above would add a second header.
void NetworkLayer::receiveAgain(std::unique_ptr<Packet> datagram, int interfaceId, cModule *sender) const
{
    datagram->addTag<InterfaceInd>()->setInterfaceId(interfaceId);
    datagram->setSentFrom(sender, -1, simTime());
    datagram->setArrival(protocolModule->getId(), protocolModule->findGate("queueIn"), simTime());
    sender->getSimulation()->insertEvent(datagram.release());
}

} // namespace dymokit
