// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_RADIOS_H
#define DYMOKIT_RADIOS_H

#include "ns3/yans-wifi-helper.h"

#include "dymokit-ns3/src/bridge.rs.h"

namespace dymokit::driver
{

/// Makes the radios of one channel, on ns-3's own loss and error models.
///
/// YansWifiChannel schedules every frame at every radio, and has no filter of its own. With
/// `filter`, a radio hands its frames only to those within their reach.
class StudyPhyHelper : public ns3::YansWifiPhyHelper
{
  public:
    /// The channel's fading takes random streams from `stream` on.
    StudyPhyHelper(const Radio& radio, bool filter, int64_t stream);

    /// Completes a radio that was installed with this helper.
    void Complete(ns3::Ptr<ns3::WifiPhy> phy) const;

  private:
    void SetBudget();

    const Radio& m_radio;
    /// By how many dB this ns-3 needs less signal for data than the budget says.
    double m_leniency;
};

/// The type of a scheduler for the MAC's queue that lets routing messages pass data.
std::string GetControlFirstScheduler();

} // namespace dymokit::driver

#endif
