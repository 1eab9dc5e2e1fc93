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

typedef struct DymokitMovement DymokitMovement;
typedef struct DymokitTrack DymokitTrack;

/* `model` is like "linear speed=10 heading=0" or "trace FILE"; docs/inet.md lists them. */
DymokitStatus dymokit_movement_new(const char *model, uint64_t seed, double seconds, DymokitMovement **movement);
void dymokit_movement_free(DymokitMovement *movement);

/* The way of one node. `start` may be NULL where the model places it. The track outlives the movement. */
DymokitStatus dymokit_track_new(const DymokitMovement *movement, size_t member, const DymokitPosition *start,
                                DymokitTrack **track);
void dymokit_track_free(DymokitTrack *track);
DymokitStatus dymokit_track_at(const DymokitTrack *track, double seconds, DymokitPosition *position,
                               DymokitPosition *velocity);

/* ---- The oracle ---- */

typedef struct DymokitStation {
    DymokitPosition position;
    uint32_t radios; /* bit N: it has technology N, and is up */
} DymokitStation;

typedef struct DymokitOracleHop {
    bool found;
    size_t node, technology;
} DymokitOracleHop;

DymokitStatus dymokit_oracle(const DymokitStation *stations, size_t count, const double *ranges, size_t technologies,
                             size_t from, size_t to, DymokitOracleHop *hop);

/* ---- Metrics ---- */

typedef struct DymokitMeter DymokitMeter;

/* Flow N of a study goes to this port plus N. */
enum { DYMOKIT_FIRST_FLOW_PORT = 5000 };

enum {
    /* About a data packet: node, flow, number, length. */
    DYMOKIT_FACT_SENT = 0,
    DYMOKIT_FACT_HELD = 1,
    DYMOKIT_FACT_LEFT = 2,    /* handed to the link layer */
    DYMOKIT_FACT_ARRIVED = 3, /* from, detail: the technology */
    DYMOKIT_FACT_DELIVERED = 4,
    DYMOKIT_FACT_DROPPED = 5, /* detail: DYMOKIT_DROP_* or DYMOKIT_LOSS_*; for LOSS_LINK, from: the link's far end */

    DYMOKIT_FACT_CONTROL = 6,   /* node, detail: DYMOKIT_MESSAGE_*, length: with the IP header */
    DYMOKIT_FACT_NODE_DOWN = 7, /* node */
    DYMOKIT_FACT_DISCOVERY_STARTED = 8,
    DYMOKIT_FACT_DISCOVERY_SUCCEEDED = 9, /* took */
    DYMOKIT_FACT_FRAME = 10,
    DYMOKIT_FACT_COLLISION = 11
};

enum {
    DYMOKIT_LOSS_LINK = 16,
    DYMOKIT_LOSS_QUEUE = 17,
    DYMOKIT_LOSS_ARP = 18,
    DYMOKIT_LOSS_TTL = 19,
    DYMOKIT_LOSS_OTHER = 20
};

typedef struct DymokitFact {
    uint32_t type;
    uint32_t detail;
    uint32_t node, from;
    uint32_t flow;
    uint32_t number; /* in a UDP flow, from 0; or a TCP segment's sequence number */
    uint32_t length; /* a TCP segment's payload */
    DymokitTime took;
} DymokitFact;

/* `ours`: the nodes run dymokit, which reports its discoveries and drops. */
DymokitStatus dymokit_meter_new(bool ours, DymokitMeter **meter);
void dymokit_meter_free(DymokitMeter *meter);
/* Technologies and flows are numbered from 0, in the order in which they are added. */
DymokitStatus dymokit_meter_add_technology(DymokitMeter *meter, const char *name);
DymokitStatus dymokit_meter_add_flow(DymokitMeter *meter, uint32_t size, bool tcp, DymokitTime span);
DymokitStatus dymokit_meter_record(DymokitMeter *meter, DymokitTime now, const DymokitFact *fact);
/* From now on, keeps every step of every packet, for `dymokit explain` and the replay. */
DymokitStatus dymokit_meter_keep_journal(DymokitMeter *meter);
DymokitStatus dymokit_meter_save_journal(DymokitMeter *meter, const char *path);

size_t dymokit_metric_count(void);
/* A column of runs.csv for a run that ended at `end`. NaN if it has no value. */
DymokitStatus dymokit_meter_metric(DymokitMeter *meter, DymokitTime end, size_t index, const char **name,
                                   double *value);
/* The technologies that the first flow crossed, such as "802.11a then 802.11p". */
DymokitStatus dymokit_meter_way(DymokitMeter *meter, char *buffer, size_t capacity, size_t *length);

#ifdef __cplusplus
}
#endif

#endif
