// An application of a user's own. It counts its packets, and ends the run itself.
#include "inet/common/packet/chunk/ByteCountChunk.h"
#include "inet/networklayer/common/L3AddressResolver.h"
#include "inet/transportlayer/contract/udp/UdpSocket.h"

using namespace inet;

class Telemetry : public cSimpleModule
{
    void initialize() override { scheduleAt(1, new cMessage("start")); }

    void handleMessage(cMessage *message) override
    {
        if (simTime() > 15) {
            delete message;
            endSimulation();
        }
        if (message->isName("start")) {
            socket.setOutputGate(gate("socketOut"));
            socket.bind(2000);
        }
        else if (message->isSelfMessage() && *par("office").stringValue()) {
            auto report = new Packet("report", makeShared<ByteCountChunk>(B(200)));
            socket.sendTo(report, L3AddressResolver().resolve(par("office")), 2000);
            sent++;
        }
        received += message->isPacket();
        if (message->isSelfMessage())
            scheduleAfter(par("interval"), new cMessage("next"));
        delete message;
    }

    void finish() override
    {
        recordScalar("reportsSent", sent);
        recordScalar("reportsReceived", received);
    }

    UdpSocket socket;
    int sent = 0, received = 0;
};

Define_Module(Telemetry);
