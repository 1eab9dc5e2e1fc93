// SPDX-License-Identifier: MIT OR Apache-2.0
#include "LoadMonitor.h"

namespace dymokit {

using physicallayer::IRadio;

LoadMonitor::LoadMonitor(cModule *networkInterface)
{
    if (!networkInterface)
        return;
    findQueues(networkInterface);
    auto module = networkInterface->getSubmodule("radio");
    if ((radio = dynamic_cast<IRadio *>(module))) {
        module->subscribe(IRadio::receptionStateChangedSignal, this);
        module->subscribe(IRadio::transmissionStateChangedSignal, this);
    }
}

void LoadMonitor::findQueues(cModule *parent)
{
    for (cModule::SubmoduleIterator each(parent); !each.end(); ++each) {
        if (auto queue = dynamic_cast<queueing::IPacketQueue *>(*each))
            queues.push_back(queue);
        else
            findQueues(*each);
    }
}

uint32_t LoadMonitor::countQueued() const
{
    uint32_t count = 0;
    for (auto queue : queues)
        count += queue->getNumPackets();
    return count;
}

void LoadMonitor::receiveSignal(cComponent *, simsignal_t, intval_t, cObject *)
{
    busyTime = getBusyTime();
    changed = now();
    isBusy = radio->getTransmissionState() == IRadio::TRANSMISSION_STATE_TRANSMITTING ||
             radio->getReceptionState() == IRadio::RECEPTION_STATE_BUSY ||
             radio->getReceptionState() == IRadio::RECEPTION_STATE_RECEIVING;
}

} // namespace dymokit
