// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ENERGYPROBE_H
#define DYMOKIT_ENERGYPROBE_H

#include "Nodes.h"
#include "dymokit_lab.hpp"

#include <optional>

namespace dymokit {

/// Adds up what INET's energy consumers say that the radios draw, and notes the first empty battery.
/// It knows their signals by name, so that dymokit links whether or not INET was built with them.
class EnergyProbe : public cListener
{
  public:
    explicit EnergyProbe(const Nodes& nodes) : nodes(nodes) {}

    void listenTo(cModule *study)
    {
        study->subscribe(powerSignal, this);
        study->subscribe("residualEnergyCapacityChanged", this);
    }

    /// Call it once, at the end of the run.
    void report(Meter& meter)
    {
        for (auto& entry : radios) {
            entry.second.change(0);
            // A radio that has never changed its state spoke before its node was known.
            auto radio = getSimulation()->getComponent(entry.first);
            meter.addEnergy(radio ? nodes.find(radio) : entry.second.node, entry.second.joules);
        }
        if (firstEmpty)
            meter.record(*firstEmpty, DYMOKIT_FACT_EMPTY_BATTERY);
    }

  private:
    struct Consumption {
        void change(double newWatts)
        {
            joules += std::exchange(watts, newWatts) * (simTime() - since).dbl();
            since = simTime();
        }

        double watts = 0, joules = 0;
        simtime_t since;
        uint32_t node = Nodes::UNKNOWN;
    };

    void receiveSignal(cComponent *source, simsignal_t signal, double value, cObject *) override
    {
        // A storage emits the sum of its consumers under the same name.
        if (signal == powerSignal && source->isName("energyConsumer")) {
            Consumption& radio = radios[source->getId()];
            radio.change(value);
            radio.node = radio.node == Nodes::UNKNOWN ? nodes.find(source) : radio.node;
        }
        else if (signal != powerSignal && value <= 0 && !firstEmpty && source->hasPar("nominalCapacity"))
            firstEmpty = now();
    }

    const Nodes& nodes;
    simsignal_t powerSignal = cComponent::registerSignal("powerConsumptionChanged");
    std::map<int, Consumption> radios;
    std::optional<DymokitTime> firstEmpty;
};

} // namespace dymokit

#endif
