// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_SCENEFILE_H
#define DYMOKIT_SCENEFILE_H

#include "Nodes.h"
#include "Traffic.h"

#include <fstream>

namespace dymokit {

/// Writes what `dymokit explain` and the replay must know of a network that no scenario describes: its nodes, where
/// they were, and its flows. `rust/study/src/recording.rs` has the format.
class SceneFile : public cListener
{
  public:
    SceneFile(const char *path, cModule *network, const Nodes& nodes);

    /// Call it as a node is initialized.
    void add(uint32_t node);
    void addRadio(uint32_t node, size_t index, const std::string& technology);
    /// `act` is `start` or `stop`.
    void note(uint32_t node, const char *act);
    /// Call it once for each node, while that is still there.
    void describe(uint32_t node);
    void finish(const Traffic& traffic);
    using cListener::finish;

  private:
    void receiveSignal(cComponent *source, simsignal_t, cObject *, cObject *) override;

    void writePlace(uint32_t node, cComponent *mobility);

    std::ofstream file;
    const Nodes& nodes;
    /// When each mobility module's position was last written.
    std::map<int, simtime_t> written;
    std::map<L3Address, uint32_t> owners;
};

} // namespace dymokit

#endif
