// Reading datagrams and the frames that carry them.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DATAGRAM_H
#define DYMOKIT_DATAGRAM_H

#include "DymokitDefs.h"
#include "inet/common/packet/Packet.h"
#include "inet/networklayer/contract/NetworkHeaderBase_m.h"
#include "inet/transportlayer/contract/TransportHeaderBase_m.h"

#include <functional>

namespace dymokit {

/// A view of a packet that begins with its network header.
struct Datagram {
    explicit Datagram(Packet *packet);

    /// Its destination port if it is UDP, and otherwise 0.
    uint16_t getUdpPort() const;
    bool isUdpTo(int port) const { return getUdpPort() == port; }
    int getHopLimit() const;
    /// The `identity` of dymokit_router_arrived.
    uint64_t getIdentity() const;
    /// What follows the UDP header.
    Ptr<const Chunk> peekPayload() const;
    std::vector<uint8_t> getPayloadBytes() const;
    /// Null unless it is ICMPv6, and no fragment.
    Ptr<const Chunk> peekIcmpv6() const;

    Packet *packet;
    Ptr<const NetworkHeaderBase> header;
    /// Null unless it is UDP or TCP, and no fragment.
    Ptr<const TransportHeaderBase> transport;
};

/// Where in a frame a datagram lies.
struct DatagramPlace {
    const Protocol *protocol;
    /// The frame's chunks from its network header on.
    std::deque<Ptr<const Chunk>>::const_iterator header, end;
    b offset, length;
    bool whole;
};

/// Visits each datagram that begins in a frame of any link layer. An A-MSDU holds several.
void findDatagrams(const Packet *frame, const std::function<void(const DatagramPlace&)>& visit);

/// A copy of a datagram that a frame holds.
struct FramedDatagram {
    std::unique_ptr<Packet> packet;
    /// False if the frame is a fragment that holds only its beginning.
    bool whole;
};

/// Copies of them all.
std::vector<FramedDatagram> extractDatagrams(const Packet *frame);
/// The first of them, or null if there is none or it is not whole.
std::unique_ptr<Packet> extractDatagram(const Packet *frame);

} // namespace dymokit

#endif
