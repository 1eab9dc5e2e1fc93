// An energy-aware cost: a route through a node costs more as that node's battery drains. Sources look for a new route
// now and then, so the traffic moves to the relays with the most energy left.
#include "dymokit_extension.hpp"

#include <algorithm>
#include <map>

using namespace dymokit::extension;

class EnergyCost : public Extension
{
  public:
    explicit EnergyCost(Setup& setup)
        : weight(setup.parameter("energyWeight", 20, 0, 99)), period(setup.parameter("energyPeriod", 2, 0.1, 1000))
    {
        setup.want("energy");
    }

    // The ends of a route cannot be avoided, so only a relay adds to the cost.
    double cost(Node& node, Hop, const Message& message) override
    {
        bool isAboutRoute = message.kind == Kind::Request || message.kind == Kind::Reply;
        if (!isAboutRoute || node.is_own(message.origin) || node.is_own(message.target))
            return 1;
        return 1 + weight * drained(node);
    }

    // A drained node relays late, so the cheapest copy of a request tends to arrive first.
    Answer relay(Node& node, Hop, const Message&) override
    {
        return Answer::after(0.1 * drained(node) + 0.002 * node.random());
    }

    Forward forward(Node& node, const Packet& packet, const Paths& paths) override
    {
        if (packet.own && !paths.empty()) {
            double& due = nextSearch.try_emplace(packet.destination, node.now() + period).first->second;
            if (node.now() >= due) {
                node.rediscover(packet.destination);
                due = node.now() + period;
            }
        }
        return Forward::usual();
    }

  private:
    static double drained(Node& node) { return std::clamp(1 - node.energy(), 0.0, 1.0); }

    double weight, period;
    std::map<Address, double> nextSearch;
};

DYMOKIT_EXTENSION("energy-cost", EnergyCost)
