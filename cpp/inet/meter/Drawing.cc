// SPDX-License-Identifier: MIT OR Apache-2.0
#include "Drawing.h"

#include "../Macs.h"

namespace dymokit {

namespace {

/// How long a node stays marked after it has sent a request.
const double GLOW_SECONDS = 1;
const cFigure::Color REQUEST(213, 94, 0);

cFigure::Color getColour(size_t technology)
{
    static const cFigure::Color colours[] = {{0, 114, 178}, {0, 158, 115}, {204, 121, 167}, {86, 180, 233}};
    return colours[technology % std::size(colours)];
}

/// A disk's range is its radio's, and that of a study's other radios is their medium's.
double findRange(NetworkInterface *networkInterface)
{
    auto radio = networkInterface->getSubmodule("radio");
    auto medium = radio && radio->hasPar("radioMediumModule") ? radio->findModuleByPath(radio->par("radioMediumModule"))
                                                              : nullptr;
    return std::max(getRange(networkInterface),
                    medium && medium->hasPar("range") ? medium->par("range").doubleValue() : 0);
}

} // namespace

Drawing::Drawing(cModule *network, const Nodes& nodes, const std::vector<std::string>& technologies)
    : network(network), nodes(nodes), technologies(technologies)
{
}

void Drawing::see(uint32_t type, const DymokitFact& fact)
{
    std::pair<uint32_t, uint32_t> packet{fact.flow, fact.number};
    if (type == DYMOKIT_FACT_SENT)
        sent++;
    else if (type == DYMOKIT_FACT_ARRIVED && fact.from != Nodes::UNKNOWN)
        underway[packet].push_back({fact.from, fact.node, fact.detail});
    else if (type == DYMOKIT_FACT_DELIVERED && underway.count(packet)) {
        routes[fact.flow] = underway.extract(packet).mapped();
        delivered++;
    }
    else if (type == DYMOKIT_FACT_CONTROL && fact.detail == DYMOKIT_MESSAGE_RREQ) {
        asked[fact.node] = simTime();
        requests++;
    }
}

void Drawing::refresh()
{
    cCanvas *canvas = network->getCanvas();
    if (figures)
        delete canvas->removeFigure(figures);
    canvas->addFigure(figures = new cGroupFigure("dymokit"));
    figures->setZIndex(-1);
    double bottom = 0;
    for (uint32_t node = 0; node < nodes.all.size(); node++) {
        cModule *module = nodes.all[node].module;
        // Qtenv may come to it only after us.
        if (auto mobility = module ? module->getSubmodule("mobility") : nullptr)
            mobility->callRefreshDisplay();
        int count = 0;
        for (auto radio : nodes.all[node].interfaces) {
            size_t technology =
                std::find(technologies.begin(), technologies.end(), getTechnology(radio)) - technologies.begin();
            // Equal ranges would hide each other.
            if (double range = findRange(radio)) {
                drawCircle(node, range * (1 - 0.012 * count++), getColour(technology), 0.03);
                bottom = std::max(bottom, getPlace(node).y + range / 2);
            }
            if (count == 1 && asked.count(node) && (simTime() - asked[node]).dbl() < GLOW_SECONDS)
                drawCircle(node, findRange(radio) / 7, REQUEST, 0.5);
        }
    }
    for (const auto& route : routes)
        for (const auto& hop : route.second)
            if (nodes.all[hop.from].module && nodes.all[hop.to].module)
                drawHop(hop);
    auto totals = opp_stringf("Delivered: %d of %d. Route requests: %d. A node that has just sent one is orange.",
                              delivered, sent, requests);
    drawText({0, bottom}, totals, cFigure::BLACK, cFigure::ANCHOR_NW);
}

cFigure::Point Drawing::getPlace(uint32_t node) const
{
    // Where Qtenv shows it. To ask its mobility module would move that on, and so could change the run.
    const cDisplayString& display = nodes.all[node].module->getDisplayString();
    return {atof(display.getTagArg("p", 0)), atof(display.getTagArg("p", 1))};
}

void Drawing::drawCircle(uint32_t node, double radius, cFigure::Color colour, double opacity)
{
    auto circle = new cOvalFigure();
    auto centre = getPlace(node);
    circle->setBounds({centre.x - radius, centre.y - radius, 2 * radius, 2 * radius});
    circle->setLineColor(colour);
    circle->setLineOpacity(0.5);
    circle->setFilled(true);
    circle->setFillColor(colour);
    circle->setFillOpacity(opacity);
    figures->addFigure(circle);
}

void Drawing::drawHop(const Hop& hop)
{
    auto from = getPlace(hop.from), way = getPlace(hop.to) - from;
    auto line = new cLineFigure();
    // Clear of the nodes' icons.
    line->setStart(from + way * 0.12);
    line->setEnd(from + way * 0.88);
    line->setLineColor(getColour(hop.technology));
    line->setLineWidth(3);
    line->setEndArrowhead(cFigure::ARROW_BARBED);
    figures->addFigure(line);
    drawText(from + way * 0.5, technologies[hop.technology], getColour(hop.technology), cFigure::ANCHOR_S);
}

void Drawing::drawText(cFigure::Point place, const std::string& text, cFigure::Color colour, cFigure::Anchor anchor)
{
    auto label = new cLabelFigure();
    label->setPosition(place);
    label->setText(text.c_str());
    label->setColor(colour);
    label->setAnchor(anchor);
    label->setHalo(true);
    figures->addFigure(label);
}

} // namespace dymokit
