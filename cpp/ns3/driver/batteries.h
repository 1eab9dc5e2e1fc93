// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_BATTERIES_H
#define DYMOKIT_BATTERIES_H

#include "fleet.h"

namespace dymokit::driver
{

/// The nodes' energy sources, and ns-3's model of what each radio draws. Without a model of energy
/// in the plan, it does nothing.
class Batteries
{
  public:
    /// `onEmpty` is called with a node whose battery has run out.
    Batteries(const Fleet& fleet, std::function<void(uint32_t)> onEmpty);

    /// Call it when a node is switched on again: ns-3's model never leaves its off state.
    void Resume(uint32_t node);
    /// Counts what the radios have used.
    void Report(Meter& meter) const;

  private:
    void Watch(uint32_t node);

    const Fleet& m_fleet;
    std::function<void(uint32_t)> m_onEmpty;
    std::vector<Ptr<Object>> m_sources;
    /// By node: the present model of each of its radios.
    std::map<uint32_t, std::vector<Ptr<Object>>> m_models;
    /// The joules that those models miss, or count too many.
    std::map<uint32_t, double> m_corrections;
};

} // namespace dymokit::driver

#endif
