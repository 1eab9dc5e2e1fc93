// SPDX-License-Identifier: MIT OR Apache-2.0
package dymokit.study;

import inet.physicallayer.wireless.common.communicationcache.VectorCommunicationCache;
import inet.physicallayer.wireless.common.contract.packetlevel.ICommunicationCache;

//
// The part of ~StudyMedium that knows the radios.
//
module StudyRadioCache extends VectorCommunicationCache like ICommunicationCache
{
    parameters:
        @class(StudyRadioCache);
}
