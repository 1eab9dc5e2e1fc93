// SPDX-License-Identifier: MIT OR Apache-2.0
#include "DymokitDefs.h"
#include "dymokit_lab.hpp"
#include "inet/common/scenario/IScriptable.h"
#include "inet/mobility/base/MovingMobilityBase.h"

namespace dymokit {

/// See DymokitMobility.ned.
class DymokitMobility : public MovingMobilityBase, public IScriptable
{
  protected:
    void setInitialPosition() override;
    void move() override;
    void processCommand(const cXMLElement& command) override;

  private:
    /// Held so that the nodes that follow share it, and a file is read once.
    std::shared_ptr<DymokitMovement> movement;
    std::unique_ptr<Track> track;
};

Define_Module(DymokitMobility);

void DymokitMobility::setInitialPosition()
{
    static std::map<std::tuple<std::string, uint64_t, double>, std::weak_ptr<DymokitMovement>> shared;
    std::string model = par("model");
    uint64_t seed = par("seed").intValue();
    double duration = par("duration");
    auto& known = shared[{model, seed, duration}];
    if (!(movement = known.lock()))
        known = movement = makeMovement(model, seed, duration);
    DymokitPosition start{par("initialX"), par("initialY"), par("initialZ")};
    track = std::make_unique<Track>(movement.get(), par("member").intValue(), std::isnan(start.x) ? nullptr : &start);
    move();
}

void DymokitMobility::move()
{
    auto [position, velocity] = track->at(simTime().dbl());
    lastPosition = Coord(position.x, position.y, position.z);
    lastVelocity = Coord(velocity.x, velocity.y, velocity.z);
}

void DymokitMobility::processCommand(const cXMLElement& command)
{
    Enter_Method("processCommand");
    if (strcmp(command.getTagName(), "move") != 0 || !command.getAttribute("x") || !command.getAttribute("y"))
        throw cRuntimeError("Expected <move x='METRES' y='METRES'/>");
    DymokitPosition place{opp_atof(command.getAttribute("x")), opp_atof(command.getAttribute("y")), 0};
    track = std::make_unique<Track>(makeMovement("still", 0, 1).get(), 0, &place);
    move();
    emitMobilityStateChangedSignal();
}

} // namespace dymokit
