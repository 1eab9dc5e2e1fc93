// SPDX-License-Identifier: MIT OR Apache-2.0
#include "batteries.h"

#include "ns3/basic-energy-source.h"
#include "ns3/double.h"
#include "ns3/energy-source-container.h"
#include "ns3/simulator.h"
#include "ns3/wifi-radio-energy-model-helper.h"

// Newer versions of ns-3 keep the energy models in this namespace.
namespace ns3::energy
{
}

namespace dymokit::driver
{

using namespace ns3::energy;

namespace
{

constexpr double ENDLESS_JOULES = 1e15;

/// At each change of state, ns-3's radio model schedules its own end for when the remaining energy
/// would be gone, and cancels the last such event. The cancelled ones stay in memory until their
/// time. So this source always claims to have a few seconds left, and Watch() ends the node.
struct Source : BasicEnergySource
{
    double GetRemainingEnergy() override
    {
        return claimed;
    }

    double claimed{0};
};

double
GetMostWatts(const Plan& plan)
{
    return std::max({plan.transmit_watts, plan.receive_watts, plan.idle_watts});
}

double
GetJoules(const std::vector<Ptr<Object>>& models)
{
    double joules = 0;
    for (const auto& model : models)
    {
        joules += StaticCast<DeviceEnergyModel>(model)->GetTotalEnergyConsumption();
    }
    return joules;
}

} // namespace

Batteries::Batteries(const Fleet& fleet, std::function<void(uint32_t)> onEmpty)
    : m_fleet(fleet),
      m_onEmpty(std::move(onEmpty))
{
    for (uint32_t node = 0; node < fleet.nodes.GetN() && fleet.plan.idle_watts > 0; node++)
    {
        double battery = fleet.plan.members[node].battery;
        auto source = CreateObject<Source>();
        source->SetNode(fleet.nodes.Get(node));
        source->SetInitialEnergy(battery > 0 ? battery : ENDLESS_JOULES);
        // At one volt, the model's amperes are watts.
        source->SetSupplyVoltage(1);
        source->SetAttribute("BasicEnergyLowBatteryThreshold", DoubleValue(-1));
        source->claimed = 3 * GetMostWatts(fleet.plan);
        auto sources = CreateObject<EnergySourceContainer>();
        sources->Add(source);
        fleet.nodes.Get(node)->AggregateObject(sources);
        m_sources.push_back(source);
        Resume(node);
        Simulator::ScheduleWithContext(node, Seconds(0), &Batteries::Watch, this, node);
    }
}

void
Batteries::Resume(uint32_t node)
{
    const Plan& plan = m_fleet.plan;
    if (m_sources.empty())
    {
        return;
    }
    WifiRadioEnergyModelHelper helper;
    helper.Set("TxCurrentA", DoubleValue(plan.transmit_watts));
    helper.Set("RxCurrentA", DoubleValue(plan.receive_watts));
    for (const char* state : {"IdleCurrentA", "CcaBusyCurrentA", "SwitchingCurrentA"})
    {
        helper.Set(state, DoubleValue(plan.idle_watts));
    }
    auto source = StaticCast<Source>(m_sources[node]);
    m_corrections[node] += GetJoules(m_models[node]);
    m_models[node].clear();
    for (uint32_t slot = 0; slot < plan.members[node].radios.size(); slot++)
    {
        m_models[node].push_back(helper.Install(m_fleet.GetDevice(node, slot), source).Get(0));
    }
    // A new model takes its radio to have been idle since the run began.
    m_corrections[node] -= GetJoules(m_models[node]);
}

// Each look is at the earliest time at which the battery could be empty, and within a second.
void
Batteries::Watch(uint32_t node)
{
    auto source = StaticCast<Source>(m_sources[node]);
    double joules = source->GetEnergyFraction() * source->GetInitialEnergy();
    double seconds = joules / GetMostWatts(m_fleet.plan) / m_fleet.plan.members[node].radios.size();
    if (seconds < 1e-6)
    {
        return m_onEmpty(node);
    }
    // This puts off the end that the radio models have scheduled for themselves.
    auto models = source->FindDeviceEnergyModels(WifiRadioEnergyModel::GetTypeId());
    std::for_each(models.Begin(), models.End(), [](auto model) { model->HandleEnergyChanged(); });
    Simulator::Schedule(Seconds(std::min(1.0, seconds - 5e-7)), &Batteries::Watch, this, node);
}

void
Batteries::Report(Meter& meter) const
{
    for (const auto& [node, models] : m_models)
    {
        meter.addEnergy(node, GetJoules(models) + m_corrections.at(node));
    }
}

} // namespace dymokit::driver
