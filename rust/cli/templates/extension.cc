// Gossip: beyond the first hop, a node relays a route request only with some probability.
// Change it into your own idea. The manual's page "Extensions" has every hook.
#include "dymokit_extension.hpp"

using namespace dymokit::extension;

class Gossip : public Extension
{
  public:
    // The parameter's name, its default, and its least and greatest value.
    explicit Gossip(Setup& setup) : probability(setup.parameter("rumourProbability", 0.7, 0, 1)) {}

    // Marks the requests that may be thinned out. Gossip can die out, so an attempt after a failed one floods.
    void sending(Node& node, const Message& message) override
    {
        if (message.own && !message.after_failure)
            node.set_note("1");
    }

    // Tosses a coin for the first copy of each marked request.
    Answer relay(Node& node, Hop /* from */, const Message& message) override
    {
        bool toss = message.first && message.hop_count > 0 && message.note;
        if (toss && node.random() >= probability)
            return Answer::never();
        return Answer::yes();
    }

  private:
    double probability;
};

DYMOKIT_EXTENSION("rumour", Gossip)
