// SPDX-License-Identifier: MIT OR Apache-2.0
#include "ControlPayload.h"

#include "inet/common/packet/serializer/BytesChunkSerializer.h"
#include "inet/common/packet/serializer/ChunkSerializerRegistry.h"

namespace dymokit {

Register_Serializer(ControlPayload, BytesChunkSerializer);

std::string ControlPayload::getSummary() const
{
    return text(dymokit_message_text, port, ipv6, ttl, false, bytes.data(), bytes.size());
}

std::vector<std::string> ControlPayload::getLines() const
{
    return opp_split(text(dymokit_message_text, port, ipv6, ttl, true, bytes.data(), bytes.size()), "\n");
}

std::ostream& ControlPayload::printFieldsToStream(std::ostream& stream, int, int) const
{
    return stream << ", " << opp_join(getLines(), ", ");
}

} // namespace dymokit
