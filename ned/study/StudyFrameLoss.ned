// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.common.contract.packetlevel.IObstacleLoss;

//
// Hides each frame from each receiver with the chance `frameLoss` of ~StudyMedium.
//
module StudyFrameLoss like IObstacleLoss
{
    parameters:
        @class(StudyFrameLoss);
        @display("i=block/control");
}
