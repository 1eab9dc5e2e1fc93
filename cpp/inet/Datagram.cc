// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Datagram.h"

#include "inet/common/ProtocolTag_m.h"
#include "inet/common/packet/chunk/SequenceChunk.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#include "inet/networklayer/common/L3Tools.h"
#include "inet/networklayer/ipv4/Ipv4Header_m.h"
#include "inet/transportlayer/udp/UdpHeader_m.h"
#ifdef INET_WITH_TCP_COMMON
#include "inet/transportlayer/tcp_common/TcpHeader.h"
#endif
#ifdef INET_WITH_IPv6
#include "inet/networklayer/icmpv6/Icmpv6Header_m.h"
#include "inet/networklayer/ipv6/Ipv6Header.h"
#endif
#ifdef INET_WITH_NEXTHOP
#include "inet/networklayer/nexthop/NextHopForwardingHeader_m.h"
#endif

namespace dymokit {

namespace {

const B LONGEST_TRANSPORT_HEADER = B(60);

/// What the network headers have in common and their base class lacks.
struct HeaderFields {
    const Protocol *protocol = nullptr;
    int hopLimit = 0;
    b totalLength = b(0);
};

HeaderFields readFields(const Chunk *chunk)
{
    if (auto header = dynamic_cast<const Ipv4Header *>(chunk))
        return {&Protocol::ipv4, header->getTimeToLive(), header->getTotalLengthField()};
#ifdef INET_WITH_IPv6
    if (auto header = dynamic_cast<const Ipv6Header *>(chunk))
        return {&Protocol::ipv6, header->getHopLimit(), header->getChunkLength() + header->getPayloadLength()};
#endif
#ifdef INET_WITH_NEXTHOP
    if (auto header = dynamic_cast<const NextHopForwardingHeader *>(chunk))
        return {&Protocol::nextHopForwarding, header->getHopLimit(),
                header->getChunkLength() + header->getPayloadLengthField()};
#endif
    return {};
}

} // namespace

Datagram::Datagram(Packet *packet) : packet(packet), header(getNetworkProtocolHeader(packet))
{
    if (header->isFragment())
        return;
    auto protocol = header->getProtocol();
    // A MAC's fragment may end anywhere, even within the transport header.
    if (packet->getDataLength() < header->getChunkLength() + LONGEST_TRANSPORT_HEADER &&
        packet->getDataLength() < readFields(header.get()).totalLength)
        return;
    int flags = Chunk::PF_ALLOW_NULLPTR | Chunk::PF_ALLOW_INCORRECT;
    if (protocol == &Protocol::udp)
        transport = packet->peekDataAt<UdpHeader>(header->getChunkLength(), b(-1), flags);
#ifdef INET_WITH_TCP_COMMON
    else if (protocol == &Protocol::tcp)
        transport = packet->peekDataAt<tcp::TcpHeader>(header->getChunkLength(), b(-1), flags);
#endif
}

uint16_t Datagram::getUdpPort() const
{
    return transport && header->getProtocol() == &Protocol::udp ? transport->getDestinationPort() : 0;
}

int Datagram::getHopLimit() const
{
    return readFields(header.get()).hopLimit;
}

uint64_t Datagram::getIdentity() const
{
    auto ipv4 = dynamic_cast<const Ipv4Header *>(header.get());
    return ipv4 ? identifyIpv4(ipv4->getIdentification(), ipv4->getProtocolId(), ipv4->getFragmentOffset()) : 0;
}

Ptr<const Chunk> Datagram::peekPayload() const
{
    auto offset = header->getChunkLength() + UDP_HEADER_LENGTH;
    return packet->peekDataAt(offset, packet->getDataLength() - offset,
                              Chunk::PF_ALLOW_EMPTY | Chunk::PF_ALLOW_INCORRECT);
}

std::vector<uint8_t> Datagram::getPayloadBytes() const
{
    auto payload = peekPayload();
    if (auto bytes = dynamicPtrCast<const BytesChunk>(payload))
        return bytes->getBytes();
    MemoryOutputStream stream;
    if (!payload->isEmpty())
        Chunk::serialize(stream, payload);
    return stream.getData();
}

Ptr<const Chunk> Datagram::peekIcmpv6() const
{
#ifdef INET_WITH_IPv6
    if (header->getProtocol() == &Protocol::icmpv6 && !header->isFragment())
        return packet->peekDataAt<Icmpv6Header>(header->getChunkLength());
#endif
    return nullptr;
}

void findDatagrams(const Packet *frame, const std::function<void(const DatagramPlace&)>& visit)
{
    auto sequence = dynamicPtrCast<const SequenceChunk>(frame->peekAll(Chunk::PF_ALLOW_ALL));
    if (!sequence)
        return;
    b end = sequence->getChunkLength();
    if (auto trailer = dynamic_cast<const ieee80211::Ieee80211MacTrailer *>(sequence->getChunks().back().get()))
        end -= trailer->getChunkLength();
    // A header before `next` is inside a datagram, as in an ICMP error or a tunnel.
    b offset(0), next(0);
    for (auto chunk = sequence->getChunks().begin(); chunk != sequence->getChunks().end(); ++chunk) {
        auto fields = offset < next ? HeaderFields() : readFields(chunk->get());
        if (fields.protocol) {
            next = offset + fields.totalLength;
            visit({fields.protocol, chunk, sequence->getChunks().end(), offset, std::min(next, end) - offset,
                   next <= end});
        }
        offset += (*chunk)->getChunkLength();
    }
}

std::vector<FramedDatagram> extractDatagrams(const Packet *frame)
{
    std::vector<FramedDatagram> found;
    findDatagrams(frame, [&](const DatagramPlace& place) {
        auto datagram =
            std::make_unique<Packet>(frame->getName(), frame->peekAt(place.offset, place.length, Chunk::PF_ALLOW_ALL));
        datagram->addTag<PacketProtocolTag>()->setProtocol(place.protocol);
        auto indication = datagram->addTag<NetworkProtocolInd>();
        indication->setProtocol(place.protocol);
        indication->setNetworkProtocolHeader(*place.header);
        found.push_back({std::move(datagram), place.whole});
    });
    return found;
}

std::unique_ptr<Packet> extractDatagram(const Packet *frame)
{
    auto found = extractDatagrams(frame);
    return found.empty() || !found[0].whole ? nullptr : std::move(found[0].packet);
}

} // namespace dymokit
