// SPDX-License-Identifier: MIT OR Apache-2.0
#include "fleet.h"

#include "radios.h"

#include "../helper/dymokit-helper.h"

#include "ns3/aodv-helper.h"
#include "ns3/arp-cache.h"
#include "ns3/config.h"
#include "ns3/dsdv-helper.h"
#include "ns3/dsdv-routing-protocol.h"
#include "ns3/dsr-helper.h"
#include "ns3/dsr-main-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-l3-protocol.h"
#include "ns3/mesh-helper.h"
#include "ns3/mesh-point-device.h"
#include "ns3/mobility-model.h"
#include "ns3/olsr-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"

namespace dymokit::driver
{

namespace
{

class TrackMobility : public MobilityModel
{
  public:
    explicit TrackMobility(Track track)
        : m_track(std::move(track))
    {
    }

    /// ns-3.48 declares this, and ns-3.44 does not. Only channel models that no study uses call it.
    virtual Ptr<MobilityModel> Copy() const
    {
        NS_FATAL_ERROR("a study's movement cannot be copied");
    }

  private:
    Vector DoGetPosition() const override
    {
        // The channel asks once for each pair of nodes.
        if (m_asked != Now())
        {
            auto position = m_track.at((m_asked = Now()).GetSeconds()).first;
            m_position = {position.x, position.y, position.z};
        }
        return m_position;
    }

    Vector DoGetVelocity() const override
    {
        auto velocity = m_track.at(Now().GetSeconds()).second;
        return {velocity.x, velocity.y, velocity.z};
    }

    void DoSetPosition(const Vector& position) override
    {
        DymokitPosition place{position.x, position.y, position.z};
        m_track = Track(makeMovement("still", 0, 1).get(), 0, &place);
        m_asked = Time(-1);
    }

    Track m_track;
    mutable Time m_asked{-1};
    mutable Vector m_position;
};

class OracleHelper : public Ipv4RoutingHelper
{
  public:
    explicit OracleHelper(const Fleet& fleet)
        : m_fleet(fleet)
    {
    }

    OracleHelper* Copy() const override
    {
        return new OracleHelper(*this);
    }

    Ptr<Ipv4RoutingProtocol> Create(Ptr<Node> node) const override
    {
        return MakeOracle(m_fleet, node->GetId());
    }

  private:
    const Fleet& m_fleet;
};

/// ns-3.37 can print a standard's name, but not read one.
WifiStandard
FindStandard(const std::string& name)
{
    for (int standard = WIFI_STANDARD_80211a; standard <= WIFI_STANDARD_80211ax; standard++)
    {
        std::ostringstream printed;
        printed << WifiStandard(standard);
        if (printed.str() == name)
        {
            return WifiStandard(standard);
        }
    }
    throw Error("ns-3 has no standard " + name);
}

/// Each node has its own block of random streams, so that none depends on another's protocol.
int64_t
FirstStream(uint32_t node, uint32_t part)
{
    return int64_t(node) * 4096 + part * 64;
}

void
SetAll(auto& helper, const rust::Vec<Attribute>& attributes)
{
    for (const auto& attribute : attributes)
    {
        helper.Set(std::string(attribute.name), StringValue(std::string(attribute.value)));
    }
}

/// Without `routing`, the node gets ns-3's static routing.
void
InstallStack(Ptr<Node> node, const Ipv4RoutingHelper* routing)
{
    InternetStackHelper stack;
    stack.SetIpv6StackInstall(false);
    if (routing)
    {
        stack.SetRoutingHelper(*routing);
    }
    stack.Install(node);
    stack.AssignStreams(node, FirstStream(node->GetId(), 1));
}

void
InstallRouting(auto routing, Ptr<Node> node, const rust::Vec<Attribute>& attributes)
{
    SetAll(routing, attributes);
    InstallStack(node, &routing);
    if constexpr (std::is_same_v<decltype(routing), DsdvHelper>)
    {
        node->GetObject<dsdv::RoutingProtocol>()->AssignStreams(FirstStream(node->GetId(), 0));
    }
    else
    {
        routing.AssignStreams(node, FirstStream(node->GetId(), 0));
    }
}

/// Makes the node an 802.11s mesh point, which is its device 0. Gives that point's radio.
NetDeviceContainer
InstallMesh(MeshHelper& mesh,
            const WifiPhyHelper& phy,
            Ptr<Node> node,
            const rust::Vec<Attribute>& attributes)
{
    auto point = DynamicCast<MeshPointDevice>(mesh.Install(phy, node).Get(0));
    mesh.AssignStreams(NetDeviceContainer(point), FirstStream(node->GetId(), 2));
    for (const auto& attribute : attributes)
    {
        point->GetRoutingProtocol()->SetAttribute(std::string(attribute.name),
                                                  StringValue(std::string(attribute.value)));
    }
    return point->GetInterfaces()[0];
}

} // namespace

bool
Fleet::IsMesh() const
{
    return plan.members[0].protocol == "ns3-hwmp";
}

Fleet::Fleet(const Plan& plan)
    : plan(plan),
      nodes(plan.members.size()),
      m_devices(plan.members.size()),
      m_up(plan.members.size(), true)
{
    AddMovement();
    AddRadios();
}

Ipv4Address
Fleet::GetAddress(uint32_t node, uint32_t radio)
{
    return Ipv4Address(getStudyAddress(node, radio));
}

uint32_t
Fleet::GetOwner(Ipv4Address address)
{
    return dymokit_study_node(address.Get());
}

Ptr<WifiNetDevice>
Fleet::GetDevice(uint32_t node, uint32_t slot) const
{
    return m_devices[node][slot];
}

void
Fleet::AddMovement()
{
    std::map<std::string, Owned<DymokitMovement>> movements;
    for (uint32_t node = 0; node < nodes.GetN(); node++)
    {
        const auto& member = plan.members[node];
        std::string model(member.movement);
        if (!movements.count(model))
        {
            movements.emplace(model, makeMovement(model, plan.seed, plan.duration_ns / 1e9));
        }
        DymokitPosition start{member.x, member.y, 0};
        Track track(movements.at(model).get(), member.index, member.placed ? &start : nullptr);
        nodes.Get(node)->AggregateObject(CreateObject<TrackMobility>(std::move(track)));
    }
}

void
Fleet::AddRadios()
{
    // ns-3's own length. Our module would raise it, and all protocols are to have the same ARP.
    ns3::Config::SetDefault("ns3::ArpCache::PendingQueueSize", UintegerValue(3));
    // As in INET: frames wait as long as it takes, and there is no other queue above the MAC's.
    ns3::Config::SetDefault("ns3::WifiMacQueue::MaxDelay",
                            TimeValue(NanoSeconds(plan.duration_ns)));
    // ns-3 closes a mesh's link after two silent beacon intervals, so data that collides with
    // beacons would close sound links. Failed frames still close a link that is gone.
    ns3::Config::SetDefault("ns3::dot11s::PeerLink::MaxBeaconLoss", UintegerValue(20));
    for (uint32_t index = 0; index < plan.radios.size(); index++)
    {
        const auto& radio = plan.radios[index];
        StudyPhyHelper phy(radio, plan.range_filter, FirstStream(nodes.GetN(), index));
        channels.add({radio.propagation,
                      radio.range,
                      radio.frequency,
                      radio.exponent,
                      radio.shadowing,
                      radio.nakagami,
                      radio.frame_loss});
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        uint32_t frames = radio.control_first ? 2 * radio.queue : radio.queue;
        ns3::Config::SetDefault("ns3::WifiMacQueue::MaxSize",
                                StringValue(std::to_string(frames) + "p"));
        if (radio.control_first)
        {
            mac.SetMacQueueScheduler(GetControlFirstScheduler());
        }
        WifiHelper wifi;
        wifi.DisableFlowControl();
        auto mesh = MeshHelper::Default();
        mesh.SetStackInstaller("ns3::Dot11sStack");
        StringValue broadcastMode{std::string(radio.broadcast_mode)};
        auto setRates = [&](auto& helper) {
            helper.SetStandard(FindStandard(std::string(radio.standard)));
            helper.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                           "DataMode",
                                           StringValue(std::string(radio.mode)),
                                           "ControlMode",
                                           broadcastMode,
                                           "NonUnicastMode",
                                           broadcastMode);
        };
        setRates(wifi);
        setRates(mesh);
        for (uint32_t node = 0; node < nodes.GetN(); node++)
        {
            const auto& own = plan.members[node].radios;
            if (std::find(own.begin(), own.end(), index) != own.end())
            {
                auto device =
                    IsMesh()
                        ? InstallMesh(mesh, phy, nodes.Get(node), plan.members[node].attributes)
                        : wifi.Install(phy, mac, nodes.Get(node));
                if (!IsMesh())
                {
                    wifi.AssignStreams(device, FirstStream(node, 2 + index));
                }
                m_devices[node].push_back(DynamicCast<WifiNetDevice>(device.Get(0)));
                phy.Complete(m_devices[node].back()->GetPhy());
                if (radio.rts_threshold >= 0)
                {
                    m_devices[node].back()->GetRemoteStationManager()->SetRtsCtsThreshold(
                        radio.rts_threshold);
                }
                if (!plan.pcap.empty())
                {
                    phy.EnablePcap(std::string(plan.pcap), device);
                }
            }
        }
    }
}

void
Fleet::AddInternet()
{
    // All radios on a channel share one full cache, as a cache for each would take quadratic
    // memory. NeighborCacheHelper is no help: ns-3's AODV ignores its kind of entry, and then never
    // learns from the MAC that a link has broken.
    std::map<uint32_t, Ptr<ArpCache>> caches;
    for (uint32_t node = 0; node < nodes.GetN(); node++)
    {
        AddRouting(node);
        auto ipv4 = nodes.Get(node)->GetObject<Ipv4L3Protocol>();
        for (uint32_t slot = 0; slot < m_devices[node].size(); slot++)
        {
            uint32_t radio = plan.members[node].radios[slot];
            uint32_t interface = ipv4->AddInterface(
                IsMesh() ? nodes.Get(node)->GetDevice(0) : Ptr<NetDevice>(m_devices[node][slot]));
            if (!plan.real_arp)
            {
                auto cache = caches.try_emplace(radio, CreateObject<ArpCache>()).first->second;
                auto entry = cache->Add(GetAddress(node, radio));
                entry->SetMacAddress(m_devices[node][slot]->GetAddress());
                entry->MarkPermanent();
                ipv4->GetInterface(interface)->SetArpCache(cache);
            }
            ipv4->AddAddress(interface, {GetAddress(node, radio), Ipv4Mask(STUDY_NETMASK)});
            ipv4->SetUp(interface);
        }
    }
}

void
Fleet::AddRouting(uint32_t node)
{
    const auto& member = plan.members[node];
    if (member.protocol == "ns3-aodv")
    {
        InstallRouting(AodvHelper(), nodes.Get(node), member.attributes);
    }
    else if (member.protocol == "ns3-olsr")
    {
        InstallRouting(OlsrHelper(), nodes.Get(node), member.attributes);
    }
    else if (member.protocol == "ns3-dsdv")
    {
        InstallRouting(DsdvHelper(), nodes.Get(node), member.attributes);
    }
    else if (member.protocol == "ns3-dsr")
    {
        DsrHelper dsr;
        SetAll(dsr, member.attributes);
        InstallStack(nodes.Get(node), nullptr);
        DsrMainHelper().Install(dsr, nodes.Get(node));
    }
    else if (IsMesh())
    {
        InstallStack(nodes.Get(node), nullptr);
    }
    else if (member.protocol == "oracle")
    {
        OracleHelper oracle(*this);
        InstallStack(nodes.Get(node), &oracle);
    }
    else
    {
        InstallRouting(DymokitHelper(std::string(member.protocol)),
                       nodes.Get(node),
                       member.attributes);
    }
}

bool
Fleet::IsUp(uint32_t node) const
{
    return m_up[node];
}

void
Fleet::SetUp(uint32_t node, bool up)
{
    if (m_up[node] == up)
    {
        return;
    }
    m_up[node] = up;
    auto ipv4 = nodes.Get(node)->GetObject<Ipv4>();
    for (const auto& device : m_devices[node])
    {
        up ? device->GetPhy()->ResumeFromOff() : device->GetPhy()->SetOffMode();
    }
    for (uint32_t interface = 1; interface < ipv4->GetNInterfaces(); interface++)
    {
        up ? ipv4->SetUp(interface) : ipv4->SetDown(interface);
    }
}

void
Fleet::Move(uint32_t node, double x, double y)
{
    nodes.Get(node)->GetObject<MobilityModel>()->SetPosition({x, y, 0});
}

} // namespace dymokit::driver
