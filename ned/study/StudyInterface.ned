// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.linklayer.ieee80211.Ieee80211Interface;

//
// An 802.11 interface with the radio that ~Study has worked out for it, or else a unit disk.
//
module StudyInterface extends Ieee80211Interface
{
    parameters:
        radio.typename = default(studyTypename("radio", "DymokitDiskRadio"));
        radio.energyConsumer.typename = default(studyTypename("radio.energyConsumer", ""));
}
