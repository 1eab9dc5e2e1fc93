// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DATAGRAM_H
#define DYMOKIT_DATAGRAM_H

#include "ns3/ipv4-address.h"
#include "ns3/ipv6-address.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

#include "../../include/dymokit.hpp"

namespace ns3
{

DymokitTime DymokitNow();
DymokitAddress ToDymokit(Ipv4Address address);
DymokitAddress ToDymokit(Ipv6Address address);
/// An Ipv4Address, an Ipv6Address, or an invalid Address for none.
Address FromDymokit(const DymokitAddress& address);

/// The first fields of an IP datagram of either family, read without copying the packet.
struct DymokitDatagram
{
    /// What 802.11 puts between its header and the datagram.
    static constexpr uint32_t LLC_SIZE = 8;

    /// The IP header begins at `offset`. If none does, the addresses stay empty.
    static DymokitDatagram Read(Ptr<const Packet> packet, uint32_t offset = 0);
    /// The transport header begins the packet.
    static DymokitDatagram ReadTransport(Ptr<const Packet> packet, uint8_t protocol);

    /// Its destination port if it is UDP, and otherwise 0.
    uint16_t GetUdpPort() const;
    bool IsUdpTo(uint16_t port) const;
    bool IsTcp() const;
    uint32_t GetFlow() const;
    std::vector<uint8_t> GetPayload(Ptr<const Packet> packet) const;

    DymokitAddress source{};
    DymokitAddress destination{};
    uint8_t protocol{0};
    /// Both are 0 unless it is UDP or TCP, and no fragment.
    uint16_t sourcePort{0};
    uint16_t destinationPort{0};
    /// TCP's sequence number, or the first four bytes of a UDP payload.
    uint32_t number{0};
    uint32_t payloadOffset{0};
    uint32_t payloadSize{0};

  private:
    void ReadPorts(Ptr<const Packet> packet, uint32_t offset, uint32_t end);
};

} // namespace ns3

#endif
