// A user's own ns-3 program, with ns-3's defaults. A sends to B through a relay, on a disk of 250 m.
// At 10 s the relay leaves, and a spare takes its place.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "ns3/boolean.h"
#include "ns3/command-line.h"
#include "ns3/config.h"
#include "ns3/double.h"
#include "ns3/dymokit-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/lr-wpan-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/olsr-helper.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/sixlowpan-helper.h"
#include "ns3/string.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac-header.h"
#include "ns3/wifi-psdu.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

namespace {

std::map<std::string, long> counts;

NetDeviceContainer installWpan(NodeContainer nodes)
{
    auto channel = CreateObject<SingleModelSpectrumChannel>();
    channel->AddPropagationLossModel(CreateObject<RangePropagationLossModel>());
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    // The helper disposes of its channel, so it must outlive the run.
    static auto wpan = new LrWpanHelper;
    wpan->SetChannel(channel);
    auto radios = wpan->Install(nodes);
    wpan->CreateAssociatedPan(radios, 1);
    return SixLowPanHelper().Install(radios);
}

/// So that a test knows that its frame shape was really on the air.
void countShapes(WifiConstPsduMap sent, WifiTxVector, double)
{
    auto psdu = sent.begin()->second;
    const WifiMacHeader& header = psdu->GetHeader(0);
    counts["a-mpdu"] += psdu->GetNMpdus() > 1;
    counts["a-msdu"] += header.IsQosData() && header.IsQosAmsdu();
    counts["fragment"] += header.IsMoreFragments();
    counts["rts"] += header.IsRts();
}

NetDeviceContainer installWifi(NodeContainer nodes, const std::string& standard, const std::string& setUp)
{
    const std::map<std::string, WifiStandard> standards{{"a", WIFI_STANDARD_80211a},
                                                        {"n", WIFI_STANDARD_80211n},
                                                        {"ac", WIFI_STANDARD_80211ac},
                                                        {"ax", WIFI_STANDARD_80211ax}};
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss(setUp == "path-loss" ? "ns3::FriisPropagationLossModel"
                                                    : "ns3::RangePropagationLossModel");
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiHelper wifi;
    wifi.SetStandard(standards.at(standard));
    WifiMacHelper mac;
    mac.SetType(setUp == "stations" ? "ns3::StaWifiMac" : "ns3::AdhocWifiMac");
    auto devices = wifi.Install(phy, mac, nodes);
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/Phy/PhyTxPsduBegin", MakeCallback(countShapes));
    return devices;
}

void installStack(NodeContainer nodes, const std::string& protocol, bool ipv6, const std::string& setUp)
{
    InternetStackHelper stack;
    Ipv4ListRoutingHelper list;
    list.Add(DymokitHelper(protocol), 10);
    if (setUp == "beside-olsr")
        list.Add(OlsrHelper(), 5);
    else
        list.Add(Ipv4StaticRoutingHelper(), setUp == "below-static" ? 20 : 0);
    if (setUp == "beside-olsr" || setUp == "below-static" || setUp == "above-static")
        stack.SetRoutingHelper(list);
    else if (ipv6 && setUp != "other-family")
        stack.SetRoutingHelper(Dymokit6Helper(protocol));
    else
        stack.SetRoutingHelper(DymokitHelper(protocol));
    stack.Install(nodes);
    if (setUp == "mixed")
        nodes.Get(1)->GetObject<Ipv4>()->GetRoutingProtocol()->SetAttribute("Protocol", StringValue("aodv"));
}

} // namespace

int main(int argc, char **argv)
{
    std::string protocol = "dymo", standard = "ax", prefix = "2001:1::", setUp;
    bool ipv6 = false;
    double spareAt = 8;
    uint32_t size = 40, burst = 1;
    CommandLine arguments;
    arguments.AddValue("protocol", "one of dymokit's", protocol);
    arguments.AddValue("standard", "a, n, ac, ax or lrwpan", standard);
    arguments.AddValue("ipv6", "always so on lrwpan", ipv6);
    arguments.AddValue("prefix", "of the IPv6 addresses", prefix);
    arguments.AddValue("spareAt", "when the spare comes, in seconds", spareAt);
    arguments.AddValue("size", "of a packet, in bytes", size);
    arguments.AddValue("burst", "how many packets A sends at once, four times a second", burst);
    arguments.AddValue("setUp", "a departure from the plain set-up, by its name in this file", setUp);
    arguments.Parse(argc, argv);
    ipv6 = ipv6 || standard == "lrwpan";

    NodeContainer nodes(5);
    MobilityHelper().Install(nodes);
    auto move = [&](double time, int node, double x, double y) {
        auto mobility = nodes.Get(node)->GetObject<MobilityModel>();
        Simulator::Schedule(Seconds(time), &MobilityModel::SetPosition, mobility, Vector(x, y, 0));
    };
    move(0, 1, 200, 0);
    move(0, 2, 400, 0);
    move(0, 4, 600, 0);
    if (setUp == "drift") {
        // The relay only leaves B's range. The spare hears both of them, and not A.
        move(0, 3, 300, 100);
        move(10, 1, 100, 0);
    }
    else {
        move(0, 3, 200, 5000);
        move(spareAt, 3, 200, 10);
        move(10, 1, 200, -5000);
    }

    auto devices = standard == "lrwpan" ? installWpan(nodes) : installWifi(nodes, standard, setUp);
    installStack(nodes, protocol, ipv6, setUp);
    Address sink, any;
    if (ipv6) {
        Ipv6AddressHelper addresses(prefix.c_str(), Ipv6Prefix(64));
        bool global = setUp != "link-local";
        auto assigned = global ? addresses.Assign(devices) : addresses.AssignWithoutAddress(devices);
        sink = Inet6SocketAddress(assigned.GetAddress(2, global), 9);
        any = Inet6SocketAddress(Ipv6Address::GetAny(), 9);
    }
    else {
        sink = InetSocketAddress(Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices).GetAddress(2), 9);
        any = InetSocketAddress(Ipv4Address::GetAny(), 9);
    }

    auto receiver = Socket::CreateSocket(nodes.Get(2), UdpSocketFactory::GetTypeId());
    receiver->Bind(any);
    receiver->SetRecvCallback(Callback<void, Ptr<Socket>>([](Ptr<Socket> socket) {
        while (socket->Recv())
            counts[Now() < Seconds(10) ? "received_before" : "received_after"]++;
    }));
    auto sender = Socket::CreateSocket(nodes.Get(0), UdpSocketFactory::GetTypeId());
    if (setUp == "unresolved") {
        // B floods one request for the node beyond it, so A learns a route through the relay without resolving its
        // address.
        Simulator::ScheduleWithContext(2, Seconds(9), [=] {
            receiver->SendTo(Create<Packet>(size), 0, Inet6SocketAddress("2001:1::200:ff:fe00:5", 9));
        });
    }
    for (double time = setUp == "unresolved" ? 10.01 : 2.01; time < 30; time += 0.25) {
        // The first burst is a single packet, as ARP holds only three.
        for (uint32_t i = 0; i < (time < 4 ? 1 : burst); i++) {
            counts["sent"]++;
            Simulator::ScheduleWithContext(0, Seconds(time), [=] { sender->SendTo(Create<Packet>(size), 0, sink); });
        }
    }
    for (std::string name : {"LinkBroken", "DiscoveryStarted"}) {
        Callback<void, const Address&> count([name](const Address&) { counts[name]++; });
        Config::ConnectWithoutContextFailSafe("/NodeList/*/$ns3::DymokitRouting/" + name, count);
        Config::ConnectWithoutContextFailSafe("/NodeList/*/$ns3::DymokitRouting6/" + name, count);
    }

    for (int time = 1; setUp == "watched" && time < 32; time++)
        Ipv4RoutingHelper::PrintRoutingTableAllAt(Seconds(time), Create<OutputStreamWrapper>(&std::cerr));

    Simulator::Stop(Seconds(32));
    Simulator::Run();
    for (const auto& [name, count] : counts)
        std::cout << name << '=' << count << '\n';
    Simulator::Destroy();
}
