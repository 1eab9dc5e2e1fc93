// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Fleet.h"
#ifdef INET_WITH_TCP_COMMON
#include "inet/applications/base/ApplicationBase.h"
#include "inet/applications/base/ApplicationPacket_m.h"
#include "inet/common/packet/chunk/ByteCountChunk.h"
#include "inet/transportlayer/contract/tcp/TcpSocket.h"
#include "inet/transportlayer/contract/udp/UdpSocket.h"

namespace dymokit {

/// See StudyApp.ned.
class StudyApp : public ApplicationBase
{
  public:
    ~StudyApp() override { stopSending(); }

  protected:
    void initialize(int stage) override;
    void handleMessageWhenUp(cMessage *message) override;
    void handleStartOperation(LifecycleOperation *) override;
    void handleStopOperation(LifecycleOperation *) override;
    void handleCrashOperation(LifecycleOperation *) override { stopSending(); }

  private:
    struct End {
        Flow flow;
        int index;
        bool sends;
        cMessage timer{"send"};
        uint32_t sent = 0;
        std::unique_ptr<UdpSocket> udp;
        std::unique_ptr<TcpSocket> tcp;
    };

    void open(End& end);
    void sendNext(End& end);
    void stopSending();

    std::list<End> ends;
};

Define_Module(StudyApp);

void StudyApp::initialize(int stage)
{
    ApplicationBase::initialize(stage);
    if (stage != INITSTAGE_LOCAL)
        return;
    auto node = getContainingNode(this);
    auto flows = getFlows(node->getParentModule());
    for (size_t index = 0; index < flows.size(); index++) {
        if (flows[index].from != node->getIndex() && flows[index].to != node->getIndex())
            continue;
        End& end = ends.emplace_back();
        std::tie(end.flow, end.index, end.sends) =
            std::make_tuple(flows[index], index, flows[index].from == node->getIndex());
        end.timer.setContextPointer(&end);
    }
}

void StudyApp::handleStartOperation(LifecycleOperation *)
{
    for (auto& end : ends) {
        open(end);
        // After a restart a flow keeps its beat.
        simtime_t next = std::max(end.flow.start, simTime());
        if (end.flow.interval > 0)
            next = end.flow.start + end.flow.interval * (((next - end.flow.start + end.flow.interval).raw() - 1) /
                                                         end.flow.interval.raw());
        if (end.sends)
            scheduleAt(next, &end.timer);
    }
}

void StudyApp::open(End& end)
{
    // Sources stay below the flows' ports, so that TCP's acknowledgements are not taken for data.
    int port = (end.sends ? 1024 : int(DYMOKIT_FIRST_FLOW_PORT)) + end.index;
    if (!end.flow.tcp) {
        end.udp = std::make_unique<UdpSocket>();
        end.udp->setOutputGate(gate("socketOut"));
        end.udp->bind(port);
    }
    // A connection does not outlive its node.
    else if (!end.sends || !end.tcp) {
        end.tcp = std::make_unique<TcpSocket>();
        end.tcp->setOutputGate(gate("socketOut"));
        end.tcp->bind(port);
        if (!end.sends)
            end.tcp->listenOnce();
    }
    else
        end.flow.stop = 0;
}

void StudyApp::sendNext(End& end)
{
    if (simTime() >= end.flow.stop)
        return;
    L3Address address = getAddress(getRadios(getSystemModule()->getSubmodule("node", end.flow.to)).at(0));
    int port = DYMOKIT_FIRST_FLOW_PORT + end.index;
    if (end.udp) {
        auto payload = makeShared<ApplicationPacket>();
        payload->setChunkLength(B(end.flow.size));
        payload->setSequenceNumber(end.sent);
        end.udp->sendTo(new Packet(opp_stringf("data-%d-%u", end.index, end.sent++).c_str(), payload), address, port);
    }
    else {
        if (end.tcp->getState() == TcpSocket::BOUND)
            end.tcp->connect(address, port);
        if (end.tcp->getState() != TcpSocket::CONNECTING && end.tcp->getState() != TcpSocket::CONNECTED)
            return;
        // A bulk transfer: as much as TCP's sequence numbers can have outstanding.
        end.tcp->send(
            new Packet("data", makeShared<ByteCountChunk>(B(end.flow.interval > 0 ? end.flow.size : INT32_MAX))));
    }
    if (end.flow.interval > 0)
        scheduleAfter(end.flow.interval, &end.timer);
}

void StudyApp::handleMessageWhenUp(cMessage *message)
{
    if (message->isSelfMessage())
        return sendNext(*static_cast<End *>(message->getContextPointer()));
    for (auto& end : ends)
        if (end.tcp && end.tcp->belongsToSocket(message))
            return end.tcp->processMessage(message);
    delete message;
}

void StudyApp::handleStopOperation(LifecycleOperation *)
{
    stopSending();
    for (auto& end : ends)
        if (end.udp)
            end.udp->destroy();
}

void StudyApp::stopSending()
{
    for (auto& end : ends)
        cancelEvent(&end.timer);
}

} // namespace dymokit
#endif
