// Telling the user of a set-up that cannot work as they meant it.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_WARNINGS_H
#define DYMOKIT_WARNINGS_H

#include "DymokitDefs.h"

namespace dymokit {

/// Writes to the log, and to the standard error too, as express mode hides the log. There a text is shown once in
/// a run, with the first node that it concerns.
void warn(const cModule *node, const std::string& text);

/// Warns of what stands beside a Dymokit module in its node: other routing protocols, and parameters of INET's
/// Aodv that have no effect here. It also notes that this run uses dymokit.
void checkSurroundings(cModule *dymokit, cModule *node);

} // namespace dymokit

#endif
