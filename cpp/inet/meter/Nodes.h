// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_NODES_H
#define DYMOKIT_NODES_H

#include "Tap.h"
#include "inet/networklayer/common/NetworkInterface.h"

namespace dymokit {

/// The nodes of a run, numbered in the order in which they came. One that is deleted keeps its number.
class Nodes
{
  public:
    static constexpr uint32_t UNKNOWN = UINT32_MAX;

    struct Node {
        /// Null once it is deleted.
        cModule *module;
        std::vector<NetworkInterface *> interfaces;
        std::vector<std::unique_ptr<Tap>> taps;
    };

    uint32_t add(cModule *node)
    {
        all.push_back({node, {}, {}});
        return byId[node->getId()] = all.size() - 1;
    }

    /// The node that this is, or is a part of.
    uint32_t find(cComponent *part) const
    {
        for (; part; part = part->getParentModule())
            if (auto known = byId.find(part->getId()); known != byId.end())
                return known->second;
        return UNKNOWN;
    }

    uint32_t find(const MacAddress& address)
    {
        // An interface gets its address only after it has been announced.
        if (!byMac.count(address))
            for (uint32_t index = 0; index < all.size(); index++)
                for (auto networkInterface : all[index].interfaces)
                    byMac[networkInterface->getMacAddress()] = index;
        return byMac.emplace(address, UNKNOWN).first->second;
    }

    std::vector<Node> all;

  private:
    std::unordered_map<int, uint32_t> byId;
    std::map<MacAddress, uint32_t> byMac;
};

} // namespace dymokit

#endif
