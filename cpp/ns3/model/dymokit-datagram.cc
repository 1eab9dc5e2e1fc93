// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-datagram.h"

namespace ns3
{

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

DymokitLinkAddress
ToLinkAddress(const Address& mac)
{
    uint8_t bytes[Address::MAX_SIZE];
    DymokitLinkAddress number = 0;
    for (uint32_t i = 0, size = mac.CopyTo(bytes); i < size; i++)
    {
        number = number << 8 | bytes[i];
    }
    return number;
}

DymokitParsed::DymokitParsed(Ptr<const Packet> packet, uint32_t offset, uint8_t transport)
    : m_bytes(new uint8_t[packet->GetSize()])
{
    uint32_t size = packet->CopyData(m_bytes.get(), packet->GetSize());
    offset = std::min(offset, size);
    dymokit::check(dymokit_read_datagram(m_bytes.get() + offset, size - offset, transport, this));
}

} // namespace ns3
