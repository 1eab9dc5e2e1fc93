// A chain of nodes 200 m apart, with a spare beside the second, which fails after five seconds.
// The first node sends to the last, which echoes.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "ns3/command-line.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/dymokit-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/udp-echo-helper.h"
#include "ns3/uinteger.h"
#include "ns3/yans-wifi-helper.h"

using namespace ns3;

int
main(int argc, char* argv[])
{
    std::string protocol = "dymo";
    bool ipv6 = false;
    CommandLine command(__FILE__);
    command.AddValue("protocol", "Such as dymo, aodv or dymo+support", protocol);
    command.AddValue("ipv6", "Use IPv6", ipv6);
    command.Parse(argc, argv);

    NodeContainer nodes(5);
    const Vector places[] = {{0, 0, 0}, {200, 0, 0}, {400, 0, 0}, {600, 0, 0}, {200, 500, 0}};
    for (uint32_t i = 0; i < nodes.GetN(); i++)
    {
        nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(places[i]);
    }
    Simulator::Schedule(Seconds(5), [&] {
        nodes.Get(4)->GetObject<MobilityModel>()->SetPosition({200, 100, 0});
        nodes.Get(1)->GetObject<MobilityModel>()->SetPosition({200, -500, 0});
    });

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    InternetStackHelper stack;
    Address last;
    auto out = Create<OutputStreamWrapper>(&std::cout);
    if (ipv6)
    {
        stack.SetRoutingHelper(Dymokit6Helper(protocol));
        stack.Install(nodes);
        Dymokit6Helper::AssignStreams(nodes, 0);
        last = Ipv6AddressHelper("fd00::", Ipv6Prefix(64)).Assign(devices).GetAddress(3, 1);
        Simulator::Schedule(Seconds(12), [&] {
            nodes.Get(0)->GetObject<Ipv6>()->GetRoutingProtocol()->PrintRoutingTable(out);
        });
    }
    else
    {
        DymokitHelper routing(protocol);
        routing.Set("MaxJitter", TimeValue(MilliSeconds(5)));
        stack.SetRoutingHelper(routing);
        stack.Install(nodes);
        DymokitHelper::AssignStreams(nodes, 0);
        last = Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices).GetAddress(3);
        Simulator::Schedule(Seconds(12), [&] {
            nodes.Get(0)->GetObject<Ipv4>()->GetRoutingProtocol()->PrintRoutingTable(out);
        });
    }

    UdpEchoServerHelper(9).Install(nodes.Get(3));
    UdpEchoClientHelper client(last, 9);
    client.SetAttribute("MaxPackets", UintegerValue(20));
    client.SetAttribute("Interval", TimeValue(MilliSeconds(500)));
    auto application = client.Install(nodes.Get(0));
    application.Start(Seconds(2.25));
    int echoes = 0;
    application.Get(0)->TraceConnectWithoutContext(
        "Rx",
        Callback<void, Ptr<const Packet>>([&](Ptr<const Packet>) { echoes++; }));

    Simulator::Stop(Seconds(15));
    Simulator::Run();
    std::cout << echoes << " of 20 packets were echoed" << std::endl;
    Simulator::Destroy();
    return 0;
}
