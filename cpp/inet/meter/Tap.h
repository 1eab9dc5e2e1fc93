// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_TAP_H
#define DYMOKIT_TAP_H

#include "../DymokitDefs.h"
#include "inet/networklayer/contract/INetfilter.h"

#include <functional>

namespace dymokit {

/// Shows a function every datagram of a network layer. Routing protocols have the priority 0, and lower ones come
/// first.
class Tap : public NetfilterBase::HookBase
{
  public:
    Tap(cModule *layer, int priority, std::function<Result(Type, Packet *)> see) : see(std::move(see))
    {
        check_and_cast<INetfilter *>(layer)->registerHook(priority, this);
    }

  private:
    Result datagramPreRoutingHook(Packet *packet) override { return see(PREROUTING, packet); }
    Result datagramForwardHook(Packet *) override { return ACCEPT; }
    Result datagramPostRoutingHook(Packet *packet) override { return see(POSTROUTING, packet); }
    Result datagramLocalInHook(Packet *packet) override { return see(LOCALIN, packet); }
    Result datagramLocalOutHook(Packet *packet) override { return see(LOCALOUT, packet); }

    std::function<Result(Type, Packet *)> see;
};

} // namespace dymokit

#endif
