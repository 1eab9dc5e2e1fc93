// SPDX-License-Identifier: MIT OR Apache-2.0
#include "range-filter.h"

#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-phy.h"

namespace dymokit::driver
{

using namespace ns3;

namespace
{

Ptr<YansWifiChannel>
MakeChannel(double range)
{
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetPropagationLossModel(
        CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange", DoubleValue(range)));
    return channel;
}

/// Aggregated to a channel: for each of its radios, a channel that reaches that one alone.
struct Listeners : Object
{
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("dymokit::Listeners").SetParent<Object>();
        return tid;
    }

    double range{0};
    std::vector<std::pair<Ptr<MobilityModel>, Ptr<YansWifiChannel>>> all;
};

/// In ns-3.37 StartTx has a further argument, `Rest`, which the channel does not need.
template <typename... Rest>
class Filtered : public YansWifiPhy
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("dymokit::FilteredPhy")
                                .SetParent<YansWifiPhy>()
                                .template AddConstructor<Filtered>();
        return tid;
    }

    void StartTx(Ptr<const WifiPpdu> ppdu, Rest...) override
    {
        auto listeners = GetChannel()->template GetObject<Listeners>();
        Vector here = GetMobility()->GetPosition();
        double power = GetTxPowerForTransmission(ppdu) + GetTxGain();
        for (const auto& [mobility, channel] : listeners->all)
        {
            if (CalculateDistance(here, mobility->GetPosition()) <= listeners->range)
            {
                channel->Send(this, ppdu, power);
            }
        }
    }

  private:
    // Nodes start in the order of their ids, so radios are served as the whole channel would.
    void DoInitialize() override
    {
        YansWifiPhy::DoInitialize();
        auto listeners = GetChannel()->template GetObject<Listeners>();
        listeners->all.emplace_back(GetMobility(), MakeChannel(listeners->range));
        listeners->all.back().second->Add(this);
    }
};

template <typename... Rest>
Filtered<Rest...> FilteredFor(void (YansWifiPhy::*)(Ptr<const WifiPpdu>, Rest...));

} // namespace

RangePhyHelper::RangePhyHelper(double range, bool filter)
{
    auto channel = MakeChannel(range);
    SetChannel(channel);
    if (!filter)
    {
        return;
    }
    auto listeners = CreateObject<Listeners>();
    listeners->range = range;
    channel->AggregateObject(listeners);
    TypeId type = decltype(FilteredFor(&YansWifiPhy::StartTx))::GetTypeId();
    // The factories have another name in ns-3.37.
    [type](auto& helper) {
        if constexpr (requires { helper.m_phys; })
        {
            helper.m_phys[0].SetTypeId(type);
        }
        else
        {
            helper.m_phy[0].SetTypeId(type);
        }
    }(*this);
}

} // namespace dymokit::driver
