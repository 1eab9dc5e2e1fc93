// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LOADMONITOR_H
#define DYMOKIT_LOADMONITOR_H

#include "DymokitDefs.h"
#include "inet/physicallayer/wireless/common/contract/packetlevel/IRadio.h"
#include "inet/queueing/contract/IPacketQueue.h"

namespace dymokit {

/// The queues and the channel of one interface.
class LoadMonitor : public cListener
{
  public:
    /// With null, it watches nothing.
    explicit LoadMonitor(cModule *networkInterface);

    uint32_t countQueued() const;
    /// For how long in all the radio has sent, or found the channel in use.
    DymokitTime getBusyTime() const { return busyTime + (isBusy ? now() - changed : 0); }

  private:
    void findQueues(cModule *parent);
    void receiveSignal(cComponent *source, simsignal_t, intval_t, cObject *) override;

    std::vector<const queueing::IPacketQueue *> queues;
    const physicallayer::IRadio *radio = nullptr;
    bool isBusy = false;
    DymokitTime busyTime = 0, changed = 0;
};

} // namespace dymokit

#endif
