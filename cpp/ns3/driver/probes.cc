// It reports what it sees. The counting is in Rust, shared with INET.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "fleet.h"
#include "receiver.h"

#include "../model/dymokit-routing.h"

#include "ns3/arp-cache.h"
#include "ns3/arp-l3-protocol.h"
#include "ns3/ipv4-interface.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-mpdu.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/wifi-phy.h"

namespace dymokit::driver
{

namespace
{

constexpr uint16_t OLSR_PORT = 698;
using Datagram = DymokitDatagram;
using PacketPtr = Ptr<const Packet>;

/// Connects a lambda to a trace source with these arguments.
template <typename... Arguments, typename Function>
void
On(Ptr<Object> object, const char* source, Function function)
{
    bool connected =
        object->TraceConnectWithoutContext(source, Callback<void, Arguments...>(function));
    NS_ABORT_MSG_UNLESS(connected, "this ns-3 has no trace source " << source);
}

/// The header that ns-3's DSR puts between IP's and a packet's own.
struct DsrHeader
{
    static constexpr uint8_t PROTOCOL = 48;

    /// It begins at `offset`.
    DsrHeader(PacketPtr packet, uint32_t offset)
    {
        std::vector<uint8_t> bytes(offset + 9);
        packet->CopyData(bytes.data(), bytes.size());
        size = 8 + bytes[offset + 6] + 256 * bytes[offset + 7];
        firstOption = bytes[offset + 8];
        isData = bytes[offset + 1] == 2;
        if (isData && offset + size < packet->GetSize())
        {
            auto rest = packet->CreateFragment(offset + size, packet->GetSize() - offset - size);
            carried = DymokitParsed::ReadTransport(rest, bytes[offset]);
        }
    }

    uint32_t GetMessageType() const
    {
        static const std::map<uint8_t, uint32_t> types = {{1, DYMOKIT_MESSAGE_RREQ},
                                                          {2, DYMOKIT_MESSAGE_RREP},
                                                          {3, DYMOKIT_MESSAGE_RERR}};
        return types.count(firstOption) ? types.at(firstOption) : uint32_t(DYMOKIT_MESSAGE_OTHER);
    }

    uint32_t size;
    uint8_t firstOption;
    bool isData;
    Datagram carried{};
};

constexpr uint32_t IP_HEADER_SIZE = 20;

/// The datagram whose IP header begins at `offset`, or the one that DSR carries in it.
Datagram
Read(PacketPtr packet, uint32_t offset = 0)
{
    auto datagram = DymokitParsed(packet, offset).WithoutPayload();
    bool isDsr = datagram.protocol == DsrHeader::PROTOCOL;
    return isDsr ? DsrHeader(packet, offset + IP_HEADER_SIZE).carried : datagram;
}

/// The same for a packet whose IP header stands apart.
Datagram
Read(const Ipv4Header& header, PacketPtr packet)
{
    bool isDsr = header.GetProtocol() == DsrHeader::PROTOCOL;
    return isDsr ? DsrHeader(packet, 0).carried
                 : DymokitParsed::ReadTransport(packet, header.GetProtocol());
}

/// One node's view of the meter.
struct Probe
{
    void Data(uint32_t type, const Datagram& datagram, uint32_t detail = 0, uint32_t from = 0) const
    {
        if (datagram.destination_port >= DYMOKIT_FIRST_FLOW_PORT)
        {
            uint32_t flow = datagram.destination_port - DYMOKIT_FIRST_FLOW_PORT;
            meter->record(DymokitNow(),
                          type,
                          {0,
                           detail,
                           node,
                           from,
                           flow,
                           datagram.number,
                           uint32_t(datagram.payload_length),
                           0,
                           0});
        }
    }

    /// The flow of a data packet, or null.
    const Flow* FindFlow(const Datagram& datagram) const
    {
        size_t index = size_t(datagram.destination_port) - DYMOKIT_FIRST_FLOW_PORT;
        return index < plan->flows.size() ? &plan->flows[index] : nullptr;
    }

    void Control(PacketPtr packet) const
    {
        DymokitParsed datagram(packet);
        auto isUdpTo = [&](int port) {
            return datagram.protocol == 17 && datagram.destination_port == port;
        };
        DymokitFact fact{};
        fact.node = node;
        fact.length = packet->GetSize();
        fact.detail = DYMOKIT_MESSAGE_OTHER;
        // DSDV has taken DYMO's port.
        bool isDsdv = isUdpTo(269) && plan->members[node].protocol == "ns3-dsdv";
        if (datagram.protocol == DsrHeader::PROTOCOL)
        {
            DsrHeader header(packet, IP_HEADER_SIZE);
            if (header.isData)
            {
                fact.length = header.size;
                return meter->record(DymokitNow(), DYMOKIT_FACT_ROUTE_HEADER, fact);
            }
            fact.detail = header.GetMessageType();
        }
        else if (!isDsdv && (isUdpTo(269) || isUdpTo(654)))
        {
            check(dymokit_message_type(datagram.destination_port,
                                       false,
                                       datagram.payload,
                                       datagram.payload_length,
                                       &fact.detail));
        }
        else if (!isDsdv && !isUdpTo(OLSR_PORT))
        {
            return;
        }
        meter->record(DymokitNow(), DYMOKIT_FACT_CONTROL, fact);
    }

    void Count(uint32_t type) const
    {
        meter->record(DymokitNow(), type);
    }

    Meter* meter;
    const Plan* plan;
    uint32_t node;
};

/// The node of each MAC address.
using Owners = std::shared_ptr<std::map<Address, uint32_t>>;

void
ProbeDrops(Probe probe, Ptr<WifiNetDevice> device, uint32_t queueSize, Owners owners)
{
    On<WifiMacDropReason, Ptr<const WifiMpdu>>(
        device->GetMac(),
        "DroppedMpdu",
        [=](WifiMacDropReason reason, Ptr<const WifiMpdu> mpdu) {
            bool gaveUp = reason == WIFI_MAC_DROP_REACHED_RETRY_LIMIT;
            probe.Data(DYMOKIT_FACT_DROPPED,
                       Read(mpdu->GetPacket(), DymokitParsed::LLC_SIZE),
                       gaveUp ? DYMOKIT_LOSS_LINK : DYMOKIT_LOSS_QUEUE,
                       gaveUp ? owners->at(mpdu->GetHeader().GetAddr1()) : 0);
        });
    // A full queue turns a frame away without a trace.
    On<PacketPtr>(
        device->GetMac(),
        "MacTx",
        [=, queue = PeekPointer(device->GetMac()->GetTxop()->GetWifiMacQueue())](PacketPtr packet) {
            if (queue->GetCurrentSize().GetValue() >= queueSize)
            {
                probe.Data(DYMOKIT_FACT_DROPPED,
                           Read(packet, DymokitParsed::LLC_SIZE),
                           DYMOKIT_LOSS_QUEUE);
            }
        });
}

void
ProbeRadio(Probe probe, Ptr<WifiPhy> phy)
{
    On<PacketPtr, double>(phy, "PhyTxBegin", [=](PacketPtr frame, double) {
        WifiMacHeader header;
        frame->PeekHeader(header);
        if (header.IsData())
        {
            probe.Count(DYMOKIT_FACT_FRAME);
        }
    });
    // On a disk, a reception that fails has collided. On other radios it may also have been too
    // weak.
    On<PacketPtr, double>(phy->GetState(), "RxError", [=](PacketPtr, double) {
        probe.Count(DYMOKIT_FACT_COLLISION);
    });
    auto reception = phy->GetObject<Reception>();
    On<PacketPtr, WifiPhyRxfailureReason>(phy,
                                          "PhyRxDrop",
                                          [=](PacketPtr, WifiPhyRxfailureReason reason) {
                                              bool audible = !reception || reception->audible;
                                              if ((reason == PREAMBLE_DETECT_FAILURE && audible) ||
                                                  reason == L_SIG_FAILURE)
                                              {
                                                  probe.Count(DYMOKIT_FACT_COLLISION);
                                              }
                                          });
}

void
ProbeIp(Probe probe, Ptr<Ipv4L3Protocol> ipv4)
{
    On<PacketPtr, Ptr<Ipv4>, uint32_t>(ipv4,
                                       "Tx",
                                       [=](PacketPtr packet, Ptr<Ipv4>, uint32_t interface) {
                                           if (interface != 0)
                                           {
                                               probe.Data(DYMOKIT_FACT_LEFT, Read(packet));
                                               probe.Control(packet);
                                           }
                                       });
    // UDP's packets count as sent at the application, as they may never reach IP. DSR's packets
    // leave and enter IP at every hop.
    On<const Ipv4Header&, PacketPtr, uint32_t>(
        ipv4,
        "SendOutgoing",
        [=](const Ipv4Header& header, PacketPtr packet, uint32_t) {
            auto segment = Read(header, packet);
            if (auto flow = probe.FindFlow(segment); flow && flow->tcp && flow->from == probe.node)
            {
                probe.Data(DYMOKIT_FACT_SENT, segment);
            }
        });
    On<const Ipv4Header&, PacketPtr, uint32_t>(
        ipv4,
        "LocalDeliver",
        [=](const Ipv4Header& header, PacketPtr packet, uint32_t) {
            auto datagram = Read(header, packet);
            if (auto flow = probe.FindFlow(datagram); flow && flow->to == probe.node)
            {
                probe.Data(DYMOKIT_FACT_DELIVERED, datagram);
            }
        });
    using Reason = Ipv4L3Protocol::DropReason;
    On<const Ipv4Header&, PacketPtr, Reason, Ptr<Ipv4>, uint32_t>(
        ipv4,
        "Drop",
        [=](const Ipv4Header& header, PacketPtr packet, Reason reason, Ptr<Ipv4>, uint32_t) {
            static const std::map<Reason, uint32_t> causes = {
                {Reason::DROP_TTL_EXPIRED, DYMOKIT_LOSS_TTL},
                {Reason::DROP_NO_ROUTE, DYMOKIT_DROP_NO_ROUTE},
                {Reason::DROP_ROUTE_ERROR, DYMOKIT_DROP_NO_ROUTE},
                {Reason::DROP_INTERFACE_DOWN, DYMOKIT_DROP_NODE_DOWN}};
            probe.Data(DYMOKIT_FACT_DROPPED,
                       Read(header, packet),
                       causes.count(reason) ? causes.at(reason) : uint32_t(DYMOKIT_LOSS_OTHER));
        });
    auto unresolved = [=](PacketPtr packet) {
        probe.Data(DYMOKIT_FACT_DROPPED, Read(packet), DYMOKIT_LOSS_ARP);
    };
    On<PacketPtr>(ipv4->GetObject<ArpL3Protocol>(), "Drop", unresolved);
    for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); interface++)
    {
        On<PacketPtr>(ipv4->GetInterface(interface)->GetArpCache(), "Drop", unresolved);
    }
}

void
ProbeRouter(Probe probe, Ptr<DymokitRouting> routing)
{
    On<PacketPtr>(routing, "Hold", [=](PacketPtr packet) {
        probe.Data(DYMOKIT_FACT_HELD, DymokitParsed(packet));
    });
    On<PacketPtr, uint32_t>(routing, "Drop", [=](PacketPtr packet, uint32_t reason) {
        probe.Data(DYMOKIT_FACT_DROPPED, DymokitParsed(packet), reason);
    });
    On<const Address&>(routing, "DiscoveryStarted", [=](const Address&) {
        probe.Count(DYMOKIT_FACT_DISCOVERY_STARTED);
    });
    On<const Address&, Time>(routing, "DiscoverySucceeded", [=](const Address&, Time took) {
        DymokitFact fact{};
        fact.took = took.GetNanoSeconds();
        probe.meter->record(DymokitNow(), DYMOKIT_FACT_DISCOVERY_SUCCEEDED, fact);
    });
}

} // namespace

void
AddLinkProbes(const Fleet& fleet, Meter& meter)
{
    auto owners = std::make_shared<Owners::element_type>();
    for (uint32_t node = 0; node < fleet.nodes.GetN(); node++)
    {
        const auto& radios = fleet.plan.members[node].radios;
        for (uint32_t slot = 0; slot < radios.size(); slot++)
        {
            Probe probe{&meter, &fleet.plan, node};
            auto device = fleet.GetDevice(node, slot);
            (*owners)[device->GetAddress()] = node;
            ProbeRadio(probe, device->GetPhy());
            if (fleet.IsMesh())
            {
                continue;
            }
            ProbeDrops(probe, device, fleet.plan.radios[radios[slot]].queue, owners);
            auto arrived = [=, radio = radios[slot]](Ptr<NetDevice>,
                                                     PacketPtr packet,
                                                     uint16_t,
                                                     const Address& from,
                                                     const Address&,
                                                     NetDevice::PacketType) {
                probe.Data(DYMOKIT_FACT_ARRIVED, Read(packet), radio, owners->at(from));
            };
            fleet.nodes.Get(node)->RegisterProtocolHandler(Node::ProtocolHandler(arrived),
                                                           Ipv4L3Protocol::PROT_NUMBER,
                                                           device);
        }
    }
}

void
AddNetworkProbes(const Fleet& fleet, Meter& meter)
{
    for (uint32_t node = 0; node < fleet.nodes.GetN(); node++)
    {
        ProbeIp({&meter, &fleet.plan, node}, fleet.nodes.Get(node)->GetObject<Ipv4L3Protocol>());
        if (auto routing = fleet.nodes.Get(node)->GetObject<DymokitRouting>())
        {
            ProbeRouter({&meter, &fleet.plan, node}, routing);
        }
    }
}

} // namespace dymokit::driver
