// What Qtenv's inspector shows of a control packet.
// SPDX-License-Identifier: MIT OR Apache-2.0

import inet.common.packet.Packet;

cplusplus {{
#include "ControlPayload.h"
}}

namespace dymokit;

class ControlPayload extends inet::BytesChunk
{
    @existingClass;
    @descriptor(readonly);
    string summary;
    string fields[];
}
