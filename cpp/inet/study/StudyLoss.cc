// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Fleet.h"

#include "inet/physicallayer/wireless/common/base/packetlevel/PathLossBase.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/IObstacleLoss.h"
#include "inet/physicallayer/wireless/ieee80211/packetlevel/errormodel/Ieee80211NistErrorModel.h"

namespace dymokit {

using namespace physicallayer;

/// The gain of a frame that no receiver notices. INET's scalar radio cannot divide by a power of 0.
const double NO_SIGNAL = 1e-30;

/// See StudyPathLoss.ned.
class StudyPathLoss : public PathLossBase
{
  public:
    using PathLossBase::computePathLoss;

    double computePathLoss(mps, Hz, m distance) const override
    {
        double loss = 0;
        check(dymokit_channel_loss(channel.get(), distance.get(), &loss));
        double gain = math::dB2fraction(budget.shadowing > 0 ? normal(-loss, budget.shadowing) : -loss);
        if (budget.nakagami > 0)
            gain *= gamma_d(budget.nakagami, 1 / budget.nakagami);
        return gain < weakestGain ? NO_SIGNAL : gain;
    }

    // The study sets the range of the medium's filter itself.
    m computeRange(mps, Hz, double) const override { return m(NAN); }

    std::ostream& printToStream(std::ostream& stream, int, int) const override { return stream << "StudyPathLoss"; }

  protected:
    void initialize(int stage) override
    {
        if (stage != INITSTAGE_LOCAL)
            return;
        budget = getBudget(getParentModule());
        channel = own(dymokit_channel_free, dymokit_channel_new, &budget);
        weakestGain = math::dB2fraction(getParentModule()->par("weakestGain"));
    }

  private:
    DymokitBudget budget{};
    Owned<DymokitChannel> channel{nullptr, dymokit_channel_free};
    double weakestGain = 0;
};

Define_Module(StudyPathLoss);

/// See StudyFrameLoss.ned.
class StudyFrameLoss : public cModule, public IObstacleLoss
{
  public:
    double computeObstacleLoss(Hz frequency, const Coord&, const Coord&) const override
    {
        // A unit disk has no frequency, and takes only 0 or 1.
        double lost = std::isnan(frequency.get()) ? 0 : NO_SIGNAL;
        return dblrand() < getParentModule()->par("frameLoss").doubleValue() ? lost : 1;
    }

    std::ostream& printToStream(std::ostream& stream, int, int) const override { return stream << "StudyFrameLoss"; }
};

Define_Module(StudyFrameLoss);

/// See StudyErrorModel.ned.
class StudyErrorModel : public Ieee80211NistErrorModel
{
  public:
    StudyErrorModel()
    {
        spectralEfficiency1bit = 22;
        spectralEfficiency2bit = 11;
    }
};

Define_Module(StudyErrorModel);

} // namespace dymokit
