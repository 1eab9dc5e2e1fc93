// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.ieee80211.packetlevel.errormodel.Ieee80211NistErrorModel;

//
// INET's error model, with the gain that 802.11b has from spreading its 1 and 2 Mb/s over 22 MHz, as in ns-3.
// INET's own takes the channel to be 2 MHz wide, and so needs more signal at 2 Mb/s than at 11 Mb/s.
//
module StudyErrorModel extends Ieee80211NistErrorModel
{
    parameters:
        @class(StudyErrorModel);
}
