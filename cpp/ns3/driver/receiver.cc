// SPDX-License-Identifier: MIT OR Apache-2.0
#include "receiver.h"

#include "ns3/double.h"
#include "ns3/error-model.h"
#include "ns3/frame-capture-model.h"
#include "ns3/interference-helper.h"
#include "ns3/threshold-preamble-detection-model.h"

namespace dymokit::driver
{

using namespace ns3;

namespace
{

/// The types of the arguments differ between versions of ns-3.
template <typename Power, typename Width>
struct Detection : ThresholdPreambleDetectionModel
{
    bool IsPreambleDetected(Power power, double snr, Width width) const override
    {
        reception->audible = ThresholdPreambleDetectionModel::IsPreambleDetected(power, 1e9, width);
        reception->spoilt = false;
        return ThresholdPreambleDetectionModel::IsPreambleDetected(power, snr, width);
    }

    Ptr<Reception> reception;
};

template <typename Power, typename Width>
Detection<Power, Width> DetectionFor(bool (PreambleDetectionModel::*)(Power, double, Width) const);

double
GetWatts(const auto& frame)
{
    if constexpr (requires { frame->GetRxPowerW(); })
    {
        return frame->GetRxPowerW();
    }
    else
    {
        return frame->GetRxPower();
    }
}

/// ns-2's rule: a receiver never turns to a later frame, and keeps its own only if that is stronger
/// by the margin. ns-3 shows a capture model each frame that arrives during another.
struct Capture : FrameCaptureModel
{
    bool CaptureNewFrame(Ptr<ns3::Event> current, Ptr<ns3::Event> later) const override
    {
        reception->spoilt |= GetWatts(current) < GetWatts(later) * margin;
        return false;
    }

    bool IsInCaptureWindow(Time) const override
    {
        return true;
    }

    Ptr<Reception> reception;
    double margin{1};
};

struct Spoiling : ErrorModel
{
    bool DoCorrupt(Ptr<Packet>) override
    {
        return reception->spoilt;
    }

    void DoReset() override
    {
    }

    Ptr<Reception> reception;
};

} // namespace

TypeId
Reception::GetTypeId()
{
    static TypeId tid = TypeId("dymokit::Reception").SetParent<Object>();
    return tid;
}

void
AddReceiver(Ptr<WifiPhy> phy, const Radio& radio, double leastSnr)
{
    auto reception = CreateObject<Reception>();
    phy->AggregateObject(reception);
    auto detection =
        CreateObject<decltype(DetectionFor(&PreambleDetectionModel::IsPreambleDetected))>();
    detection->SetAttribute("Threshold", DoubleValue(std::max(leastSnr, radio.capture)));
    detection->SetAttribute("MinimumRssi", DoubleValue(radio.sensitivity));
    detection->reception = reception;
    phy->SetPreambleDetectionModel(detection);
    if (radio.capture > 0)
    {
        auto capture = CreateObject<Capture>();
        auto spoiling = CreateObject<Spoiling>();
        capture->reception = spoiling->reception = reception;
        capture->margin = std::pow(10, radio.capture / 10);
        phy->SetFrameCaptureModel(capture);
        phy->SetPostReceptionErrorModel(spoiling);
    }
}

} // namespace dymokit::driver
