// SPDX-License-Identifier: MIT OR Apache-2.0
#include "../Datagram.h"
#include "dymokit_lab.h"
#include "inet/queueing/contract/IPacketComparatorFunction.h"

namespace dymokit {

/// An order for a MAC's queue, in which the frames of a study's flows come after all others.
class ControlFirst : public cObject, public virtual queueing::IPacketComparatorFunction
{
  public:
    ControlFirst *dup() const override { return new ControlFirst(); }
    int comparePackets(Packet *a, Packet *b) const override { return int(isOfFlow(a)) - int(isOfFlow(b)); }

  private:
    static bool isOfFlow(Packet *frame)
    {
        auto packet = extractDatagram(frame);
        auto ports = packet ? Datagram(packet.get()).transport : nullptr;
        return ports && std::max(ports->getSourcePort(), ports->getDestinationPort()) >= DYMOKIT_FIRST_FLOW_PORT;
    }
};

Register_Class(ControlFirst);

} // namespace dymokit
