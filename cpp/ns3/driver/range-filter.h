// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_RANGE_FILTER_H
#define DYMOKIT_RANGE_FILTER_H

#include "ns3/yans-wifi-helper.h"

namespace dymokit::driver
{

/// Makes the radios of one channel, whose frames go exactly `range` metres.
///
/// YansWifiChannel schedules every frame at every radio, and has no filter of its own. With
/// `filter`, a radio hands its frames only to those in range, which changes nothing but the cost.
class RangePhyHelper : public ns3::YansWifiPhyHelper
{
  public:
    RangePhyHelper(double range, bool filter);
};

} // namespace dymokit::driver

#endif
