// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit;

import inet.physicallayer.wireless.ieee80211.packetlevel.Ieee80211UnitDiskRadio;

//
// INET's 802.11 radio with a unit-disk range, for inis that must work on several versions of INET.
//
// In INET 4.6.0 the 802.11 interface turns ~Ieee80211UnitDiskRadio into a scalar radio. The setting that
// undoes this is an error in INET 4.5. The lines below match nothing there.
//
module DymokitDiskRadio extends Ieee80211UnitDiskRadio
{
    parameters:
        *.signalAnalogRepresentation = "unitDisk";
        receiver.errorModel.typename = default("");
}
