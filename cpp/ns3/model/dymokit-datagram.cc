// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-datagram.h"

#include <algorithm>
#include <array>

namespace ns3
{

namespace
{

constexpr uint8_t TCP = 6;
constexpr uint8_t UDP = 17;

/// A packet's bytes from an offset on, as far as headers reach. Beyond its end they are 0.
class Front
{
  public:
    Front(Ptr<const Packet> packet, uint32_t offset)
        : m_offset(offset)
    {
        packet->CopyData(m_bytes.data(), m_bytes.size());
    }

    uint32_t Number(uint32_t at, uint32_t size) const
    {
        uint32_t number = 0;
        for (uint32_t i = m_offset + at; i < m_offset + at + size; i++)
        {
            number = number << 8 | (i < m_bytes.size() ? m_bytes[i] : 0);
        }
        return number;
    }

    DymokitAddress AddressAt(uint32_t at, uint8_t length) const
    {
        DymokitAddress address{length, {}};
        for (uint32_t i = 0; i < length; i++)
        {
            address.bytes[i] = Number(at + i, 1);
        }
        return address;
    }

  private:
    std::array<uint8_t, 128> m_bytes{};
    uint32_t m_offset;
};

} // namespace

DymokitTime
DymokitNow()
{
    return Simulator::Now().GetNanoSeconds();
}

DymokitAddress
ToDymokit(Ipv4Address address)
{
    DymokitAddress result{};
    if (address != Ipv4Address() && !address.IsAny())
    {
        result.length = 4;
        address.Serialize(result.bytes);
    }
    return result;
}

DymokitAddress
ToDymokit(Ipv6Address address)
{
    DymokitAddress result{};
    if (!address.IsAny())
    {
        result.length = 16;
        address.Serialize(result.bytes);
    }
    return result;
}

Address
FromDymokit(const DymokitAddress& address)
{
    if (address.length == 0)
    {
        return Address();
    }
    return address.length == 4 ? Address(Ipv4Address::Deserialize(address.bytes))
                               : Address(Ipv6Address::Deserialize(address.bytes));
}

DymokitDatagram
DymokitDatagram::Read(Ptr<const Packet> packet, uint32_t offset)
{
    Front ip(packet, offset);
    DymokitDatagram datagram;
    uint32_t version = ip.Number(0, 1) >> 4;
    if (version == 4)
    {
        datagram.source = ip.AddressAt(12, 4);
        datagram.destination = ip.AddressAt(16, 4);
        bool fragment = ip.Number(6, 2) & 0x3fff;
        datagram.protocol = fragment ? 0 : ip.Number(9, 1);
        datagram.ReadPorts(packet, offset + (ip.Number(0, 1) & 15) * 4, offset + ip.Number(2, 2));
    }
    else if (version == 6)
    {
        datagram.source = ip.AddressAt(8, 16);
        datagram.destination = ip.AddressAt(24, 16);
        datagram.protocol = ip.Number(6, 1);
        datagram.ReadPorts(packet, offset + 40, offset + 40 + ip.Number(4, 2));
    }
    return datagram;
}

DymokitDatagram
DymokitDatagram::ReadTransport(Ptr<const Packet> packet, uint8_t protocol)
{
    DymokitDatagram datagram;
    datagram.protocol = protocol;
    datagram.ReadPorts(packet, 0, packet->GetSize());
    return datagram;
}

void
DymokitDatagram::ReadPorts(Ptr<const Packet> packet, uint32_t offset, uint32_t end)
{
    if (protocol != UDP && protocol != TCP)
    {
        return;
    }
    Front header(packet, offset);
    sourcePort = header.Number(0, 2);
    destinationPort = header.Number(2, 2);
    number = header.Number(IsTcp() ? 4 : 8, 4);
    end = std::min(end, packet->GetSize());
    payloadOffset = std::min(end, offset + (IsTcp() ? (header.Number(12, 1) >> 4) * 4 : 8));
    payloadSize = end - payloadOffset;
}

uint16_t
DymokitDatagram::GetUdpPort() const
{
    return protocol == UDP ? destinationPort : 0;
}

bool
DymokitDatagram::IsUdpTo(uint16_t port) const
{
    return GetUdpPort() == port;
}

bool
DymokitDatagram::IsTcp() const
{
    return protocol == TCP;
}

uint32_t
DymokitDatagram::GetFlow() const
{
    return uint32_t(sourcePort) << 16 | destinationPort;
}

std::vector<uint8_t>
DymokitDatagram::GetPayload(Ptr<const Packet> packet) const
{
    std::vector<uint8_t> bytes(payloadOffset + payloadSize);
    packet->CopyData(bytes.data(), bytes.size());
    bytes.erase(bytes.begin(), bytes.begin() + payloadOffset);
    return bytes;
}

} // namespace ns3
