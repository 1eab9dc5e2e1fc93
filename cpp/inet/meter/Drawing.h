// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_DRAWING_H
#define DYMOKIT_DRAWING_H

#include "Nodes.h"
#include "dymokit_lab.h"

namespace dymokit {

/// Shows on the network's canvas what the meter sees: each radio's range, the nodes that have just sent a request, and
/// the way of each flow's latest packet, with the technology of each hop.
class Drawing
{
  public:
    Drawing(cModule *network, const Nodes& nodes, const std::vector<std::string>& technologies);

    void see(uint32_t type, const DymokitFact& fact);
    void refresh();

  private:
    struct Hop {
        uint32_t from, to, technology;
    };

    cFigure::Point getPlace(uint32_t node) const;
    void drawCircle(uint32_t node, double radius, cFigure::Color colour, double opacity);
    void drawHop(const Hop& hop);
    void drawText(cFigure::Point place, const std::string& text, cFigure::Color colour, cFigure::Anchor anchor);

    cModule *network;
    cGroupFigure *figures = nullptr;
    const Nodes& nodes;
    const std::vector<std::string>& technologies;
    /// The hops so far of each packet under way, by its flow and number.
    std::map<std::pair<uint32_t, uint32_t>, std::vector<Hop>> underway;
    std::map<uint32_t, std::vector<Hop>> routes;
    /// When each node last sent a request.
    std::map<uint32_t, simtime_t> asked;
    int sent = 0, delivered = 0, requests = 0;
};

} // namespace dymokit

#endif
