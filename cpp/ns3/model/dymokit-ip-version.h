// ns-3's IPv4 and IPv6 classes under one set of names, for DymokitIpRouting.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_IP_VERSION_H
#define DYMOKIT_IP_VERSION_H

#include "dymokit-datagram.h"

#include "ns3/icmpv6-l4-protocol.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv4-list-routing.h"
#include "ns3/ipv4-packet-info-tag.h"
#include "ns3/ipv4-route.h"
#include "ns3/ipv4-routing-helper.h"
#include "ns3/ipv4-routing-table-entry.h"
#include "ns3/ipv4-static-routing.h"
#include "ns3/ipv6-l3-protocol.h"
#include "ns3/ipv6-list-routing.h"
#include "ns3/ipv6-packet-info-tag.h"
#include "ns3/ipv6-route.h"
#include "ns3/ipv6-routing-helper.h"
#include "ns3/ipv6-routing-table-entry.h"
#include "ns3/ipv6-static-routing.h"

namespace ns3
{

/// The fields of an IP header that routing reads.
struct DymokitIpFields
{
    uint8_t protocol;
    uint8_t ttl;
    /// With the header.
    uint32_t size;
    /// It has no transport header.
    bool laterFragment;
    /// It is for a neighbour, and no routing protocol's business.
    bool staysOnLink;
    /// That of dymokit_router_arrived.
    uint64_t identity;
};

struct DymokitIpv4
{
    static constexpr bool IS_IPV6 = false;
    using RoutingProtocol = Ipv4RoutingProtocol;
    using L3Protocol = Ipv4L3Protocol;
    using IpAddress = Ipv4Address;
    using InterfaceAddress = Ipv4InterfaceAddress;
    using IpHeader = Ipv4Header;
    using IpRoute = Ipv4Route;
    using StaticRouting = Ipv4StaticRouting;
    using ListRouting = Ipv4ListRouting;
    using RoutingHelper = Ipv4RoutingHelper;
    using SocketAddress = InetSocketAddress;
    using PacketInfoTag = Ipv4PacketInfoTag;

    static DymokitIpFields Read(const Ipv4Header& h)
    {
        uint32_t size = h.GetSerializedSize() + h.GetPayloadSize();
        auto identity =
            dymokit::identifyIpv4(h.GetIdentification(), h.GetProtocol(), h.GetFragmentOffset());
        return {h.GetProtocol(), h.GetTtl(), size, h.GetFragmentOffset() > 0, false, identity};
    }

    static void SetTtl(Ipv4Header& header, uint8_t ttl)
    {
        header.SetTtl(ttl);
    }

    static void SetTtl(Ptr<Packet> payload, uint8_t ttl)
    {
        SocketIpTtlTag tag;
        tag.SetTtl(ttl);
        payload->AddPacketTag(tag);
    }

    static uint8_t GetTtl(const Ipv4PacketInfoTag& info)
    {
        return info.GetTtl();
    }

    static Ipv4Address GetAddress(const Address& socket)
    {
        return InetSocketAddress::ConvertFrom(socket).GetIpv4();
    }

    static Ipv4Mask GetMask(const Ipv4RoutingTableEntry& route)
    {
        return route.GetDestNetworkMask();
    }
};

struct DymokitIpv6
{
    static constexpr bool IS_IPV6 = true;
    using RoutingProtocol = Ipv6RoutingProtocol;
    using L3Protocol = Ipv6L3Protocol;
    using IpAddress = Ipv6Address;
    using InterfaceAddress = Ipv6InterfaceAddress;
    using IpHeader = Ipv6Header;
    using IpRoute = Ipv6Route;
    using StaticRouting = Ipv6StaticRouting;
    using ListRouting = Ipv6ListRouting;
    using RoutingHelper = Ipv6RoutingHelper;
    using SocketAddress = Inet6SocketAddress;
    using PacketInfoTag = Ipv6PacketInfoTag;

    static DymokitIpFields Read(const Ipv6Header& h)
    {
        // Neighbour discovery is the ICMPv6 with a hop limit of 255 (RFC 4861).
        bool isDiscovery =
            h.GetNextHeader() == Icmpv6L4Protocol::PROT_NUMBER && h.GetHopLimit() == 255;
        uint32_t size = h.GetSerializedSize() + h.GetPayloadLength();
        bool staysOnLink = isDiscovery || h.GetDestination().IsLinkLocal();
        return {h.GetNextHeader(), h.GetHopLimit(), size, false, staysOnLink, 0};
    }

    static void SetTtl(Ipv6Header& header, uint8_t ttl)
    {
        header.SetHopLimit(ttl);
    }

    static void SetTtl(Ptr<Packet> payload, uint8_t ttl)
    {
        SocketIpv6HopLimitTag tag;
        tag.SetHopLimit(ttl);
        payload->AddPacketTag(tag);
    }

    static uint8_t GetTtl(const Ipv6PacketInfoTag& info)
    {
        return info.GetHoplimit();
    }

    static Ipv6Address GetAddress(const Address& socket)
    {
        return Inet6SocketAddress::ConvertFrom(socket).GetIpv6();
    }

    static Ipv6Prefix GetMask(const Ipv6RoutingTableEntry& route)
    {
        return route.GetDestNetworkPrefix();
    }
};

} // namespace ns3

#endif
