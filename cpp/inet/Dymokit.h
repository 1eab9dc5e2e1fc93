// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DYMOKIT_H
#define DYMOKIT_DYMOKIT_H

#include "Addressing.h"
#include "Ipv6Discovery.h"
#include "LinkMonitor.h"
#include "RouteMirror.h"
#include "inet/common/ModuleRefByPar.h"
#include "inet/routing/base/RoutingProtocolBase.h"

namespace dymokit {

/// See Dymokit.ned. Dymokit.cc has its life and its node, DymokitPackets.cc the packets that pass.
class Dymokit : public RoutingProtocolBase, public NetfilterBase::HookBase, public cListener, private Host
{
  public:
    ~Dymokit() override;
    std::string getRouteTable() const { return router ? router->table(now()) : ""; }
    /// Calls the hook `finished`, once, and gives what the extensions have recorded.
    std::vector<Statistic> finishExtensions();

  protected:
    int numInitStages() const override { return NUM_INIT_STAGES; }
    void initialize(int stage) override;
    void handleMessageWhenUp(cMessage *message) override;
    using cListener::finish;
    void finish() override;
    void preDelete(cComponent *root) override;
    void refreshDisplay() const override;
    void receiveSignal(cComponent *source, simsignal_t signal, cObject *object, cObject *details) override;

    void handleStartOperation(LifecycleOperation *) override;
    void handleStopOperation(LifecycleOperation *) override { stop(); }
    void handleCrashOperation(LifecycleOperation *) override { stop(); }

    Result datagramPreRoutingHook(Packet *packet) override;
    Result datagramLocalOutHook(Packet *packet) override;
    Result datagramLocalInHook(Packet *packet) override;
    Result datagramForwardHook(Packet *) override { return ACCEPT; }
    Result datagramPostRoutingHook(Packet *packet) override;

  private:
    struct Held {
        /// The network layer's, which deletes it unannounced in a crash.
        Packet *queued;
        /// For the signals.
        std::unique_ptr<Packet> copy;
    };

    Config readConfig();
    void stop();
    bool runsOn(const NetworkInterface *networkInterface) const;
    void updateInterfaces();
    void locate(const DymokitAddress& address);
    void report(const DymokitAction& event, const std::string& line);

    void perform(const DymokitAction& action, const std::vector<uint8_t>& bytes) override;
    void setDeadline(DymokitTime deadline) override;
    void readState(DymokitNodeState& state) override;

    bool takeControl(const Datagram& datagram);
    Result route(const Datagram& datagram, bool arrived);
    void sendControl(const DymokitAction& action, const std::vector<uint8_t>& bytes);
    void letGo(const DymokitAction& action);
    void reportDrop(Packet *packet, uint32_t reason);

    cModule *node = nullptr;
    ModuleRefByPar<IInterfaceTable> interfaceTable;
    ModuleRefByPar<IRoutingTable> routingTable;
    ModuleRefByPar<INetfilter> networkProtocol;
    std::unique_ptr<NetworkLayer> layer;
    std::unique_ptr<Router> router;
    std::unique_ptr<RouteMirror> routes;
    std::unique_ptr<Addressing> addressing;
    /// By their interfaces' ids.
    std::map<int, LinkMonitor> links;
    std::unique_ptr<Ipv6Discovery> ipv6Discovery;
    cMessage *timer = nullptr;

    std::map<uint64_t, Held> held;
    uint64_t lastPacketId = 0;
    bool isFinished = false;
    mutable std::vector<std::string> routeTable;
};

} // namespace dymokit

#endif
