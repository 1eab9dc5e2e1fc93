// A stream of random numbers for each module, so that a routing protocol's draws cannot change movement or traffic.
// `dymokit run` sets `rng-class = dymokit::Stream`, a large `num-rngs`, and `**.rng-K = dymokitStream(K)`.
// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Lifecycle.h"
#include "inet/networklayer/common/NetworkInterface.h"

#include <random>

namespace dymokit {

/// A Mersenne Twister whose seed comes from the run's seed and a name. Most are never drawn from, and then take no
/// room.
class Stream : public cRNG
{
  public:
    void initialize(int seedSet, int index, int, int, int, cConfiguration *) override
    {
        seed = seedSet;
        name = std::to_string(index);
        // OMNeT++ makes all streams anew for each run.
        firstFree = RESERVED;
    }

    void selfTest() override {}
    uint32_t intRand() override { return draw()(); }
    uint32_t intRandMax() override { return UINT32_MAX; }
    uint32_t intRand(uint32_t count) override { return std::uniform_int_distribution<uint32_t>(0, count - 1)(draw()); }
    double doubleRand() override { return intRand() / 4294967296.0; }
    double doubleRandNonz() override { return (intRand() + 0.5) / 4294967296.0; }
    double doubleRandIncl1() override { return intRand() / 4294967295.0; }

    /// The index of a stream that nobody has yet, which from now on has this name.
    static int take(const std::string& name)
    {
        if (firstFree >= getEnvir()->getNumRNGs())
            throw cRuntimeError("Each of the %d streams of random numbers has a module. For more, end the command with "
                                "`-- --num-rngs=%d`",
                                firstFree, 10 * firstFree);
        check_and_cast<Stream *>(getEnvir()->getRNG(firstFree))->name = name;
        return firstFree++;
    }

  private:
    std::mt19937& draw()
    {
        if (!engine) {
            std::vector<uint32_t> words(name.begin(), name.end());
            words.push_back(seed);
            std::seed_seq sequence(words.begin(), words.end());
            engine = std::make_unique<std::mt19937>(sequence);
        }
        numDrawn++;
        return *engine;
    }

    /// A module's stream K is the run's stream K unless it is mapped, and K is below this.
    static constexpr int RESERVED = 100;
    static inline int firstFree = RESERVED;

    int seed = 0;
    std::string name;
    std::unique_ptr<std::mt19937> engine;
};

Register_Class(Stream);

namespace {

/// What the protocol stack draws depends on the routing anyway, so all of it shares the run's first streams.
bool isOfStack(cComponent *component)
{
    for (; component; component = component->getParentModule()) {
        for (auto name : {"ipv4", "ipv6", "generic", "tcp"})
            if (component->isName(name))
                return true;
        if (dynamic_cast<NetworkInterface *>(component) || isDispatcher(component) || component->isChannel())
            return true;
    }
    return false;
}

cValue dymokitStream(cComponent *component, cValue arguments[], int)
{
    int local = arguments[0].intValue();
    return isOfStack(component) ? local : Stream::take(component->getFullPath() + " " + std::to_string(local));
}

Define_NED_Function(dymokitStream, "int dymokitStream(int k)");

} // namespace

} // namespace dymokit
