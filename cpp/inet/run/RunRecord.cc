// Notes in the scalar file of every run which protocols it had, and whether it reached its end.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Lifecycle.h"
#include "Protocols.h"
#include "inet/common/ModuleAccess.h"
#include "inet/common/Simsignals.h"

#include <chrono>
#include <ctime>
#include <dlfcn.h>

namespace dymokit {

namespace {

/// The limit in seconds that an option like `cpu-time-limit` sets.
double getLimit(const char *option)
{
    double limit = getEnvir()->getConfig()->getAsDouble(cConfigOption::get(option), -1);
    return limit < 0 ? INFINITY : limit;
}

class RunRecord : public cISimulationLifecycleListener, public cListener
{
    void lifecycleEvent(SimulationLifecycleEventType event, cObject *) override
    {
        cModule *network = getSimulation()->getSystemModule();
        if (event == LF_POST_NETWORK_SETUP) {
            protocols.clear();
            hasTerminated = false;
            network->subscribe(interfaceCreatedSignal, this);
        }
        else if (event == LF_ON_SIMULATION_START) {
            cpuStart = std::clock();
            realStart = std::chrono::steady_clock::now();
            recordEarly("dymokit:started");
        }
        else if (event == LF_ON_SIMULATION_SUCCESS)
            hasTerminated = true;
        else if (event == LF_PRE_NETWORK_FINISH) {
            for (const auto& protocol : getEnvir()->isGUI() ? protocols : std::set<std::string>())
                network->recordScalar(protocol.c_str(), 1);
            network->recordScalar("dymokit:finished", hasReachedItsEnd());
            network->recordScalar("dymokit:simulated_s", simTime());
        }
    }

    // Each node says this as it is initialized, whether that is at the start or later.
    void receiveSignal(cComponent *source, simsignal_t, cObject *, cObject *) override
    {
        if (auto node = findContainingNode(check_and_cast<cModule *>(source)))
            for (const auto& routing : findRouting(node))
                if (auto [name, isNew] = protocols.insert("dymokit:protocol " + routing.protocol); isNew)
                    recordEarly(name->c_str());
    }

    /// So that a run that crashes leaves a file. A network that someone only looks at in Qtenv leaves none.
    void recordEarly(const char *name)
    {
        if (getEnvir()->isGUI())
            return;
        getSimulation()->getSystemModule()->recordScalar(name, 1);
        fflush(nullptr);
    }

    /// A run that ends before its time limit has either been ended by its model, or been stopped. OMNeT++ tells no
    /// listener which, so each way to stop one is ruled out.
    bool hasReachedItsEnd() const
    {
        if (simTime().dbl() >= getLimit("sim-time-limit") - 1e-9)
            return true;
        std::chrono::duration<double> real = std::chrono::steady_clock::now() - realStart;
        if (double(std::clock() - cpuStart) / CLOCKS_PER_SEC >= getLimit("cpu-time-limit") ||
            real.count() >= getLimit("real-time-limit"))
            return false;
        if (getEnvir()->isGUI())
            return hasTerminated;
        // Cmdenv::sigintReceived, which Ctrl-C and the IDE's stop button set.
        auto interrupted = static_cast<const bool *>(dlsym(RTLD_DEFAULT, "_ZN7omnetpp6cmdenv6Cmdenv14sigintReceivedE"));
        return interrupted && !*interrupted;
    }

    /// The names of their scalars.
    std::set<std::string> protocols;
    /// Qtenv says so before the network finishes, unless its user has concluded the run.
    bool hasTerminated = false;
    std::clock_t cpuStart = 0;
    std::chrono::steady_clock::time_point realStart;
};

Register_RunListener(RunRecord);

} // namespace

} // namespace dymokit
