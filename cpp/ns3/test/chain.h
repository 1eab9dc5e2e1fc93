// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_TEST_CHAIN_H
#define DYMOKIT_TEST_CHAIN_H

#include "../helper/dymokit-helper.h"
#include "../model/dymokit-routing.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

namespace ns3
{

/// Nodes 200 m apart on one Wi-Fi channel with a range of 250 m.
class Chain
{
  public:
    explicit Chain(uint32_t length)
    {
        YansWifiChannelHelper channel;
        channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
        m_phy.SetChannel(channel.Create());
        for (uint32_t i = 0; i < length; i++)
        {
            Add(200.0 * i, 0);
        }
    }

    ~Chain()
    {
        Simulator::Destroy();
    }

    Ptr<Node> Add(double x, double y)
    {
        auto node = CreateObject<Node>();
        node->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        nodes.Add(node);
        Move(nodes.GetN() - 1, x, y);
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        WifiHelper wifi;
        wifi.SetStandard(WIFI_STANDARD_80211a);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
        auto device = wifi.Install(m_phy, mac, node);
        wifi.AssignStreams(device, 100 * nodes.GetN());
        devices.Add(device);
        return node;
    }

    /// Gives the nodes that have none IPv4: node 0 is 10.0.0.1.
    void Route(const Ipv4RoutingHelper& routing, const char* mask = "/24")
    {
        InternetStackHelper stack;
        stack.SetRoutingHelper(routing);
        for (uint32_t i = 0; i < nodes.GetN(); i++)
        {
            if (!GetIpv4(i))
            {
                stack.Install(nodes.Get(i));
                DymokitHelper::AssignStreams(nodes.Get(i), i);
                stack.AssignStreams(nodes.Get(i), 100 * i + 150);
                GetIpv4(i)->AddAddress(GetIpv4(i)->AddInterface(devices.Get(i)),
                                       {GetAddress(i), mask});
                GetIpv4(i)->SetUp(1);
            }
        }
    }

    static Ipv4Address GetAddress(uint32_t node)
    {
        return Ipv4Address(0x0a000001 + node);
    }

    Ptr<Ipv4> GetIpv4(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<Ipv4>();
    }

    Ptr<DymokitRouting> GetRouting(uint32_t node) const
    {
        return nodes.Get(node)->GetObject<DymokitRouting>();
    }

    void Move(uint32_t node, double x, double y) const
    {
        nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({x, y, 0});
    }

    /// Notes the size of every UDP packet to port 9 in `received`.
    void Listen(Ptr<Node> node, const Address& any = InetSocketAddress(9))
    {
        auto socket = Socket::CreateSocket(node, UdpSocketFactory::GetTypeId());
        socket->Bind(any);
        socket->SetRecvCallback(Callback<void, Ptr<Socket>>(
            [this](Ptr<Socket> s) { received.push_back(s->Recv()->GetSize()); }));
    }

    static void Send(double at, Ptr<Node> from, Address to, uint32_t size)
    {
        Simulator::Schedule(Seconds(at) - Now(), [=] {
            auto socket = Socket::CreateSocket(from, UdpSocketFactory::GetTypeId());
            socket->SetAllowBroadcast(true);
            socket->SendTo(Create<Packet>(size), 0, to);
        });
    }

    void Send(double at, uint32_t from, Ipv4Address to, uint32_t size) const
    {
        Send(at, nodes.Get(from), InetSocketAddress(to, 9), size);
    }

    /// Counts how often a trace source fires.
    template <typename... Arguments>
    static void Count(Ptr<Object> object, const char* source, uint32_t& count)
    {
        NS_ABORT_IF(!object->TraceConnectWithoutContext(
            source,
            Callback<void, Arguments...>([&](Arguments...) { count++; })));
    }

    /// Runs until then, and gives the sizes received so far, like "10 20".
    std::string RunUntil(double end)
    {
        Simulator::Stop(Seconds(end) - Now());
        Simulator::Run();
        std::string sizes;
        for (uint32_t size : received)
        {
            sizes += (sizes.empty() ? "" : " ") + std::to_string(size);
        }
        return sizes;
    }

    NodeContainer nodes;
    NetDeviceContainer devices;
    std::vector<uint32_t> received;

  private:
    YansWifiPhyHelper m_phy;
};

} // namespace ns3

#endif
