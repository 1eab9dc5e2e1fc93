// Telling the user of a set-up that cannot work as they meant it.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_WARNINGS_H
#define DYMOKIT_WARNINGS_H

#include "DymokitDefs.h"

namespace dymokit {

/// Writes to the log, and to the standard error too, as express mode hides the log. There a text is shown once in
/// a run, with the first node that it concerns.
void warn(const cModule *node, const std::string& text);

/// Stops the run, with the remedy, if a Dymokit module is set to IPv4 on a node that has only IPv6.
void requireNetworkLayer(cModule *dymokit, cModule *node);

/// Warns of what stands beside a Dymokit module: other routing protocols in its node or on others, an IPv6 that
/// nothing routes, and parameters of INET's Aodv that have no effect here.
void checkSurroundings(cModule *dymokit, cModule *node, const DymokitTraits& traits);

} // namespace dymokit

#endif
