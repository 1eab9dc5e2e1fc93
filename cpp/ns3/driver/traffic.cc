// SPDX-License-Identifier: MIT OR Apache-2.0
#include "fleet.h"

#include "../model/dymokit-datagram.h"

#include "ns3/inet-socket-address.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"

namespace dymokit::driver
{

namespace
{

void
Discard(Ptr<Socket> socket)
{
    while (socket->Recv())
    {
    }
}

/// Sends one flow. Its events and its socket keep it alive.
class Sender : public SimpleRefCount<Sender>
{
  public:
    Sender(const Fleet& fleet, Meter& meter, uint32_t index, TypeId factory)
        : m_fleet(fleet),
          m_meter(meter),
          m_flow(fleet.plan.flows[index]),
          m_index(index),
          m_sink(Fleet::GetAddress(m_flow.to, fleet.plan.members[m_flow.to].radios[0]),
                 DYMOKIT_FIRST_FLOW_PORT + index),
          m_socket(Socket::CreateSocket(fleet.nodes.Get(m_flow.from), factory)),
          m_schedule(std::string(m_flow.pattern), m_flow.interval_ns, fleet.plan.seed, index)
    {
        // Below the flows' ports, so that TCP's acknowledgements are not taken for data.
        m_socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), 1024 + index));
        m_socket->SetSendCallback(MakeCallback(&Sender::Fill, Ptr<Sender>(this)));
    }

    /// Schedules the flow's next packet.
    void Advance()
    {
        int64_t due = m_flow.start_ns + std::min<DymokitTime>(m_schedule.next(), m_flow.stop_ns);
        Simulator::ScheduleWithContext(m_flow.from,
                                       NanoSeconds(due) - Now(),
                                       &Sender::Tick,
                                       Ptr<Sender>(this));
    }

  private:
    bool HasStopped() const
    {
        return int64_t(DymokitNow()) >= m_flow.stop_ns;
    }

    void Tick()
    {
        if (HasStopped())
        {
            return;
        }
        if (m_fleet.IsUp(m_flow.from))
        {
            m_flow.tcp ? Write() : SendDatagram();
        }
        if (m_flow.interval_ns > 0)
        {
            Advance();
        }
        else if (!m_opened)
        {
            // A bulk transfer tries again until it has a route to connect by.
            Simulator::Schedule(Seconds(1), &Sender::Tick, Ptr<Sender>(this));
        }
    }

    void SendDatagram()
    {
        DymokitFact fact{0, DYMOKIT_DROP_NO_ROUTE, m_flow.from, 0, m_index, m_sent++, 0, 0, 0};
        uint8_t number[] = {uint8_t(fact.number >> 24),
                            uint8_t(fact.number >> 16),
                            uint8_t(fact.number >> 8),
                            uint8_t(fact.number)};
        auto packet = Create<Packet>(number, sizeof number);
        packet->AddPaddingAtEnd(m_flow.size - sizeof number);
        m_meter.record(DymokitNow(), DYMOKIT_FACT_SENT, fact);
        if (m_socket->SendTo(packet, 0, m_sink) < 0)
        {
            m_meter.record(DymokitNow(), DYMOKIT_FACT_DROPPED, fact);
        }
    }

    void Write()
    {
        m_opened = m_opened || m_socket->Connect(m_sink) == 0;
        m_owed = m_flow.interval_ns > 0 ? m_owed + m_flow.size : UINT64_MAX;
        Fill(m_socket, 0);
    }

    void Fill(Ptr<Socket>, uint32_t)
    {
        m_owed = m_flow.interval_ns == 0 && HasStopped() ? 0 : m_owed;
        uint32_t size = std::min<uint64_t>(m_owed, m_socket->GetTxAvailable());
        if (m_opened && size > 0 && m_socket->Send(Create<Packet>(size)) > 0)
        {
            m_owed -= size;
        }
    }

    const Fleet& m_fleet;
    Meter& m_meter;
    const Flow& m_flow;
    uint32_t m_index;
    InetSocketAddress m_sink;
    Ptr<Socket> m_socket;
    Schedule m_schedule;
    uint32_t m_sent{0};
    bool m_opened{false};
    /// What TCP has had no room for yet.
    uint64_t m_owed{0};
};

} // namespace

void
AddTraffic(const Fleet& fleet, Meter& meter)
{
    for (uint32_t index = 0; index < fleet.plan.flows.size(); index++)
    {
        const Flow& flow = fleet.plan.flows[index];
        meter.addFlow(flow.tcp ? DYMOKIT_FLOW_TCP : DYMOKIT_FLOW_UDP,
                      flow.size,
                      flow.stop_ns - flow.start_ns);
        TypeId factory = flow.tcp ? TcpSocketFactory::GetTypeId() : UdpSocketFactory::GetTypeId();
        auto sink = Socket::CreateSocket(fleet.nodes.Get(flow.to), factory);
        sink->Bind(InetSocketAddress(Ipv4Address::GetAny(), DYMOKIT_FIRST_FLOW_PORT + index));
        sink->SetRecvCallback(MakeCallback(&Discard));
        if (flow.tcp)
        {
            auto accepted = [](Ptr<Socket> socket, const Address&) {
                socket->SetRecvCallback(MakeCallback(&Discard));
            };
            sink->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address&>(),
                                    Callback<void, Ptr<Socket>, const Address&>(accepted));
            sink->Listen();
        }
        Create<Sender>(fleet, meter, index, factory)->Advance();
    }
}

} // namespace dymokit::driver
