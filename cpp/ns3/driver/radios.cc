// SPDX-License-Identifier: MIT OR Apache-2.0
#include "radios.h"

#include "receiver.h"

#include "../../include/dymokit_lab.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/nist-error-rate-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/yans-wifi-phy.h"

namespace dymokit::driver
{

using namespace ns3;

namespace
{

/// No receiver notices a frame that has lost this many dB.
constexpr double TOTAL_LOSS = 1000;

/// ns-3's two-ray model adds a node's height to its antenna's. This shows it only the distance,
/// from which alone the study's budget and INET work.
class Levelled : public PropagationLossModel
{
  public:
    explicit Levelled(Ptr<PropagationLossModel> model)
        : m_model(model)
    {
    }

  private:
    double DoCalcRxPower(double power, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        m_far->SetPosition({a->GetDistanceFrom(b), 0, 0});
        return m_model->CalcRxPower(power, m_origin, m_far);
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    Ptr<PropagationLossModel> m_model;
    Ptr<MobilityModel> m_origin{CreateObject<ConstantPositionMobilityModel>()};
    Ptr<MobilityModel> m_far{CreateObject<ConstantPositionMobilityModel>()};
};

Ptr<PropagationLossModel>
MakePathLoss(const Radio& radio)
{
    auto friis = CreateObject<FriisPropagationLossModel>();
    friis->SetFrequency(radio.frequency);
    switch (radio.propagation)
    {
    case DYMOKIT_PROPAGATION_FREE_SPACE:
        return friis;
    case DYMOKIT_PROPAGATION_TWO_RAY: {
        auto twoRay = CreateObject<TwoRayGroundPropagationLossModel>();
        twoRay->SetFrequency(radio.frequency);
        twoRay->SetHeightAboveZ(radio.antenna_height);
        return CreateObject<Levelled>(twoRay);
    }
    case DYMOKIT_PROPAGATION_LOG_DISTANCE: {
        auto logDistance = CreateObject<LogDistancePropagationLossModel>();
        logDistance->SetPathLossExponent(radio.exponent);
        logDistance->SetReference(1, 20 * std::log10(4 * M_PI * radio.frequency / 299792458.0));
        return logDistance;
    }
    default:
        return CreateObjectWithAttributes<RangePropagationLossModel>("MaxRange",
                                                                     DoubleValue(radio.range));
    }
}

/// The path loss, and after it each kind of chance.
Ptr<PropagationLossModel>
MakeLoss(const Radio& radio)
{
    auto first = MakePathLoss(radio);
    auto add = [last = first](Ptr<PropagationLossModel> next) mutable {
        last->SetNext(next);
        last = next;
    };
    auto addRandom = [&](Ptr<RandomVariableStream> loss) {
        add(CreateObjectWithAttributes<RandomPropagationLossModel>("Variable", PointerValue(loss)));
    };
    if (radio.shadowing > 0)
    {
        DoubleValue variance(radio.shadowing * radio.shadowing);
        addRandom(CreateObjectWithAttributes<NormalRandomVariable>("Variance", variance));
    }
    if (DoubleValue m(radio.nakagami); radio.nakagami > 0)
    {
        add(CreateObjectWithAttributes<NakagamiPropagationLossModel>("m0", m, "m1", m, "m2", m));
    }
    if (radio.frame_loss > 0)
    {
        auto loss = CreateObject<EmpiricalRandomVariable>();
        if (radio.frame_loss < 1)
        {
            loss->CDF(0, 1 - radio.frame_loss);
        }
        loss->CDF(TOTAL_LOSS, 1);
        addRandom(loss);
    }
    return first;
}

/// By how many dB this ns-3 needs less signal for data than the budget says. An ns-3 that was built
/// with GSL has its own model for 5.5 and 11 Mb/s, which is about 3 dB more lenient than INET's.
double
GetLeniency(const Radio& radio)
{
    constexpr uint64_t FRAME_BITS = 576 * 8;
    WifiMode mode{std::string(radio.mode)};
    if (mode.GetModulationClass() != WIFI_MOD_CLASS_HR_DSSS)
    {
        return 0;
    }
    WifiTxVector vector;
    vector.SetMode(mode);
    vector.SetChannelWidth(22);
    auto model = CreateObject<NistErrorRateModel>();
    double snr = radio.data_snr;
    while (model->GetChunkSuccessRate(mode, vector, std::pow(10, snr / 10), FRAME_BITS) > 0.5)
    {
        snr -= 0.1;
    }
    return radio.data_snr - snr;
}

Ptr<YansWifiChannel>
MakeChannel(Ptr<PropagationLossModel> loss)
{
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetPropagationLossModel(loss);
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

    double reach{0};
    Ptr<PropagationLossModel> loss;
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
            if (CalculateDistance(here, mobility->GetPosition()) <= listeners->reach)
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
        listeners->all.emplace_back(GetMobility(), MakeChannel(listeners->loss));
        listeners->all.back().second->Add(this);
    }
};

template <typename... Rest>
Filtered<Rest...> FilteredFor(void (YansWifiPhy::*)(Ptr<const WifiPpdu>, Rest...));

} // namespace

void
StudyPhyHelper::SetBudget()
{
    const Radio& radio = m_radio;
    Set("TxPowerStart", DoubleValue(radio.power));
    Set("TxPowerEnd", DoubleValue(radio.power));
    // More noise evens that out, and leaves the reach of broadcasts and of carrier sense as it is.
    Set("RxNoiseFigure", DoubleValue(radio.noise_figure + m_leniency));
    Set("RxSensitivity", DoubleValue(radio.weakest_signal));
    Set("CcaSensitivity", DoubleValue(radio.sensing));
    Set("CcaEdThreshold", DoubleValue(radio.sensing));
    // The one that INET has too.
    SetErrorRateModel("ns3::NistErrorRateModel");
}

void
StudyPhyHelper::Complete(Ptr<WifiPhy> phy) const
{
    if (m_radio.propagation != DYMOKIT_PROPAGATION_DISK)
    {
        AddReceiver(phy, m_radio, m_radio.least_snr - m_leniency);
    }
}

StudyPhyHelper::StudyPhyHelper(const Radio& radio, bool filter, int64_t stream)
    : m_radio(radio),
      m_leniency(radio.propagation == DYMOKIT_PROPAGATION_DISK ? 0 : GetLeniency(radio))
{
    auto loss = MakeLoss(radio);
    loss->AssignStreams(stream);
    auto channel = MakeChannel(loss);
    SetChannel(channel);
    if (radio.propagation != DYMOKIT_PROPAGATION_DISK)
    {
        SetBudget();
    }
    if (!filter)
    {
        return;
    }
    auto listeners = CreateObject<Listeners>();
    listeners->reach = radio.reach;
    listeners->loss = loss;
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
