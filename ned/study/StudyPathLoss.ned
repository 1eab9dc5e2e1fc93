// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.common.contract.packetlevel.IPathLoss;

//
// The path loss, shadowing and fading that the parameters of ~StudyMedium describe. INET has a module for each
// of the three, but a medium takes only one of those.
//
module StudyPathLoss like IPathLoss
{
    parameters:
        @class(StudyPathLoss);
        @display("i=block/control");
}
