// SPDX-License-Identifier: MIT OR Apache-2.0
#include "MacFrame.h"

#include "inet/linklayer/common/MacAddressTag_m.h"
#include "inet/linklayer/ieee80211/mac/Ieee80211Frame_m.h"
#ifdef INET_WITH_ACKINGMAC
#include "inet/linklayer/acking/AckingMacHeader_m.h"
#endif
#ifdef INET_WITH_BMAC
#include "inet/linklayer/bmac/BMacHeader_m.h"
#endif
#ifdef INET_WITH_CSMACAMAC
#include "inet/linklayer/csmaca/CsmaCaMacHeader_m.h"
#endif
#ifdef INET_WITH_IEEE802154
#include "inet/linklayer/ieee802154/Ieee802154MacHeader_m.h"
#endif

namespace dymokit {

namespace {

void read80211(DymokitFrame& frame, const ieee80211::Ieee80211MacHeader& header)
{
    using namespace ieee80211;
    frame.to = toLinkAddress(header.getReceiverAddress());
    frame.retry = header.getRetry();
    if (auto twoAddresses = dynamic_cast<const Ieee80211TwoAddressHeader *>(&header))
        frame.from = toLinkAddress(twoAddresses->getTransmitterAddress());
    if (auto data = dynamic_cast<const Ieee80211DataHeader *>(&header)) {
        frame.type = DYMOKIT_MAC_DATA;
        frame.later_fragment = data->getFragmentNumber() > 0;
    }
    else if (header.getType() == ST_ACK || header.getType() == ST_BLOCKACK)
        frame.type = DYMOKIT_MAC_ACK;
    else if (header.getType() == ST_RTS || header.getType() == ST_BLOCKACK_REQ)
        frame.type = DYMOKIT_MAC_CALL;
    frame.of_block_ack = header.getType() == ST_BLOCKACK || header.getType() == ST_BLOCKACK_REQ;
}

} // namespace

DymokitFrame readHeader(const Packet *packet, int interfaceId)
{
    DymokitFrame frame{};
    frame.type = DYMOKIT_MAC_OTHER;
    frame.interface_id = interfaceId;
    auto chunk = packet->peekAtFront(b(-1), Chunk::PF_ALLOW_ALL);
    if (auto header = dynamic_cast<const ieee80211::Ieee80211MacHeader *>(chunk.get())) {
        read80211(frame, *header);
        return frame;
    }
    if (auto request = packet->findTag<MacAddressReq>())
        frame.to = toLinkAddress(request->getDestAddress());
    // These MACs send a copy of the frame that they hold, so the header's id stands for the frame's bytes.
    [[maybe_unused]] auto set = [&](bool isAck, const MacAddress& from, const MacAddress& to) {
        frame.type = isAck ? DYMOKIT_MAC_ACK : DYMOKIT_MAC_DATA;
        frame.from = toLinkAddress(from), frame.to = toLinkAddress(to), frame.number = chunk->getChunkId() + 1;
    };
#ifdef INET_WITH_ACKINGMAC
    if (auto header = dynamic_cast<const AckingMacHeader *>(chunk.get()))
        set(false, header->getSrc(), header->getDest());
#endif
#ifdef INET_WITH_BMAC
    if (auto header = dynamic_cast<const BMacHeaderBase *>(chunk.get()); header && header->getType() != BMAC_PREAMBLE)
        set(header->getType() == BMAC_ACK, header->getSrcAddr(), header->getDestAddr());
#endif
#ifdef INET_WITH_CSMACAMAC
    if (auto header = dynamic_cast<const CsmaCaMacHeader *>(chunk.get()))
        set(header->getType() == CSMA_ACK, header->getTransmitterAddress(), header->getReceiverAddress());
#endif
#ifdef INET_WITH_IEEE802154
    if (auto header = dynamic_cast<const Ieee802154MacHeader *>(chunk.get()))
        set(header->getNetworkProtocol() < 0, header->getSrcAddr(), header->getDestAddr());
#endif
    return frame;
}

} // namespace dymokit
