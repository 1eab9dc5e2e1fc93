// SPDX-License-Identifier: MIT OR Apache-2.0
#include "radios.h"

#include "../model/dymokit-datagram.h"

#include "ns3/wifi-mac-queue-scheduler-impl.h"
#include "ns3/wifi-mpdu.h"

#include "../../include/dymokit_lab.h"

namespace dymokit::driver
{

using namespace ns3;

namespace
{

bool
IsOfFlow(Ptr<const WifiMpdu> mpdu)
{
    DymokitParsed datagram(mpdu->GetPacket(), DymokitParsed::LLC_SIZE);
    return std::max(datagram.source_port, datagram.destination_port) >= DYMOKIT_FIRST_FLOW_PORT;
}

/// ns-3 keeps a line of frames for each receiver, and serves the line with the oldest frame. This
/// first serves the lines that begin with a routing message. The queue is twice its stated size,
/// and data may fill only half of it.
class Order : public WifiMacQueueSchedulerImpl<std::pair<bool, Time>>
{
  protected:
    Ptr<WifiMpdu> DropIfFull(AcIndex ac, Ptr<WifiMpdu> mpdu)
    {
        auto queue = GetWifiMacQueue(ac);
        uint32_t room = queue->GetMaxSize().GetValue() / (IsOfFlow(mpdu) ? 2 : 1);
        return queue->GetCurrentSize().GetValue() >= room ? mpdu : nullptr;
    }

  private:
    void DoNotifyEnqueue(AcIndex ac, Ptr<WifiMpdu> mpdu) override
    {
        DoNotifyRemove(ac, {mpdu});
    }

    void DoNotifyDequeue(AcIndex ac, const std::list<Ptr<WifiMpdu>>& mpdus) override
    {
        DoNotifyRemove(ac, mpdus);
    }

    void DoNotifyRemove(AcIndex ac, const std::list<Ptr<WifiMpdu>>& mpdus) override
    {
        for (const auto& mpdu : mpdus)
        {
            auto line = WifiMacQueueContainer::GetQueueId(mpdu);
            if (auto first = GetWifiMacQueue(ac)->PeekByQueueId(line))
            {
                SetPriority(ac, line, {IsOfFlow(first), first->GetExpiryTime()});
            }
        }
    }
};

/// ns-3.44 asks what to drop through a pure virtual method, which ns-3.48 does not have.
template <class Base, bool = std::is_abstract_v<Base>>
class Dropping : public Base
{
    Ptr<WifiMpdu> HasToDropBeforeEnqueuePriv(AcIndex ac, Ptr<WifiMpdu> mpdu) override
    {
        return this->DropIfFull(ac, mpdu);
    }
};

template <class Base>
class Dropping<Base, false> : public Base
{
    Ptr<WifiMpdu> HasToDropBeforeEnqueue(AcIndex ac, Ptr<WifiMpdu> mpdu) override
    {
        return this->DropIfFull(ac, mpdu);
    }
};

class ControlFirst : public Dropping<Order>
{
  public:
    static TypeId GetTypeId()
    {
        static TypeId tid = TypeId("dymokit::ControlFirst")
                                .SetParent<WifiMacQueueScheduler>()
                                .AddConstructor<ControlFirst>();
        return tid;
    }
};

} // namespace

std::string
GetControlFirstScheduler()
{
    return ControlFirst::GetTypeId().GetName();
}

} // namespace dymokit::driver
