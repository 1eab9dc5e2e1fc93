// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_CONTROLPAYLOAD_H
#define DYMOKIT_CONTROLPAYLOAD_H

#include "DymokitDefs.h"
#include "inet/common/packet/chunk/BytesChunk.h"

namespace dymokit {

/// The bytes of a control packet, which can show their fields in Qtenv and in logs.
class ControlPayload : public BytesChunk
{
  public:
    ControlPayload() = default;
    ControlPayload(const std::vector<uint8_t>& bytes, uint16_t port, bool ipv6, uint8_t ttl)
        : BytesChunk(bytes), port(port), ipv6(ipv6), ttl(ttl)
    {
    }

    ControlPayload *dup() const override { return new ControlPayload(*this); }
    const Ptr<Chunk> dupShared() const override { return makeShared<ControlPayload>(*this); }
    std::ostream& printFieldsToStream(std::ostream& stream, int level, int evFlags = 0) const override;

    std::string getSummary() const;
    size_t getFieldsArraySize() const { return getLines().size() - 1; }
    std::string getFields(size_t index) const { return getLines().at(index + 1); }

  private:
    std::vector<std::string> getLines() const;

    uint16_t port = 0;
    bool ipv6 = false;
    uint8_t ttl = 0;
};

} // namespace dymokit

#endif
