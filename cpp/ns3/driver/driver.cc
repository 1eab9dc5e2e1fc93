// SPDX-License-Identifier: MIT OR Apache-2.0
#include "batteries.h"
#include "fleet.h"

#include "../model/dymokit-routing.h"

#include "ns3/boolean.h"
#include "ns3/fatal-impl.h"
#include "ns3/global-value.h"
#include "ns3/mobility-model.h"
#include "ns3/rng-seed-manager.h"

namespace dymokit::driver
{

namespace
{

void
Stop(Fleet& fleet, Meter& meter, uint32_t node)
{
    fleet.SetUp(node, false);
    DymokitFact fact{};
    fact.node = node;
    meter.record(DymokitNow(), DYMOKIT_FACT_NODE_DOWN, fact);
}

void
Perform(Fleet& fleet, Batteries& batteries, Meter& meter, const Event& event)
{
    if (event.act == Act::Move)
    {
        fleet.Move(event.node, event.x, event.y);
    }
    else if (event.act == Act::Stop)
    {
        Stop(fleet, meter, event.node);
    }
    else if (!fleet.IsUp(event.node))
    {
        batteries.Resume(event.node);
        fleet.SetUp(event.node, true);
    }
}

} // namespace

Outcome
Run(const Plan& plan)
{
    RngSeedManager::SetRun(plan.seed);
    GlobalValue::Bind("ChecksumEnabled", BooleanValue(!plan.pcap.empty()));
    Meter meter(0, plan.deadline_ns, plan.sample_ns);
    for (uint32_t node = 0; node < plan.members.size(); node++)
    {
        meter.addNode(node, std::string(plan.members[node].name));
        meter.addProtocol(std::string(plan.members[node].protocol));
    }
    for (uint32_t radio = 0; radio < plan.radios.size(); radio++)
    {
        meter.addTechnology(radio, std::string(plan.radios[radio].standard));
    }
    if (!plan.journal.empty())
    {
        meter.keepJournal();
    }
    Fleet fleet(plan);
    // Before the routing: DSR starts anew whenever something is added to its node.
    Batteries batteries(fleet, [&](uint32_t node) {
        meter.record(DymokitNow(), DYMOKIT_FACT_EMPTY_BATTERY);
        Stop(fleet, meter, node);
    });
    AddLinkProbes(fleet, meter);
    fleet.AddInternet();
    AddNetworkProbes(fleet, meter);
    for (const auto& event : plan.events)
    {
        Simulator::ScheduleWithContext(event.node, NanoSeconds(event.at_ns), [&] {
            Perform(fleet, batteries, meter, event);
        });
    }
    AddTraffic(fleet, meter);
    for (uint32_t flow = 0; flow < plan.flows.size(); flow++)
    {
        meter.addSink(flow, plan.flows[flow].to);
    }
    Simulator::Stop(NanoSeconds(plan.duration_ns));
    Simulator::Run();
    batteries.Report(meter);
    for (uint32_t node = 0; node < fleet.nodes.GetN(); node++)
    {
        if (auto routing = fleet.nodes.Get(node)->GetObject<DymokitRouting>())
        {
            routing->Finish();
            meter.addStatistics(node, routing->GetStatistics());
        }
    }

    if (!plan.journal.empty())
    {
        meter.saveJournal(std::string(plan.journal));
    }
    Outcome outcome;
    for (const auto& [name, value] : meter.metrics(DymokitNow()))
    {
        outcome.metrics.push_back({name, value});
    }
    outcome.metrics.push_back({"events", double(Simulator::GetEventCount())});
    outcome.details = meter.details(DymokitNow());
    outcome.way = meter.way();
    for (uint32_t node = 0; node < fleet.nodes.GetN() && plan.report_nodes; node++)
    {
        auto routing = fleet.nodes.Get(node)->GetObject<DymokitRouting>();
        Vector position = fleet.nodes.Get(node)->GetObject<MobilityModel>()->GetPosition();
        outcome.nodes.push_back({position.x, position.y, routing ? routing->GetRouteTable() : ""});
    }
    // ns-3 writes the end of a capture only when it frees the radio, and some outlive Destroy.
    FatalImpl::FlushStreams();
    Simulator::Destroy();
    return outcome;
}

} // namespace dymokit::driver
