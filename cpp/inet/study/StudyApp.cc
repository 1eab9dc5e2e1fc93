// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Fleet.h"
#ifdef INET_WITH_TCP_COMMON
#include "inet/applications/base/ApplicationBase.h"
#include "inet/applications/base/ApplicationPacket_m.h"
#include "inet/common/ProtocolTag_m.h"
#include "inet/common/packet/Message.h"
#include "inet/common/packet/chunk/ByteCountChunk.h"
#include "inet/common/socket/SocketTag_m.h"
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
        std::unique_ptr<Schedule> schedule;
        /// When its next packet is due.
        simtime_t due;
        std::unique_ptr<UdpSocket> udp;
        std::unique_ptr<TcpSocket> tcp;
    };

    void open(End& end);
    void advance(End& end);
    void sendNext(End& end);
    void askForRoom(End& end);
    void stopSending();

    std::list<End> ends;
};

Define_Module(StudyApp);

/// A bulk transfer writes so many bytes whenever TCP holds less than a third as many. That makes ns-3's 128 KiB.
constexpr int BULK_BYTES = 96 * 1024;

void StudyApp::initialize(int stage)
{
    ApplicationBase::initialize(stage);
    if (stage != INITSTAGE_LOCAL)
        return;
    auto node = getContainingNode(this);
    auto flows = getFlows(node->getParentModule());
    uint32_t own = node->getIndex();
    for (size_t index = 0; index < flows.size(); index++) {
        const Flow& flow = flows[index];
        if (flow.from != own && flow.to != own)
            continue;
        End& end = ends.emplace_back();
        std::tie(end.flow, end.index, end.sends) = std::make_tuple(flow, index, flow.from == own);
        end.timer.setContextPointer(&end);
        end.schedule = std::make_unique<Schedule>(flow.pattern, toNanoseconds(flow.interval),
                                                  node->getParentModule()->par("trafficSeed").intValue(), index);
        advance(end);
    }
}

void StudyApp::advance(End& end)
{
    DymokitTime next = std::min(end.schedule->next(), toNanoseconds(end.flow.stop));
    end.due = end.flow.start + SimTime(next, SIMTIME_NS);
}

void StudyApp::handleStartOperation(LifecycleOperation *)
{
    for (auto& end : ends) {
        open(end);
        if (!end.sends)
            continue;
        // After a restart a flow keeps to its schedule.
        while (end.flow.interval > 0 && end.due < std::min(simTime(), end.flow.stop))
            advance(end);
        scheduleAt(std::max(end.due, simTime()), &end.timer);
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
        if (end.tcp->getState() == TcpSocket::BOUND) {
            end.tcp->connect(address, port);
            if (end.flow.interval == 0)
                askForRoom(end);
        }
        if (end.tcp->getState() != TcpSocket::CONNECTING && end.tcp->getState() != TcpSocket::CONNECTED)
            return;
        end.tcp->send(
            new Packet("data", makeShared<ByteCountChunk>(B(end.flow.interval > 0 ? end.flow.size : BULK_BYTES))));
    }
    if (end.flow.interval > 0) {
        advance(end);
        scheduleAt(end.due, &end.timer);
    }
}

// TcpSocket has no method for this.
void StudyApp::askForRoom(End& end)
{
    auto command = new TcpCommand();
    command->setUserId(BULK_BYTES / 3);
    auto request = new Request("limit", TCP_C_QUEUE_BYTES_LIMIT);
    request->setControlInfo(command);
    request->addTag<DispatchProtocolReq>()->setProtocol(&Protocol::tcp);
    request->addTag<SocketReq>()->setSocketId(end.tcp->getSocketId());
    send(request, "socketOut");
}

void StudyApp::handleMessageWhenUp(cMessage *message)
{
    if (message->isSelfMessage())
        return sendNext(*static_cast<End *>(message->getContextPointer()));
    for (auto& end : ends) {
        if (!end.tcp || !end.tcp->belongsToSocket(message))
            continue;
        if (message->getKind() != TCP_I_SEND_MSG)
            return end.tcp->processMessage(message);
        sendNext(end);
    }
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
