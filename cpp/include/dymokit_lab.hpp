// Owning handles over dymokit_lab.h. C++14.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LAB_HPP
#define DYMOKIT_LAB_HPP

#include "dymokit.hpp"
#include "dymokit_lab.h"

#include <cmath>
#include <utility>

namespace dymokit {

inline Owned<DymokitMovement> makeMovement(const std::string& model, uint64_t seed, double seconds)
{
    return own(dymokit_movement_free, dymokit_movement_new, model.c_str(), seed, seconds);
}

class Track
{
  public:
    Track(const DymokitMovement *movement, size_t member, const DymokitPosition *start)
        : handle(own(dymokit_track_free, dymokit_track_new, movement, member, start))
    {
    }

    /// The position and the velocity.
    std::pair<DymokitPosition, DymokitPosition> at(double seconds) const
    {
        std::pair<DymokitPosition, DymokitPosition> state;
        check(dymokit_track_at(handle.get(), seconds, &state.first, &state.second));
        return state;
    }

  private:
    Owned<DymokitTrack> handle;
};

inline DymokitOracleHop askOracle(const std::vector<DymokitStation>& stations, const std::vector<double>& ranges,
                                  size_t from, size_t to)
{
    DymokitOracleHop hop;
    check(dymokit_oracle(stations.data(), stations.size(), ranges.data(), ranges.size(), from, to, &hop));
    return hop;
}

class Meter
{
  public:
    explicit Meter(bool ours) : handle(own(dymokit_meter_free, dymokit_meter_new, ours)) {}

    void addTechnology(const std::string& name) { check(dymokit_meter_add_technology(handle.get(), name.c_str())); }
    void addFlow(uint32_t size, bool tcp, DymokitTime span)
    {
        check(dymokit_meter_add_flow(handle.get(), size, tcp, span));
    }

    void record(DymokitTime now, uint32_t type, DymokitFact fact = {})
    {
        fact.type = type;
        check(dymokit_meter_record(handle.get(), now, &fact));
    }

    void keepJournal() { check(dymokit_meter_keep_journal(handle.get())); }
    void saveJournal(const std::string& path) { check(dymokit_meter_save_journal(handle.get(), path.c_str())); }

    /// Those that have a value.
    std::vector<std::pair<const char *, double>> metrics(DymokitTime end) const
    {
        std::vector<std::pair<const char *, double>> all;
        for (size_t index = 0; index < dymokit_metric_count(); index++) {
            std::pair<const char *, double> metric;
            check(dymokit_meter_metric(handle.get(), end, index, &metric.first, &metric.second));
            if (!std::isnan(metric.second))
                all.push_back(metric);
        }
        return all;
    }

    std::string way() const { return text(dymokit_meter_way, handle.get()); }

  private:
    Owned<DymokitMeter> handle;
};

} // namespace dymokit

#endif
