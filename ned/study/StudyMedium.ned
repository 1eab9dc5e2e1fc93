// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.common.medium.RadioMedium;

//
// The medium of one radio technology: a unit disk, or INET's scalar model with this path loss.
//
// INET works out each frame's arrival at every radio before its range filter applies. This medium
// leaves out the distant radios first. INET also keeps each frame for as long as the longest frame
// could last. This medium forgets it once the frames that overlap it have ended. For carrier sense,
// INET adds up the noise and all frames over time. This medium skips that where no frame arrives,
// or where one frame is strong enough alone. All three change nothing but the cost, and are off
// without the range filter.
//
module StudyMedium extends RadioMedium
{
    parameters:
        @class(StudyMedium);
        string pathLossModel @enum("disk","free-space","two-ray","log-distance") = default("disk");
        double range @unit(m) = default(0m); // Where half of the data frames arrive; a disk's is that of its radios
        double frequency @unit(Hz) = default(2.412GHz);
        double exponent = default(3); // Of log-distance
        double shadowing @unit(dB) = default(0dB); // Its standard deviation, drawn anew for each frame
        double nakagami = default(0); // The shape m of Nakagami fading, or 0 for none
        double weakestGain @unit(dB) = default(-300dB); // A frame that has weakened more is not even interference
        double frameLoss = default(0); // The share of frames that a receiver misses, at any distance
        signalAnalogRepresentation = pathLossModel == "disk" ? "unitDisk" : "scalar";
        pathLoss.typename = default(pathLossModel == "disk" ? "FreeSpacePathLoss" : "StudyPathLoss");
        obstacleLoss.typename = default(frameLoss > 0 ? "StudyFrameLoss" : "");
        communicationCache.typename = "StudyRadioCache";
}
