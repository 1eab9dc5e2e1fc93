// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_AGENT_H
#define DYMOKIT_AGENT_H

#include "dymokit-link-monitor.h"

#include "ns3/node.h"
#include "ns3/output-stream-wrapper.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <tuple>

namespace ns3
{

template <typename Protocol, typename... Arguments>
std::tuple<Arguments...> DymokitArgumentsOf(bool (Protocol::*)(Arguments...));
/// ns-3.37 takes RouteInput's callbacks by value, and later versions by reference.
template <typename Protocol, size_t N>
using DymokitInputArgument =
    std::tuple_element_t<N, decltype(DymokitArgumentsOf(&Protocol::RouteInput))>;

/// The part of a routing protocol that does not depend on the IP version: the router, its
/// attributes and its trace sources.
class DymokitAgent : private dymokit::Host
{
  public:
    /// `type` is a DYMOKIT_MESSAGE_* and `reason` a DYMOKIT_DROP_* of dymokit.h.
    typedef void (*ControlTracedCallback)(Ptr<const Packet> payload, uint32_t type);
    typedef void (*DropTracedCallback)(Ptr<const Packet> datagram, uint32_t reason);
    typedef void (*AddressTracedCallback)(const Address& address);
    typedef void (*DiscoveryTracedCallback)(const Address& target, Time took);
    typedef void (*RouteTracedCallback)(const Address& destination,
                                        const Address& nextHop,
                                        uint32_t metric);

    /// Uses one stream, for the router's seed. Call it before the simulation starts.
    int64_t AssignStreams(int64_t stream);
    std::string GetRouteTable() const;
    /// Calls the extensions' hook `finished`. Simulator::Destroy() does so if the program has not.
    void Finish();
    /// What the node's extensions have recorded.
    std::vector<dymokit::Statistic> GetStatistics() const;

  protected:
    /// A data packet that the core has not decided on.
    struct Waiting
    {
        /// With its IP header.
        Ptr<const Packet> datagram;
        std::function<void(const DymokitHop&)> forward;
        std::function<void()> fail;
    };

    explicit DymokitAgent(bool ipv6);
    static TypeId AddAttributes(TypeId tid);

    /// Makes the router from the attributes as they are now.
    void Start(Ptr<Node> node);
    void Stop();
    bool IsStarted() const;
    void UpdateInterfaces();
    bool IsControl(const DymokitDatagram& datagram) const;
    bool RunsOn(uint32_t interface) const;
    bool RelaysBroadcasts() const;
    /// The first interface that the router runs on, with its address; none if there is none.
    DymokitHop GetOwnHop() const;
    const DymokitTraits& GetTraits() const;
    void PrintTable(Ptr<OutputStreamWrapper> stream, Time::Unit unit) const;

    /// Shows the text on stderr, once for all nodes. An optimized build has no log.
    void Warn(const std::string& text) const;
    /// Warns of protocols that take packets from this one. `list` is the node's, and may be null.
    template <typename List>
    void CheckList(Ptr<List> list, const Object* own) const;

    /// Asks about a packet that cannot be held.
    DymokitVerdict Ask(const DymokitPacket& packet);
    /// Asks about one that can. `keep` is called only if it is held or dropped.
    DymokitVerdict Route(DymokitPacket packet, const std::function<Waiting()>& keep);
    /// Tells the core of a packet from a neighbour. If the core calls it a duplicate, it is traced
    /// as dropped. `identity` is that of dymokit_router_arrived.
    bool IsDuplicate(const DymokitPacket& packet,
                     uint64_t identity,
                     const std::function<Ptr<const Packet>()>& datagram);
    /// The MAC address to use for a next hop without asking, or an invalid one.
    Address GetKnownAddress(const DymokitHop& hop) const;
    void ReceiveControl(Ptr<Packet> payload, const DymokitHop& from, uint8_t ttl);
    /// Reports the neighbours whose address `isUnresolved` says did not resolve.
    void ReportUnresolved(uint32_t interface,
                          const std::function<bool(const DymokitAddress&)>& isUnresolved);

    /// By interface index, each with its addresses, their prefix length and whether it is up.
    virtual std::vector<dymokit::Interface> GetPorts() const = 0;
    virtual Ptr<NetDevice> GetDevice(uint32_t interface) const = 0;
    /// An interface's first time in the protocol.
    virtual void Adopt(uint32_t interface) = 0;
    virtual void SendControl(Ptr<Packet> payload,
                             const DymokitAddress& source,
                             const DymokitHop& to,
                             uint8_t ttl) = 0;
    virtual void ReceiveAgain(Ptr<Packet> datagram, Ptr<NetDevice> device) = 0;
    virtual bool HasAddress(Ptr<Node> node, const DymokitAddress& address) const = 0;
    virtual bool IsForwarding(uint32_t interface) const = 0;

    Ptr<Node> m_node;

  private:
    template <typename Value>
    class Accessor;

    void perform(const DymokitAction& action, const std::vector<uint8_t>& bytes) override;
    void setDeadline(DymokitTime deadline) override;
    void readState(DymokitNodeState& state) override;
    [[noreturn]] void fail(const dymokit::Error& error) override;

    dymokit::Config ReadConfig() const;
    bool IsChosen(uint32_t interface) const;
    /// Counts this router in or out of those that run, and warns if DYMO and AODV are among them.
    void CountProtocol(int change) const;
    void CheckListed(const std::string& type, bool isAbove) const;
    void Locate(const DymokitAddress& address);
    void Report(const DymokitAction& event, const std::string& line);
    void Drop(const Waiting& waiting, uint32_t reason);

    bool m_ipv6;
    /// The attributes, by their name in the core.
    std::map<std::string, Ptr<AttributeValue>> m_values;
    Ptr<UniformRandomVariable> m_random;
    std::unique_ptr<dymokit::Router> m_router;
    EventId m_timer;
    std::map<uint32_t, std::unique_ptr<DymokitLinkMonitor>> m_monitors;
    std::map<uint64_t, Waiting> m_held;
    uint64_t m_lastPacketId{0};
    /// The datagram that IP is handling has come back from our own MAC.
    bool m_routingAgain{false};
    bool m_isFinished{false};

    TracedCallback<Ptr<const Packet>, uint32_t> m_controlTrace;
    TracedCallback<Ptr<const Packet>> m_holdTrace;
    TracedCallback<Ptr<const Packet>, uint32_t> m_dropTrace;
    TracedCallback<const Address&> m_discoveryStartedTrace;
    TracedCallback<const Address&, Time> m_discoverySucceededTrace;
    TracedCallback<const Address&> m_discoveryFailedTrace;
    TracedCallback<const Address&> m_linkBrokenTrace;
    TracedCallback<const Address&> m_malformedTrace;
    TracedCallback<const Address&, const Address&, uint32_t> m_routeTrace;
};

template <typename List>
void
DymokitAgent::CheckList(Ptr<List> list, const Object* own) const
{
    bool isAbove = true;
    for (uint32_t i = 0; list && i < list->GetNRoutingProtocols(); i++)
    {
        int16_t priority;
        auto protocol = list->GetRoutingProtocol(i, priority);
        if (PeekPointer(protocol) == own)
        {
            isAbove = false;
        }
        else
        {
            CheckListed(protocol->GetInstanceTypeId().GetName(), isAbove);
        }
    }
}

} // namespace ns3

#endif
