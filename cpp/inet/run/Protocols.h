// Routing modules by the names that users give their protocols, such as `inet-aodv`.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_PROTOCOLS_H
#define DYMOKIT_PROTOCOLS_H

#include "../DymokitDefs.h"

namespace dymokit {

/// A routing module in a node.
struct Routing {
    cModule *module;
    /// Ours or a baseline's. For any other module it is the name of its NED type.
    std::string protocol;
    bool isKnown;
};

std::vector<Routing> findRouting(cModule *node);

/// Whether a parameter of a routing module has a value from its user, and not the module's default.
bool isChosen(const cPar& parameter);

/// How a protocol is put into a ManetRouter.
struct RoutingType {
    const char *type, *slot;
    bool isOurs;
};

RoutingType getRoutingType(const std::string& protocol);

} // namespace dymokit

#endif
