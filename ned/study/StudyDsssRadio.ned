// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.ieee80211.packetlevel.Ieee80211ScalarRadio;

//
// The radio of a study on 802.11b with path loss.
//
module StudyDsssRadio extends Ieee80211ScalarRadio
{
    parameters:
        receiver.errorModel.typename = default("StudyErrorModel");
}
