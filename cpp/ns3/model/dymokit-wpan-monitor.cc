// SPDX-License-Identifier: MIT OR Apache-2.0
#include "dymokit-wpan-monitor.h"

#include "ns3/boolean.h"
#include "ns3/node.h"
#include "ns3/pointer.h"

namespace ns3
{

namespace
{

/// Newer versions of ns-3 have some of these types in a namespace of their own.
bool
IsOfType(Ptr<NetDevice> device, const std::string& name)
{
    return device->GetInstanceTypeId().GetName().find("::" + name) != std::string::npos;
}

/// A data frame begins with 2 bytes of flags, its number, 2 of its PAN, and its receiver.
struct FrameStart
{
    uint8_t bytes[7]{};

    explicit FrameStart(Ptr<const Packet> frame)
    {
        frame->CopyData(bytes, sizeof(bytes));
    }

    bool IsData() const
    {
        return (bytes[0] & 7) == 1;
    }

    /// The address that IPv6 knows ends in the receiver's short one, and begins as our own.
    DymokitLinkAddress GetReceiver(const Address& own) const
    {
        return ToLinkAddress(own) >> 16 << 16 | bytes[6] << 8 | bytes[5];
    }
};

} // namespace

Ptr<NetDevice>
DymokitWpanMonitor::FindRadio(Ptr<NetDevice> device)
{
    auto node = device->GetNode();
    for (uint32_t i = 0; IsOfType(device, "SixLowPanNetDevice") && i < node->GetNDevices(); i++)
    {
        auto radio = node->GetDevice(i);
        if (IsOfType(radio, "LrWpanNetDevice") && radio->GetAddress() == device->GetAddress())
        {
            return radio;
        }
    }
    return nullptr;
}

DymokitWpanMonitor::DymokitWpanMonitor(const Link& link, Ptr<NetDevice> radio)
    : DymokitLinkMonitor(link)
{
    BooleanValue usesAcks;
    radio->GetAttribute("UseAcks", usesAcks);
    m_macName = radio->GetInstanceTypeId().GetName();
    m_mac.reports_breaks = usesAcks.Get();
    m_mac.break_setting = "UseAcks = true";
    PointerValue mac;
    radio->GetAttribute("Mac", mac);
    auto connect = [&](const char* name, auto method) {
        NS_ABORT_MSG_UNLESS(
            mac.GetObject()->TraceConnectWithoutContext(name, MakeCallback(method, this)),
            "dymokit: LR-WPAN has no trace source " << name << " in this ns-3");
    };
    connect("MacTx", &DymokitWpanMonitor::Transmitted);
    connect("MacTxDrop", &DymokitWpanMonitor::Dropped);
    connect("MacSentPkt", &DymokitWpanMonitor::Finished);
    KeepSentDatagrams();
}

void
DymokitWpanMonitor::Transmitted(Ptr<const Packet> frame)
{
    if (!FrameStart(frame).IsData())
    {
        return;
    }
    m_transmissions = frame == m_frame ? m_transmissions + 1 : 1;
    m_frame = frame;
    m_dropped = false;
}

void
DymokitWpanMonitor::Dropped(Ptr<const Packet> frame)
{
    m_dropped = m_dropped || frame == m_frame;
}

// The MAC also drops a frame when the channel stays busy. Its last attempt was then never sent.
void
DymokitWpanMonitor::Finished(Ptr<const Packet> frame, uint8_t attempts, uint8_t)
{
    if (m_link.router && frame == m_frame && m_dropped && attempts == m_transmissions)
    {
        ReportFailure(FrameStart(frame).GetReceiver(m_link.device->GetAddress()),
                      TakeSentDatagram(frame));
    }
}

} // namespace ns3
