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
DymokitLinkAddress ToLinkAddress(const Address& mac);

/// An IP datagram of either family, as the core reads it from a copy of a packet's bytes.
struct DymokitParsed : DymokitDatagram
{
    /// What 802.11 puts between its header and the datagram.
    static constexpr uint32_t LLC_SIZE = 8;

    /// The IP header begins at `offset`, or the header of the `transport` protocol if that is not
    /// 0.
    explicit DymokitParsed(Ptr<const Packet> packet, uint32_t offset = 0, uint8_t transport = 0);

    /// For a packet without its IP header. It may be null.
    static DymokitDatagram ReadTransport(Ptr<const Packet> packet, uint8_t protocol)
    {
        return packet && protocol ? DymokitParsed(packet, 0, protocol).WithoutPayload()
                                  : DymokitDatagram{};
    }

    /// What stays valid when this object is gone. It keeps the payload's length.
    DymokitDatagram WithoutPayload() const
    {
        DymokitDatagram datagram = *this;
        datagram.payload = nullptr;
        return datagram;
    }

  private:
    std::unique_ptr<uint8_t[]> m_bytes;
};

} // namespace ns3

#endif
