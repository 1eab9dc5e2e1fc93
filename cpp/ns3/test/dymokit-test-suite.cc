// The module in ordinary ns-3 programs. "Fault N" is a row of the list in CONTRIBUTING.md.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "chain.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/boolean.h"
#include "ns3/global-value.h"
#include "ns3/ipv4-list-routing-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/ipv6-list-routing-helper.h"
#include "ns3/ipv6-static-routing-helper.h"
#include "ns3/simple-device-energy-model.h"
#include "ns3/simple-net-device-helper.h"
#include "ns3/string.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/test.h"

#include <numeric>

namespace ns3
{

namespace energy
{
}
using namespace energy;

// ns-3's macro evaluates its arguments again when it fails.
#define EXPECT(actual, expected)                                                                   \
    {                                                                                              \
        auto value = (actual);                                                                     \
        NS_TEST_EXPECT_MSG_EQ(value, (expected), #actual);                                         \
    }

class DymokitTest : public TestCase
{
  public:
    using Body = void (DymokitTest::*)();

    DymokitTest(const std::string& protocol, const std::string& name, Body body)
        : TestCase(protocol + " " + name),
          m_protocol(protocol),
          m_body(body)
    {
    }

    void Fault6BurstArrivesInOrder()
    {
        Chain chain(4);
        chain.Route(*m_routing);
        chain.Listen(chain.nodes.Get(3));
        for (uint32_t i = 0; i < 8; i++)
        {
            chain.Send(1, 0, Chain::GetAddress(3), 10 + i);
        }
        EXPECT(chain.RunUntil(10), "10 11 12 13 14 15 16 17");
    }

    void NeighbourThatDidNotResolveIsUsedOnceItIsBack()
    {
        Chain chain(2);
        chain.Route(*m_routing);
        chain.Listen(chain.nodes.Get(1));
        // Node 0 learns its route from a request for an absent address, and so has no ARP entry.
        chain.Send(1, 1, "10.0.0.99", 1);
        Simulator::Schedule(Seconds(1.1), [&] { chain.Move(1, 900, 0); });
        chain.Send(1.2, 0, Chain::GetAddress(1), 10);
        Simulator::Schedule(Seconds(10), [&] { chain.Move(1, 200, 0); });
        chain.Send(20, 0, Chain::GetAddress(1), 20);
        EXPECT(chain.RunUntil(25), "20");
    }

    void Faults13And14NodesStopMidDiscoveryAndComeLate()
    {
        Chain chain(3);
        chain.Route(*m_routing);
        chain.Listen(chain.nodes.Get(2));
        uint32_t dropped = 0;
        uint32_t sent = 0;
        Chain::Count<Ptr<const Packet>, uint32_t>(chain.GetRouting(0), "Drop", dropped);
        Chain::Count<Ptr<const Packet>, uint32_t>(chain.GetRouting(0), "ControlTx", sent);
        chain.Send(1, 0, Chain::GetAddress(2), 10);
        chain.RunUntil(1.000001);
        chain.GetIpv4(0)->SetDown(1);
        chain.RunUntil(5);
        EXPECT(dropped, 1U);
        EXPECT(sent, 0U);
        chain.GetIpv4(0)->SetUp(1);
        chain.Add(-200, 0);
        chain.Route(*m_routing);
        chain.Send(6, 0, Chain::GetAddress(2), 20);
        chain.Send(9, 3, Chain::GetAddress(2), 30);
        // It is still held when the nodes are destroyed.
        chain.Send(14, 3, "10.0.0.99", 40);
        EXPECT(chain.RunUntil(15), "20 30");
    }

    void Faults15To17GatewayInAListBesideStaticRoutes()
    {
        Ipv4StaticRoutingHelper statics;
        Ipv4ListRoutingHelper list;
        list.Add(statics, 0);
        list.Add(*m_routing, 10);
        Chain chain(3);
        chain.Route(list);
        chain.GetRouting(2)->SetAttribute("ClientAddresses", StringValue("10.1.0.0/24"));
        auto server = CreateObject<Node>();
        InternetStackHelper().Install(server);
        Ipv4AddressHelper("10.1.0.0", "/24")
            .Assign(SimpleNetDeviceHelper().Install(NodeContainer(chain.nodes.Get(2), server)));
        statics.GetStaticRouting(server->GetObject<Ipv4>())->SetDefaultRoute("10.1.0.1", 1);
        statics.GetStaticRouting(chain.GetIpv4(2))->SetDefaultRoute("10.1.0.2", 2);
        chain.Listen(server);
        chain.Listen(chain.nodes.Get(0));
        chain.Listen(chain.nodes.Get(2));
        for (double at : {1, 70})
        {
            chain.Send(at, 0, "10.1.0.2", 10);
            Chain::Send(at + 4, server, InetSocketAddress(Chain::GetAddress(0), 9), 20);
            chain.Send(at + 8, 0, "10.1.0.1", 30);
        }
        EXPECT(chain.RunUntil(90), "10 20 30 10 20 30");
    }

    void Fault18TcpOpensWithNoRouteAndChecksumsOn()
    {
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(true));
        Chain chain(4);
        chain.Route(*m_routing);
        Address peer;
        auto read = [&](Ptr<Socket> socket) {
            chain.received.push_back(socket->Recv()->GetSize());
        };
        auto sink = Socket::CreateSocket(chain.nodes.Get(3), TcpSocketFactory::GetTypeId());
        sink->Bind(InetSocketAddress(9));
        sink->Listen();
        sink->SetAcceptCallback({},
                                Callback<void, Ptr<Socket>, const Address&>(
                                    [&](Ptr<Socket> socket, const Address& from) {
                                        peer = from;
                                        socket->SetRecvCallback(Callback<void, Ptr<Socket>>(read));
                                    }));
        auto source = Socket::CreateSocket(chain.nodes.Get(0), TcpSocketFactory::GetTypeId());
        Simulator::Schedule(Seconds(1), [&] {
            source->Connect(InetSocketAddress(Chain::GetAddress(3), 9));
            source->Send(Create<Packet>(10000));
        });
        chain.RunUntil(20);
        GlobalValue::Bind("ChecksumEnabled", BooleanValue(false));
        EXPECT(InetSocketAddress::ConvertFrom(peer).GetIpv4(), Chain::GetAddress(0));
        EXPECT(std::accumulate(chain.received.begin(), chain.received.end(), 0U), 10000U);
    }

    void Fault19BroadcastAndMulticastStartNoDiscovery()
    {
        for (const char* mask : {"/24", "/32"})
        {
            Chain chain(3);
            m_routing->Set("EnableBroadcast", BooleanValue(false));
            chain.Route(*m_routing, mask);
            chain.Listen(chain.nodes.Get(1));
            chain.Listen(chain.nodes.Get(2));
            uint32_t discoveries = 0;
            Chain::Count<const Address&>(chain.GetRouting(0), "DiscoveryStarted", discoveries);
            chain.Send(1, 0, "255.255.255.255", 10);
            chain.Send(2, 0, "239.0.0.1", 20);
            chain.Send(3, 0, mask == std::string("/24") ? "10.0.0.255" : "255.255.255.255", 30);
            EXPECT(chain.RunUntil(5), "10 20 30");
            EXPECT(discoveries, 0U);
            chain.Send(6, 0, Chain::GetAddress(2), 5000);
            EXPECT(chain.RunUntil(10), "10 20 30 5000");
        }
    }

    void Fault21AssignedStreamsRepeatARun()
    {
        std::ostringstream traces[2];
        for (auto& trace : traces)
        {
            CreateObject<UniformRandomVariable>()->GetValue();
            Chain chain(4);
            chain.Route(*m_routing);
            auto note = [&](Ptr<const Packet> payload, uint32_t) {
                trace << Now(), payload->CopyData(&trace, payload->GetSize());
            };
            for (uint32_t i = 0; i < 4; i++)
            {
                chain.GetRouting(i)->TraceConnectWithoutContext(
                    "ControlTx",
                    Callback<void, Ptr<const Packet>, uint32_t>(note));
            }
            chain.Send(1, 0, Chain::GetAddress(3), 10);
            chain.RunUntil(5);
        }
        EXPECT(traces[0].str().size() > 200, true);
        EXPECT(traces[0].str() == traces[1].str(), true);
    }

    void NodeLowOnEnergyDeclinesToRelay()
    {
        for (double least : {0.3, 0.8})
        {
            Chain chain(3);
            m_routing->Set("MinRelayEnergy", DoubleValue(least));
            chain.Route(*m_routing);
            // Five seconds at one watt leave about half of it.
            BasicEnergySourceHelper battery;
            battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(10));
            auto source = battery.Install(chain.nodes.Get(1)).Get(0);
            auto load = CreateObject<SimpleDeviceEnergyModel>();
            load->SetEnergySource(source);
            load->SetNode(chain.nodes.Get(1));
            source->AppendDeviceEnergyModel(load);
            load->SetCurrentA(1 / 3.0);
            chain.RunUntil(5);
            load->SetCurrentA(0);
            chain.Listen(chain.nodes.Get(2));
            chain.Send(6, 0, Chain::GetAddress(2), 10);
            EXPECT(chain.RunUntil(10), least < 0.5 ? "10" : "");
        }
    }

    void Ipv6InAList()
    {
        Chain chain(4);
        Ipv6ListRoutingHelper list;
        list.Add(Ipv6StaticRoutingHelper(), 0);
        list.Add(Dymokit6Helper(m_protocol), 10);
        InternetStackHelper stack;
        stack.SetRoutingHelper(list);
        stack.Install(chain.nodes);
        auto last =
            Ipv6AddressHelper("fd00::", Ipv6Prefix(64)).Assign(chain.devices).GetAddress(3, 1);
        chain.Listen(chain.nodes.Get(3), Inet6SocketAddress(9));
        Chain::Send(3, chain.nodes.Get(0), Inet6SocketAddress(last, 9), 10);
        Chain::Send(4, chain.nodes.Get(0), Inet6SocketAddress("fd00::99", 9), 20);
        Chain::Send(60, chain.nodes.Get(0), Inet6SocketAddress(last, 9), 30);
        EXPECT(chain.RunUntil(70), "10 30");
    }

    void AttributesAreReadBackAndTheTableIsPrinted()
    {
        Chain chain(2);
        m_routing->Set("MaxJitter", StringValue("3ms"));
        chain.Route(*m_routing);
        uint32_t changes = 0;
        Chain::Count<const Address&, const Address&, uint32_t>(chain.GetRouting(0),
                                                               "RouteChanged",
                                                               changes);
        chain.Send(1, 0, Chain::GetAddress(1), 10);
        chain.RunUntil(2);
        TimeValue jitter;
        chain.GetRouting(0)->GetAttribute("MaxJitter", jitter);
        std::ostringstream table;
        chain.GetRouting(0)->PrintRoutingTable(Create<OutputStreamWrapper>(&table));
        EXPECT(jitter.Get(), MilliSeconds(3));
        EXPECT(changes, 1U);
        EXPECT(table.str().find("10.0.0.2/32  10.0.0.2  1") != std::string::npos, true);
        EXPECT(table.str().find("802.11a") != std::string::npos, true);
    }

  private:
    void DoRun() override
    {
        m_routing = std::make_unique<DymokitHelper>(m_protocol);
        (this->*m_body)();
    }

    std::string m_protocol;
    std::unique_ptr<DymokitHelper> m_routing;
    Body m_body;
};

static class DymokitTestSuite : public TestSuite
{
  public:
    DymokitTestSuite()
        : TestSuite("dymokit")
    {
#define ADD(body) AddTestCase(new DymokitTest(protocol, #body, &DymokitTest::body))
        for (const char* protocol : {"dymo", "aodv"})
        {
            ADD(Fault6BurstArrivesInOrder);
            ADD(NeighbourThatDidNotResolveIsUsedOnceItIsBack);
            ADD(Faults13And14NodesStopMidDiscoveryAndComeLate);
            ADD(Faults15To17GatewayInAListBesideStaticRoutes);
            ADD(Fault18TcpOpensWithNoRouteAndChecksumsOn);
            ADD(Fault19BroadcastAndMulticastStartNoDiscovery);
            ADD(Fault21AssignedStreamsRepeatARun);
            ADD(NodeLowOnEnergyDeclinesToRelay);
            ADD(Ipv6InAList);
            ADD(AttributesAreReadBackAndTheTableIsPrinted);
        }
    }
} g_dymokitTestSuite;

} // namespace ns3
