// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-agent.h"

#include "ns3/energy-source-container.h"
#include "ns3/log.h"
#include "ns3/mobility-model.h"
#include "ns3/node-list.h"

#include <algorithm>
#include <utility>

namespace ns3
{

NS_LOG_COMPONENT_DEFINE("Dymokit");

// Newer versions of ns-3 keep the energy models in this namespace.
namespace energy
{
}
using namespace energy;

namespace
{

DymokitPosition
GetPosition(Ptr<Node> node)
{
    auto mobility = node->GetObject<MobilityModel>();
    NS_ABORT_MSG_UNLESS(mobility,
                        "dymokit: this protocol needs positions, and node "
                            << node->GetId() << " has no MobilityModel");
    Vector position = mobility->GetPosition();
    return {position.x, position.y, position.z};
}

} // namespace

DymokitAgent::DymokitAgent(bool ipv6)
    : m_ipv6(ipv6),
      m_random(CreateObject<UniformRandomVariable>())
{
}

int64_t
DymokitAgent::AssignStreams(int64_t stream)
{
    m_random->SetStream(stream);
    return 1;
}

void
DymokitAgent::Start(Ptr<Node> node)
{
    m_node = node;
    uint64_t seed = uint64_t(m_random->GetInteger(0, INT32_MAX)) << 32;
    seed |= m_random->GetInteger(0, INT32_MAX);
    try
    {
        m_router = std::make_unique<dymokit::Router>(ReadConfig(), seed, static_cast<Host&>(*this));
    }
    catch (const dymokit::Error& error)
    {
        fail(error);
    }
    CountProtocol(1);
    UpdateInterfaces();
}

void
DymokitAgent::Finish()
{
    if (m_router && !std::exchange(m_isFinished, true))
    {
        m_router->tell(dymokit_router_finish, DymokitNow());
    }
}

void
DymokitAgent::Stop()
{
    if (m_router)
    {
        m_router->checkInterfaces();
        // The node is being taken apart, so its state cannot be read any more.
        if (!m_isFinished)
        {
            m_router->call(dymokit_router_finish, DymokitNow());
        }
        CountProtocol(-1);
    }
    m_timer.Cancel();
    for (auto& entry : m_monitors)
    {
        entry.second->Detach();
    }
    m_held.clear();
    m_router.reset();
    m_node = nullptr;
}

bool
DymokitAgent::IsStarted() const
{
    return m_router != nullptr;
}

void
DymokitAgent::fail(const dymokit::Error& error)
{
    NS_FATAL_ERROR(error.what());
}

// ns-3 has no notion of a node that is down, so the router runs while one of its interfaces is up.
void
DymokitAgent::UpdateInterfaces()
{
    if (!m_router)
    {
        return;
    }
    auto ports = GetPorts();
    for (uint32_t id = 0; id < ports.size(); id++)
    {
        auto device = GetDevice(id);
        ports[id].id = id;
        ports[id].ownName = std::to_string(id) + " (" + device->GetInstanceTypeId().GetName() + ")";
        ports[id].chosen = IsChosen(id);
        if (ports[id].isUsed() && !m_monitors.count(id))
        {
            auto again = [this, device](Ptr<Packet> p) {
                m_routingAgain = true;
                ReceiveAgain(p, device);
                m_routingAgain = false;
            };
            auto warn = [this](const std::string& text) { Warn(text); };
            m_monitors[id] =
                DymokitLinkMonitor::Watch({m_router.get(), device, id, m_ipv6, again, warn});
            Adopt(id);
        }
        if (ports[id].isUsed())
        {
            m_monitors[id]->Describe(ports[id]);
        }
    }
    m_router->setInterfaces(DymokitNow(), ports);
    m_router->tell(m_router->interfaces().empty() ? dymokit_router_stop : dymokit_router_start,
                   DymokitNow());
}

bool
DymokitAgent::IsControl(const DymokitDatagram& datagram) const
{
    return m_router && m_router->isControl(datagram);
}

bool
DymokitAgent::RunsOn(uint32_t interface) const
{
    return m_router && m_router->interfaces().count(interface);
}

DymokitHop
DymokitAgent::GetOwnHop() const
{
    if (!m_router || m_router->interfaces().empty())
    {
        return {};
    }
    return {m_router->interfaces().begin()->first, m_router->interfaces().begin()->second};
}

const DymokitTraits&
DymokitAgent::GetTraits() const
{
    return m_router->traits();
}

std::string
DymokitAgent::GetRouteTable() const
{
    return m_router ? m_router->table(DymokitNow()) : "";
}

std::vector<dymokit::Statistic>
DymokitAgent::GetStatistics() const
{
    return m_router ? m_router->statistics() : std::vector<dymokit::Statistic>();
}

void
DymokitAgent::PrintTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const
{
    if (m_node)
    {
        *stream->GetStream() << "Node: " << m_node->GetId() << ", Time: " << Now().As(unit)
                             << ", dymokit routing table\n"
                             << GetRouteTable() << std::endl;
    }
}

void
DymokitAgent::readState(DymokitNodeState& state)
{
    const auto& interfaces = m_router->interfaces();
    auto forwards = [this](const auto& interface) { return IsForwarding(interface.first); };
    state.forwarding =
        interfaces.empty() || std::any_of(interfaces.begin(), interfaces.end(), forwards);
    state.verbose = g_log.IsEnabled(LOG_INFO);
    if (m_router->needs(DYMOKIT_NEED_POSITION))
    {
        state.position = GetPosition(m_node);
    }
    if (auto mobility =
            m_router->needs(DYMOKIT_NEED_VELOCITY) ? m_node->GetObject<MobilityModel>() : nullptr)
    {
        Vector velocity = mobility->GetVelocity();
        state.velocity = {velocity.x, velocity.y, velocity.z};
    }
    auto sources =
        m_router->needs(DYMOKIT_NEED_ENERGY) ? m_node->GetObject<EnergySourceContainer>() : nullptr;
    if (sources && sources->GetN() > 0)
    {
        state.energy = sources->Get(0)->GetEnergyFraction();
    }
    if (m_router->needs(DYMOKIT_NEED_LOAD))
    {
        for (auto& entry : m_monitors)
        {
            entry.second->ReportLoad();
        }
    }
}

DymokitVerdict
DymokitAgent::Ask(const DymokitPacket& packet)
{
    DymokitVerdict verdict{DYMOKIT_VERDICT_PASS, 0, {}};
    if (m_router && packet.destination.length)
    {
        // Not at the start: a program may add devices and addresses while it runs.
        m_router->checkInterfaces();
        m_router->tell(dymokit_router_route, DymokitNow(), &packet, &verdict);
    }
    return verdict;
}

DymokitVerdict
DymokitAgent::Route(DymokitPacket packet, const std::function<Waiting()>& keep)
{
    packet.id = ++m_lastPacketId;
    DymokitVerdict verdict = Ask(packet);
    if (verdict.type == DYMOKIT_VERDICT_HOLD)
    {
        m_holdTrace((m_held[packet.id] = keep()).datagram);
    }
    else if (verdict.type == DYMOKIT_VERDICT_DROP)
    {
        Drop(keep(), verdict.reason);
    }
    return verdict;
}

void
DymokitAgent::Drop(const Waiting& waiting, uint32_t reason)
{
    waiting.fail();
    m_dropTrace(waiting.datagram, reason);
}

bool
DymokitAgent::IsDuplicate(const DymokitPacket& packet,
                          uint64_t identity,
                          const std::function<Ptr<const Packet>()>& datagram)
{
    bool duplicate = !m_routingAgain && RunsOn(packet.interface_id) &&
                     m_router->isDuplicate(DymokitNow(),
                                           packet,
                                           m_monitors.at(packet.interface_id)->previousHop,
                                           identity);
    if (duplicate)
    {
        m_dropTrace(datagram(), DYMOKIT_DROP_DUPLICATE);
    }
    return duplicate;
}

Address
DymokitAgent::GetKnownAddress(const DymokitHop& hop) const
{
    bool wanted = RunsOn(hop.interface_id) && m_router->needs(DYMOKIT_NEED_KNOWN_ADDRESSES) &&
                  hop.neighbour.length;
    return wanted ? m_monitors.at(hop.interface_id)->GetMacAddress(hop.neighbour) : Address();
}

void
DymokitAgent::ReceiveControl(Ptr<Packet> payload, const DymokitHop& from, uint8_t ttl)
{
    if (m_router && from.neighbour.length)
    {
        std::vector<uint8_t> bytes(payload->GetSize());
        payload->CopyData(bytes.data(), bytes.size());
        m_router->receive(DymokitNow(), from, ttl, bytes);
    }
}

void
DymokitAgent::ReportUnresolved(uint32_t interface,
                               const std::function<bool(const DymokitAddress&)>& isUnresolved)
{
    for (const auto& hop : m_router->neighbours())
    {
        if (hop.interface_id == interface && isUnresolved(hop.neighbour))
        {
            m_router->tell(dymokit_router_address_unresolved, DymokitNow(), &hop);
        }
    }
}

void
DymokitAgent::setDeadline(DymokitTime deadline)
{
    // Cancel() would leave each event in the queue until its time.
    Simulator::Remove(m_timer);
    if (deadline != DYMOKIT_NEVER)
    {
        m_timer = Simulator::Schedule(Max(Time(0), NanoSeconds(deadline) - Now()),
                                      [this] { m_router->timeout(DymokitNow()); });
    }
}

void
DymokitAgent::perform(const DymokitAction& action, const std::vector<uint8_t>& bytes)
{
    switch (action.type)
    {
    case DYMOKIT_ACTION_SEND: {
        auto payload = Create<Packet>(bytes.data(), bytes.size());
        m_controlTrace(payload, action.detail);
        return SendControl(payload, action.address, action.hop, action.ttl);
    }
    case DYMOKIT_ACTION_RELEASE:
        return m_held.extract(action.packet).mapped().forward(action.hop);
    case DYMOKIT_ACTION_DROP:
        return Drop(m_held.extract(action.packet).mapped(), action.detail);
    case DYMOKIT_ACTION_ROUTE_SET:
    case DYMOKIT_ACTION_ROUTE_GONE:
        return m_routeTrace(FromDymokit(action.address),
                            FromDymokit(action.hop.neighbour),
                            action.metric);
    case DYMOKIT_ACTION_RECALL:
        return m_monitors.at(action.hop.interface_id)->Recall(action.hop.neighbour);
    case DYMOKIT_ACTION_LOCATE:
        return Locate(action.address);
    case DYMOKIT_ACTION_EVENT:
        return Report(action, std::string(bytes.begin(), bytes.end()));
    }
}

void
DymokitAgent::Locate(const DymokitAddress& address)
{
    for (auto node = NodeList::Begin(); node != NodeList::End(); node++)
    {
        if (HasAddress(*node, address) && (*node)->GetObject<MobilityModel>())
        {
            return m_router->call(dymokit_router_locate, &address, GetPosition(*node));
        }
    }
}

void
DymokitAgent::Report(const DymokitAction& event, const std::string& line)
{
    NS_LOG_INFO(line);
    switch (event.detail)
    {
    case DYMOKIT_EVENT_DISCOVERY_STARTED:
        return m_discoveryStartedTrace(FromDymokit(event.address));
    case DYMOKIT_EVENT_DISCOVERY_SUCCEEDED:
        return m_discoverySucceededTrace(FromDymokit(event.address), NanoSeconds(event.time));
    case DYMOKIT_EVENT_DISCOVERY_FAILED:
        return m_discoveryFailedTrace(FromDymokit(event.address));
    case DYMOKIT_EVENT_LINK_BROKEN:
        return m_linkBrokenTrace(FromDymokit(event.hop.neighbour));
    case DYMOKIT_EVENT_MALFORMED:
        return m_malformedTrace(FromDymokit(event.hop.neighbour));
    case DYMOKIT_EVENT_WARNING:
        return Warn(line);
    case DYMOKIT_EVENT_NO_INTERFACE:
        return Warn(line + ". Assign addresses to its devices, with DymokitHelper for IPv4 and "
                           "Dymokit6Helper for IPv6. Only Wi-Fi and LR-WPAN are taken, unless the "
                           "attribute `Interfaces` names others, as in \"1 2\"");
    case DYMOKIT_EVENT_NO_ADDRESS:
        return Warn(line + (m_ipv6 ? ". Give each one beyond its link-local one: use "
                                     "Ipv6AddressHelper::Assign with a prefix such as 2001:1::"
                                   : ". Use Ipv4AddressHelper::Assign"));
    }
}

} // namespace ns3
