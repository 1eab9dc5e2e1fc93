// Owning handles over dymokit_lab.h. C++14.
// SPDX-License-Identifier: MIT OR Apache-2.0
#ifndef DYMOKIT_LAB_HPP
#define DYMOKIT_LAB_HPP

#include "dymokit.hpp"
#include "dymokit_lab.h"

#include <cmath>
#include <utility>

namespace dymokit {

/// The address of a study's node on one technology, in the host's byte order.
inline uint32_t getStudyAddress(uint32_t node, uint32_t technology)
{
    uint32_t address = 0;
    check(dymokit_study_address(node, technology, &address));
    return address;
}

/// The mask of each technology's subnet.
constexpr uint32_t STUDY_NETMASK = UINT32_MAX << (32 - DYMOKIT_STUDY_PREFIX_LENGTH);

/// The movement of a set of nodes for so many seconds, as dymokit_movement_new makes it.
inline Owned<DymokitMovement> makeMovement(const std::string& model, uint64_t seed, double seconds)
{
    return own(dymokit_movement_free, dymokit_movement_new, model.c_str(), seed, seconds);
}

/// The way of one node.
class Track
{
  public:
    /// The way of node `member` of a movement. `start` may be null; see dymokit_track_new.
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

/// The times of one flow's packets.
class Schedule
{
  public:
    /// See dymokit_schedule_new.
    Schedule(const std::string& pattern, DymokitTime interval, uint64_t seed, uint32_t flow)
        : handle(own(dymokit_schedule_free, dymokit_schedule_new, pattern.c_str(), interval, seed, flow))
    {
    }

    /// The time of the next packet, counted from the flow's start, or DYMOKIT_NEVER.
    DymokitTime next()
    {
        DymokitTime time = 0;
        check(dymokit_schedule_next(handle.get(), &time));
        return time;
    }

  private:
    Owned<DymokitSchedule> handle;
};

/// The channels of a study's technologies, and the oracle that routes over them.
class Channels
{
  public:
    /// Adds the next technology. They are numbered from 0.
    void add(const DymokitBudget& budget)
    {
        owned.push_back(own(dymokit_channel_free, dymokit_channel_new, &budget));
        handles.push_back(owned.back().get());
    }

    /// The first hop of the best path between two stations, as dymokit_oracle finds it.
    DymokitOracleHop askOracle(const std::vector<DymokitStation>& stations, size_t from, size_t to) const
    {
        DymokitOracleHop hop;
        check(dymokit_oracle(stations.data(), stations.size(), handles.data(), handles.size(), from, to, &hop));
        return hop;
    }

  private:
    std::vector<Owned<DymokitChannel>> owned;
    std::vector<const DymokitChannel *> handles;
};

/// The counts of one run. Each method calls the dymokit_meter_* function of its name.
class Meter
{
  public:
    /// See dymokit_meter_new.
    Meter(DymokitTime start, DymokitTime deadline, DymokitTime sample)
        : handle(own(dymokit_meter_free, dymokit_meter_new, start, deadline, sample))
    {
    }

    /// Names a protocol that some node runs.
    void addProtocol(const std::string& name) { check(dymokit_meter_add_protocol(handle.get(), name.c_str())); }
    /// Gives a node its row.
    void addNode(uint32_t node, const std::string& name)
    {
        check(dymokit_meter_add_node(handle.get(), node, name.c_str()));
    }
    /// Names the radio technology with this index.
    void addTechnology(uint32_t index, const std::string& name)
    {
        check(dymokit_meter_add_technology(handle.get(), index, name.c_str()));
    }
    /// Adds the next flow. They are numbered from 0.
    void addFlow(uint32_t transport, uint32_t size = 0, DymokitTime span = 0)
    {
        check(dymokit_meter_add_flow(handle.get(), transport, size, span));
    }

    /// Records a fact of this type, one of DYMOKIT_FACT_*.
    void record(DymokitTime now, uint32_t type, DymokitFact fact = {})
    {
        fact.type = type;
        check(dymokit_meter_record(handle.get(), now, &fact));
    }

    /// Records DYMOKIT_FACT_ENERGY.
    void addEnergy(uint32_t node, double joules)
    {
        record(0, DYMOKIT_FACT_ENERGY, {0, 0, node, 0, 0, 0, 0, 0, joules});
    }

    /// Records DYMOKIT_FACT_SINK.
    void addSink(uint32_t flow, uint32_t node) { record(0, DYMOKIT_FACT_SINK, {0, 0, node, 0, flow, 0, 0, 0, 0}); }

    /// Counts the statistics of one node's extensions.
    void addStatistics(uint32_t node, const std::vector<Statistic>& statistics)
    {
        for (const auto& statistic : statistics)
            check(dymokit_meter_add_statistic(handle.get(), node, statistic.name, statistic.sum, statistic.count));
    }

    /// Keeps every fact from now on, for saveJournal().
    void keepJournal() { check(dymokit_meter_keep_journal(handle.get())); }
    /// Writes the facts that were kept into a file.
    void saveJournal(const std::string& path) { check(dymokit_meter_save_journal(handle.get(), path.c_str())); }

    /// The name and value of each metric that has a value, for a run that ends at `end`.
    std::vector<std::pair<const char *, double>> metrics(DymokitTime end) const
    {
        std::vector<std::pair<const char *, double>> all;
        for (size_t index = 0; index < dymokit_metric_count(); index++) {
            std::pair<const char *, double> metric;
            check(dymokit_meter_metric(handle.get(), end, index, &metric.first, &metric.second));
            if (!std::isnan(metric.second))
                all.push_back(metric);
        }
        for (size_t index = 0;; index++) {
            std::pair<const char *, double> metric;
            check(dymokit_meter_statistic(handle.get(), index, &metric.first, &metric.second));
            if (!metric.first)
                return all;
            all.push_back(metric);
        }
    }

    /// The results by flow, by node and by time, as JSON.
    std::string details(DymokitTime end) const { return text(dymokit_meter_details, handle.get(), end); }

    /// The technologies that the first flow crossed.
    std::string way() const { return text(dymokit_meter_way, handle.get()); }

  private:
    Owned<DymokitMeter> handle;
};

} // namespace dymokit

#endif
