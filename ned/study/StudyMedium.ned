// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.common.medium.RadioMedium;

//
// INET works out each frame's arrival at every radio before its range filter applies. This medium
// leaves out the distant radios first, which changes nothing but the cost.
//
module StudyMedium extends RadioMedium
{
    parameters:
        @class(StudyMedium);
        signalAnalogRepresentation = "unitDisk";
        communicationCache.typename = "StudyRadioCache";
}
