/* What a study needs inside a simulator: movement, metrics and the oracle. Routing needs none of it.
 * The rules of dymokit.h hold here too.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 */
#ifndef DYMOKIT_LAB_H
#define DYMOKIT_LAB_H

#include "dymokit.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Movement ---- */

/* The movement of a set of nodes, for one seed. */
typedef struct DymokitMovement DymokitMovement;
/* Where one node is over time. */
typedef struct DymokitTrack DymokitTrack;

/* `model` is like "linear speed=10 heading=0" or "trace FILE"; DymokitMobility.ned lists them. */
DymokitStatus dymokit_movement_new(const char *model, uint64_t seed, double seconds, DymokitMovement **movement);
/* Frees a movement. */
void dymokit_movement_free(DymokitMovement *movement);

/* The way of one node. `start` may be NULL where the model places it. The track outlives the movement. */
DymokitStatus dymokit_track_new(const DymokitMovement *movement, size_t member, const DymokitPosition *start,
                                DymokitTrack **track);
/* Frees a track. */
void dymokit_track_free(DymokitTrack *track);
/* The position at a time, and the velocity in metres a second. */
DymokitStatus dymokit_track_at(const DymokitTrack *track, double seconds, DymokitPosition *position,
                               DymokitPosition *velocity);

/* ---- Traffic ---- */

/* The times of one flow's packets. */
typedef struct DymokitSchedule DymokitSchedule;

/* `pattern` is "constant", "jittered", "poisson" or like "on-off on=1 off=2". "packets=N" may follow. */
DymokitStatus dymokit_schedule_new(const char *pattern, DymokitTime interval, uint64_t seed, uint32_t flow,
                                   DymokitSchedule **schedule);
/* Frees a schedule. */
void dymokit_schedule_free(DymokitSchedule *schedule);
/* The time of the next packet, counted from the flow's start. After the last packet it is DYMOKIT_NEVER. */
DymokitStatus dymokit_schedule_next(DymokitSchedule *schedule, DymokitTime *time);
/* Draws a flow's two ends out of so many nodes. With `keep_source`, `from` stays as it is. */
DymokitStatus dymokit_random_ends(uint64_t seed, uint32_t flow, uint32_t nodes, bool keep_source, uint32_t *from,
                                  uint32_t *to);

/* ---- Addresses ----
 * They are IPv4 addresses, in the host's byte order. */

/* The length of each technology's subnet. */
enum { DYMOKIT_STUDY_PREFIX_LENGTH = 16 };
/* The address of a study's node on one technology. Both are named by their indices. */
DymokitStatus dymokit_study_address(uint32_t node, uint32_t technology, uint32_t *address);
/* The index of the node that has this address, or UINT32_MAX if no node could. */
uint32_t dymokit_study_node(uint32_t address);

/* ---- Radios ---- */

/* How a signal weakens with distance. */
enum {
    DYMOKIT_PROPAGATION_DISK = 0,
    DYMOKIT_PROPAGATION_FREE_SPACE = 1,
    DYMOKIT_PROPAGATION_TWO_RAY = 2,
    DYMOKIT_PROPAGATION_LOG_DISTANCE = 3
};

/* The link budget of one technology. A disk has only a range and a frame loss. */
typedef struct DymokitBudget {
    uint32_t propagation; /* DYMOKIT_PROPAGATION_* */
    double range;         /* in metres: where half of the data frames arrive, without fading */
    double frequency;     /* in Hz */
    double exponent;      /* of LOG_DISTANCE */
    double shadowing;     /* its standard deviation in dB, or 0 */
    double nakagami;      /* the shape m, or 0 for no such fading */
    double frame_loss;    /* the share of frames that are lost at any distance */
} DymokitBudget;

/* What a link budget means at each distance. */
typedef struct DymokitChannel DymokitChannel;

/* A budget that no radio could have is DYMOKIT_ERROR_CONFIG. */
DymokitStatus dymokit_channel_new(const DymokitBudget *budget, DymokitChannel **channel);
/* Frees a channel. */
void dymokit_channel_free(DymokitChannel *channel);
/* By how many dB a signal has weakened after this many metres, without fading. It is 0 on a disk. */
DymokitStatus dymokit_channel_loss(const DymokitChannel *channel, double distance, double *loss);

/* The settings that INET needs for a radio like `standard=802.11a bitrate=54e6 range=250`, which has the keys of a
 * scenario's [radio] in base units. Each is a line `medium.KEY=VALUE` or `interface.KEY=VALUE`. */
DymokitStatus dymokit_inet_radio(const char *radio, bool range_filter, char *buffer, size_t capacity, size_t *length);

/* ---- The oracle ---- */

/* A node, as the oracle sees it. */
typedef struct DymokitStation {
    DymokitPosition position;
    uint32_t radios; /* bit N: it has technology N, and is up */
} DymokitStation;

/* The index of the next node, and of the technology that reaches it. They count only if `found`. */
typedef struct DymokitOracleHop {
    bool found;
    size_t node, technology;
} DymokitOracleHop;

/* The next hop between two stations on the path of fewest expected transmissions, or of fewest hops if all channels are
 * disks. `channels` has each technology's. */
DymokitStatus dymokit_oracle(const DymokitStation *stations, size_t count, const DymokitChannel *const *channels,
                             size_t technologies, size_t from, size_t to, DymokitOracleHop *hop);

/* ---- Metrics ---- */

/* Counts what happens in one run, and gives its metrics. */
typedef struct DymokitMeter DymokitMeter;

/* Flow N of a study goes to this port plus N. */
enum { DYMOKIT_FIRST_FLOW_PORT = 5000 };

/* The type of a fact, each with the fields of DymokitFact that it uses. */
enum {
    /* About a data packet: node, flow, number, length. */
    DYMOKIT_FACT_SENT = 0,
    DYMOKIT_FACT_HELD = 1,
    DYMOKIT_FACT_LEFT = 2,    /* handed to the link layer */
    DYMOKIT_FACT_ARRIVED = 3, /* from, or UINT32_MAX if that is not known; detail: the technology */
    DYMOKIT_FACT_DELIVERED = 4,
    DYMOKIT_FACT_DROPPED = 5, /* detail: DYMOKIT_DROP_* or DYMOKIT_LOSS_*; for LOSS_LINK, from: the link's far end */

    DYMOKIT_FACT_CONTROL = 6,   /* node, detail: DYMOKIT_MESSAGE_*, length: with the IP header */
    DYMOKIT_FACT_NODE_DOWN = 7, /* node */
    DYMOKIT_FACT_DISCOVERY_STARTED = 8,
    DYMOKIT_FACT_DISCOVERY_SUCCEEDED = 9, /* took */
    DYMOKIT_FACT_FRAME = 10,
    DYMOKIT_FACT_COLLISION = 11,
    DYMOKIT_FACT_EMPTY_BATTERY = 12,
    DYMOKIT_FACT_ROUTE_HEADER = 13, /* node, length: the routing protocol's bytes in a data packet that has left */
    DYMOKIT_FACT_ANSWERED = 14,     /* about a ping, which its target has sent back */
    DYMOKIT_FACT_ENERGY = 15,       /* node, joules: what a radio has used */
    DYMOKIT_FACT_SINK = 16          /* flow, node: where that flow goes */
};

/* Where the simulator lost a packet: the MAC gave up; its queue was full; ARP; out of hops; anything else. */
enum {
    DYMOKIT_LOSS_LINK = 16,
    DYMOKIT_LOSS_QUEUE = 17,
    DYMOKIT_LOSS_ARP = 18,
    DYMOKIT_LOSS_TTL = 19,
    DYMOKIT_LOSS_OTHER = 20
};

/* Something that a probe has seen. Nodes and flows are named by their indices. */
typedef struct DymokitFact {
    uint32_t type;
    uint32_t detail;
    uint32_t node, from;
    uint32_t flow;
    uint32_t number; /* in its flow, from 0; or a TCP segment's sequence number */
    uint32_t length; /* the payload */
    DymokitTime took;
    double joules;
} DymokitFact;

/* How a flow's packets travel. */
enum { DYMOKIT_FLOW_UDP = 0, DYMOKIT_FLOW_TCP = 1, DYMOKIT_FLOW_PING = 2 };

/* Makes a meter that is told facts from `start` on. A packet is timely if it takes at most `deadline`. The timeline
 * has intervals of the length `sample`, unless that is 0. */
DymokitStatus dymokit_meter_new(DymokitTime start, DymokitTime deadline, DymokitTime sample, DymokitMeter **meter);
/* Frees a meter. */
void dymokit_meter_free(DymokitMeter *meter);
/* Names a protocol that some node runs: ours, a baseline, or "other". The last two leave some metrics without a value.
 */
DymokitStatus dymokit_meter_add_protocol(DymokitMeter *meter, const char *name);
/* Gives a node its row of nodes.csv. */
DymokitStatus dymokit_meter_add_node(DymokitMeter *meter, uint32_t node, const char *name);
/* Names the radio technology with this index, from 0. */
DymokitStatus dymokit_meter_add_technology(DymokitMeter *meter, uint32_t index, const char *name);
/* Flows are numbered from 0. Adds the next, of packets of `size` bytes, which runs for `span`. Both are 0 for a flow
 * that a probe has found. */
DymokitStatus dymokit_meter_add_flow(DymokitMeter *meter, uint32_t transport, uint32_t size, DymokitTime span);
/* Counts a fact. */
DymokitStatus dymokit_meter_record(DymokitMeter *meter, DymokitTime now, const DymokitFact *fact);
/* Counts a statistic of one node's extension, as dymokit_router_statistic gives it. */
DymokitStatus dymokit_meter_add_statistic(DymokitMeter *meter, uint32_t node, const char *name, double sum,
                                          uint64_t count);
/* The column with this index, from 0, of those that the statistics make. After the last, *name is NULL. */
DymokitStatus dymokit_meter_statistic(DymokitMeter *meter, size_t index, const char **name, double *value);
/* From now on, keeps every step of every packet, for `dymokit explain` and the replay. */
DymokitStatus dymokit_meter_keep_journal(DymokitMeter *meter);
/* Writes the steps that were kept into a file. */
DymokitStatus dymokit_meter_save_journal(DymokitMeter *meter, const char *path);

/* How many metrics a meter gives. */
size_t dymokit_metric_count(void);
/* A column of runs.csv for a run that ended at `end`. NaN if it has no value. */
DymokitStatus dymokit_meter_metric(DymokitMeter *meter, DymokitTime end, size_t index, const char **name,
                                   double *value);
/* The results by flow, by node and by time, as JSON. */
DymokitStatus dymokit_meter_details(DymokitMeter *meter, DymokitTime end, char *buffer, size_t capacity,
                                    size_t *length);
/* The technologies that the first flow crossed, such as "802.11a then 802.11p". */
DymokitStatus dymokit_meter_way(DymokitMeter *meter, char *buffer, size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
