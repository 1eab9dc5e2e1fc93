// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_ROUTEMIRROR_H
#define DYMOKIT_ROUTEMIRROR_H

#include "NetworkLayer.h"

#include <functional>

namespace dymokit {

/// Shows the core's routes in INET's routing table, and tells the core about the others there.
class RouteMirror
{
  public:
    /// `counts` says whether a route that is not ours can take precedence.
    RouteMirror(cObject *owner, IRoutingTable *table, const NetworkLayer& layer, IRoute::SourceType type,
                std::function<bool(const IRoute *)> counts)
        : owner(owner), table(table), layer(layer), type(type), counts(std::move(counts))
    {
    }

    void set(const DymokitAction& action, NetworkInterface *networkInterface);
    void remove(const DymokitAction& action);

    void othersChanged() { othersAreKnown = false; }
    /// The prefix length of the best other route, or -1.
    int findHostRoute(const L3Address& destination);

  private:
    using Key = std::tuple<L3Address, int, int>;
    Key getKey(const DymokitAction& action) const;

    cObject *owner;
    IRoutingTable *table;
    const NetworkLayer& layer;
    IRoute::SourceType type;
    std::function<bool(const IRoute *)> counts;
    /// Each route's interface. It holds no route, as the table deletes them on its own when a node stops.
    std::map<Key, int> shown;
    std::vector<std::pair<L3Address, int>> others;
    bool othersAreKnown = false;
};

} // namespace dymokit

#endif
