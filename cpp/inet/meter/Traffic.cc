// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Traffic.h"

#include "../ControlPayload.h"
#include "../NetworkLayer.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/packet/chunk/SequenceChunk.h"
#include "inet/networklayer/common/EchoPacket_m.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/networklayer/ipv4/IcmpHeader_m.h"
#ifdef INET_WITH_IPv6
#include "inet/networklayer/icmpv6/Icmpv6Header_m.h"
#endif
#ifdef INET_WITH_TCP_COMMON
#include "inet/transportlayer/tcp_common/TcpHeader.h"
#endif

namespace dymokit {

namespace {

struct Echo {
    bool isAnswer;
    int identifier, number;
};

template <typename Message>
std::optional<Echo> readEcho(const Chunk *chunk, bool isAnswer)
{
    auto message = dynamic_cast<const Message *>(chunk);
    return message ? std::optional(Echo{isAnswer, message->getIdentifier(), message->getSeqNumber()}) : std::nullopt;
}

std::optional<Echo> readEcho(const Chunk *chunk)
{
    auto generic = dynamic_cast<const EchoPacket *>(chunk);
    for (const auto& echo : {readEcho<IcmpEchoRequest>(chunk, false), readEcho<IcmpEchoReply>(chunk, true),
#ifdef INET_WITH_IPv6
                             readEcho<Icmpv6EchoRequestMsg>(chunk, false), readEcho<Icmpv6EchoReplyMsg>(chunk, true),
#endif
                             readEcho<EchoPacket>(chunk, generic && generic->getType() == ECHO_PROTOCOL_REPLY)})
        if (echo)
            return echo;
    return std::nullopt;
}

} // namespace

void Traffic::plan(uint32_t from, const L3Address& to, uint32_t size, bool tcp, simtime_t span)
{
    meter.addFlow(tcp ? DYMOKIT_FLOW_TCP : DYMOKIT_FLOW_UDP, size, toNanoseconds(span));
    flows.push_back({from, to});
    planned++;
}

bool Traffic::isControl(const Datagram& datagram) const
{
    // INET's Dymo, Gpsr and Dsdv use the IP protocol number of MANET.
    auto protocol = datagram.header->getProtocol();
    return protocol == &Protocol::manet || protocol == &Protocol::ospf || routingPorts.count(datagram.getUdpPort());
}

uint32_t Traffic::getControlType(const Datagram& datagram)
{
    uint32_t type = DYMOKIT_MESSAGE_OTHER;
    auto parts = dynamicPtrCast<const SequenceChunk>(datagram.packet->peekAll(Chunk::PF_ALLOW_ALL));
    auto payload = parts ? parts->getChunks().back() : Ptr<const Chunk>(datagram.header);
    if (auto ours = dynamic_cast<const ControlPayload *>(payload.get())) {
        check(dymokit_message_type(datagram.getUdpPort(),
                                   NetworkLayer::toCore(datagram.header->getSourceAddress()).length == 16,
                                   ours->getBytes().data(), ours->getBytes().size(), &type));
        return type;
    }
    // By name, so that dymokit links whether or not INET was built with them.
    static const std::map<std::string, uint32_t> types = {{"Rreq", DYMOKIT_MESSAGE_RREQ},
                                                          {"Rrep", DYMOKIT_MESSAGE_RREP},
                                                          {"Rerr", DYMOKIT_MESSAGE_RERR},
                                                          {"GpsrBeacon", DYMOKIT_MESSAGE_HELLO}};
    if (auto named = types.find(opp_substringafterlast(payload->getClassName(), "::")); named != types.end())
        type = named->second;
    bool isHello = type == DYMOKIT_MESSAGE_RREP && datagram.header->getDestinationAddress().isBroadcast();
    return isHello ? uint32_t(DYMOKIT_MESSAGE_HELLO) : type;
}

Ptr<const MeterTag> Traffic::mark(uint32_t node, Packet *packet)
{
    auto described = describe(node, Datagram(packet));
    if (!described)
        return nullptr;
    const Protocol& protocol = *packet->getTag<NetworkProtocolInd>()->getProtocol();
    auto header = removeNetworkProtocolHeader(packet, protocol);
    // On its first byte, as a routing protocol may change the header's length.
    auto tag = header->addTag<MeterTag>(b(0), B(1));
    *tag = *described;
    insertNetworkProtocolHeader(packet, protocol, header);
    return tag;
}

std::optional<MeterTag> Traffic::describe(uint32_t node, const Datagram& datagram)
{
    if (!datagram.transport)
        return describePing(node, datagram);
    int from = datagram.transport->getSourcePort(), to = datagram.transport->getDestinationPort();
    B payload =
        datagram.packet->getDataLength() - datagram.header->getChunkLength() - datagram.transport->getChunkLength();
    auto address = datagram.header->getDestinationAddress();
#ifdef INET_WITH_TCP_COMMON
    if (auto segment = dynamic_cast<const tcp::TcpHeader *>(datagram.transport.get())) {
        Key key{DYMOKIT_FLOW_TCP, node, from, address, to};
        // A new connection between the same ports is a new stream.
        if (segment->getSynBit())
            found.erase(key);
        if (payload == B(0))
            return std::nullopt;
        auto tag = next(key, payload);
        tag.setNumber(segment->getSequenceNo());
        return tag;
    }
#endif
    if (!isOfApplication(datagram))
        return std::nullopt;
    return next({DYMOKIT_FLOW_UDP, node, from, address, to}, payload);
}

std::optional<MeterTag> Traffic::describePing(uint32_t node, const Datagram& datagram)
{
    auto start = datagram.header->getChunkLength();
    auto message = datagram.packet->peekDataAt(start, b(-1), Chunk::PF_ALLOW_ALL);
    auto echo = readEcho(message.get());
    if (!echo)
        return std::nullopt;
    std::pair<int, int> id{echo->identifier, echo->number};
    if (!echo->isAnswer) {
        B payload = datagram.packet->getDataLength() - start - message->getChunkLength();
        pings[id] =
            next({DYMOKIT_FLOW_PING, node, echo->identifier, datagram.header->getDestinationAddress(), 0}, payload);
    }
    auto request = pings.find(id);
    if (request == pings.end())
        return std::nullopt;
    MeterTag tag = request->second;
    tag.setIsAnswer(echo->isAnswer);
    return tag;
}

MeterTag Traffic::next(const Key& key, B payload)
{
    const auto& [transport, node, fromPort, to, toPort] = key;
    size_t flow = toPort - int(DYMOKIT_FIRST_FLOW_PORT);
    if (flow >= planned || flows[flow].from != node) {
        auto [known, isNew] = found.emplace(key, flows.size());
        if (isNew) {
            meter.addFlow(transport);
            flows.push_back({node, to});
        }
        flow = known->second;
    }
    MeterTag tag;
    tag.setFlow(flow);
    tag.setTransport(transport);
    tag.setNumber(flows[flow].count++);
    tag.setLength(payload.get());
    return tag;
}

} // namespace dymokit
