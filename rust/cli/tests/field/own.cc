// A program written for ns-3's AODV, in which only the helper's name was changed.
// Four nodes stand in a row, 200 m apart, on a 250 m disk.
//   --protocol  one of ours, or ns3-aodv for the right value
//   --case      plain        100 packets from the first node to the last
//               broadcast    20 packets to the subnet's broadcast address
//               subnets      the third node has two radios, and joins 10.1.1.0/24 to 10.1.2.0/24.
//                            All radios share a channel, unless --channels=2
//               burst        --burst packets at once, which wait for the route
//               unreachable  100 packets to a node that is out of reach, counted by FlowMonitor
//               attributes   the same as plain, after setting each attribute of ns-3's AODV to its default there
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "ns3/aodv-helper.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/dymokit-helper.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-flow-classifier.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;
static std::map<std::string, long> count;
static const uint16_t PORT = 9;

static Ptr<YansWifiChannel> Disk()
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    return channel.Create();
}

static NetDeviceContainer Radios(const NodeContainer& nodes, Ptr<YansWifiChannel> channel)
{
    YansWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue("OfdmRate6Mbps"));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    return wifi.Install(phy, mac, nodes);
}

int main(int argc, char **argv)
{
    std::string protocol = "aodv", which = "plain";
    int length = 4, burst = 10, channels = 1;
    CommandLine cmd;
    cmd.AddValue("protocol", "one of ours, or ns3-aodv", protocol);
    cmd.AddValue("case", "plain, attributes, broadcast, subnets, burst or unreachable", which);
    cmd.AddValue("nodes", "the nodes in the row", length);
    cmd.AddValue("burst", "the packets in the burst", burst);
    cmd.AddValue("channels", "2 gives each subnet a channel of its own", channels);
    cmd.Parse(argc, argv);

    NodeContainer nodes(length);
    MobilityHelper().Install(nodes);
    for (int i = 0; i < length; i++) {
        bool away = which == "unreachable" && i == length - 1;
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(Vector(200 * i, away ? 5000 : 0, 0));
    }
    NodeContainer west, east;
    for (int i = 0; i < length; i++) {
        if (which != "subnets" || i <= length / 2)
            west.Add(nodes.Get(i));
        if (which == "subnets" && i >= length / 2)
            east.Add(nodes.Get(i));
    }
    auto channel = Disk();
    auto westRadios = Radios(west, channel), eastRadios = Radios(east, channels == 1 ? channel : Disk());

    InternetStackHelper stack;
    auto use = [&](auto routing) {
        auto aodv = TypeId::LookupByName("ns3::aodv::RoutingProtocol");
        for (size_t i = 0; which == "attributes" && aodv.GetAttribute(i).name != "UniformRv"; i++, count["set"] = i)
            routing.Set(aodv.GetAttribute(i).name, *aodv.GetAttribute(i).initialValue);
        stack.SetRoutingHelper(routing);
    };
    protocol == "ns3-aodv" ? use(AodvHelper())
    : protocol == "aodv"   ? use(DymokitAodvHelper())
                           : use(DymokitHelper(protocol));
    stack.Install(nodes);
    Ipv4AddressHelper("10.1.1.0", "255.255.255.0").Assign(westRadios);
    Ipv4AddressHelper("10.1.2.0", "255.255.255.0").Assign(eastRadios);
    Ipv4Address target = nodes.Get(length - 1)->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
    if (which == "broadcast")
        target = "10.1.1.255";

    // `got` counts at the last node, and `got_by_all` at every node but the source.
    for (int i = 1; i < length; i++) {
        auto sink = Socket::CreateSocket(nodes.Get(i), UdpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        sink->SetRecvCallback(Callback<void, Ptr<Socket>>([last = i == length - 1](Ptr<Socket> socket) {
            while (socket->Recv())
                count["got"] += last, count["got_by_all"]++;
        }));
    }
    auto source = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    source->SetAllowBroadcast(true);
    int packets = which == "burst" ? burst : which == "broadcast" ? 20 : 100;
    for (int n = 0; n < packets; n++)
        Simulator::ScheduleWithContext(0, Seconds(2.01 + (which == "burst" ? 0.001 : 0.25) * n), [=] {
            count["sent"]++;
            source->SendTo(Create<Packet>(64), 0, InetSocketAddress(target, PORT));
        });
    count["got"] = count["got_by_all"] = count["arp_dropped"] = 0;
    Config::ConnectWithoutContext("/NodeList/*/$ns3::ArpL3Protocol/Drop",
                                  Callback<void, Ptr<const Packet>>([](Ptr<const Packet>) { count["arp_dropped"]++; }));
    Config::ConnectWithoutContext("/NodeList/*/$ns3::Ipv4L3Protocol/Tx",
                                  Callback<void, Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
                                      [](Ptr<const Packet>, Ptr<Ipv4>, uint32_t) { count["ip_tx"]++; }));

    FlowMonitorHelper flows;
    auto monitor = which == "unreachable" ? flows.InstallAll() : nullptr;
    Simulator::Stop(Seconds(which == "unreachable" ? 90 : 30));
    Simulator::Run();
    if (monitor) {
        monitor->CheckForLostPackets();
        for (auto& [id, stats] : monitor->GetFlowStats())
            if (DynamicCast<Ipv4FlowClassifier>(flows.GetClassifier())->FindFlow(id).destinationPort == PORT)
                count["flowmon_tx"] += stats.txPackets, count["flowmon_lost"] += stats.lostPackets;
    }
    for (auto& [name, value] : count)
        std::cout << name << '=' << value << '\n';
    Simulator::Destroy();
}
