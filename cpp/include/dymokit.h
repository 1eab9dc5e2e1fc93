/* dymokit: DYMO, AODV and their extensions behind a C ABI.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Results. A function that can fail returns DYMOKIT_OK, which is 0, or an error; dymokit_last_error
 * then gives the text. After DYMOKIT_ERROR_PANIC, or the failure of a loaded extension, a handle is poisoned: every
 * call on it fails, and it can only be freed.
 *
 * Ownership. A handle from a *_new function is the caller's, until the matching *_free, which accepts
 * NULL. The library keeps no pointer that it is given, and writes only into the caller's buffers. The
 * `const char *` that it gives out are valid while the library is loaded. Text is UTF-8. A pointer must
 * not be NULL unless its function says so, or its length is 0.
 *
 * Text results. A function with (buffer, capacity, length) stores the full length without the
 * terminator, and writes as much as fits, terminated. Call it again if length >= capacity.
 *
 * Threads. One thread at a time may use a handle. Handles share nothing but the extensions that were loaded.
 *
 */
#ifndef DYMOKIT_H
#define DYMOKIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It goes up with each release that adds to this header. */
enum { DYMOKIT_ABI_VERSION = 4 };

/* What a function that can fail returns. */
typedef uint32_t DymokitStatus;
enum {
    DYMOKIT_OK = 0,
    DYMOKIT_ERROR_ARGUMENT = 1, /* a null pointer, an unknown constant, a bad address or text */
    DYMOKIT_ERROR_CONFIG = 2,   /* the user's mistake: show them the text */
    DYMOKIT_ERROR_VERSION = 3,
    DYMOKIT_ERROR_SPACE = 4, /* the buffer is too small; nothing was done */
    DYMOKIT_ERROR_PANIC = 5  /* a bug in dymokit */
};

/* Call this first, with DYMOKIT_ABI_VERSION. It fails unless the library was built with the same. */
DymokitStatus dymokit_check_version(uint32_t header_version);

/* The text of this thread's latest error. Returns its full length, and writes as much as fits. */
size_t dymokit_last_error(char *buffer, size_t capacity);

/* Nanoseconds since the simulation began, below 2^63. It must not go back. */
typedef uint64_t DymokitTime;
/* The deadline of a router that has no timer running. */
#define DYMOKIT_NEVER UINT64_MAX

/* An IPv4 or IPv6 address, in network byte order. */
typedef struct DymokitAddress {
    uint8_t length; /* 4, 16, or 0 for none */
    uint8_t bytes[16];
} DymokitAddress;

/* A neighbour, and the host's own number for the interface that it is on. */
typedef struct DymokitHop {
    uint32_t interface_id;
    DymokitAddress neighbour;
} DymokitHop;

/* In metres. */
typedef struct DymokitPosition {
    double x, y, z;
} DymokitPosition;

/* ---- Parameters ---- */

/* The type of a parameter. */
enum {
    DYMOKIT_TYPE_FLAG = 0, /* 0 or 1 */
    DYMOKIT_TYPE_INTEGER = 1,
    DYMOKIT_TYPE_REAL = 2,
    DYMOKIT_TYPE_SECONDS = 3,
    DYMOKIT_TYPE_TEXT = 4
};

/* A setting that users can change. A text has `default_text`; the other types have the three numbers. */
typedef struct DymokitParameter {
    const char *name; /* as in NED */
    const char *help;
    uint32_t type;
    double default_number, min, max;
    const char *default_text;
} DymokitParameter;

/* How many parameters the protocols and extensions have in all. */
size_t dymokit_parameter_count(void);
/* Describes the parameter with this index, from 0. */
DymokitStatus dymokit_parameter(size_t index, DymokitParameter *parameter);

/* A protocol with its extensions and parameters, from which routers are made. */
typedef struct DymokitConfig DymokitConfig;

/* `protocol` is like "dymo" or "aodv+mpr". Every parameter starts at its default. A name like "selfwd-paper" fixes
   some parameters at other values, so set only those that the user chose. */
DymokitStatus dymokit_config_new(const char *protocol, DymokitConfig **config);
/* Frees a configuration. The routers made from it live on. */
void dymokit_config_free(DymokitConfig *config);
/* Sets a parameter of any type but text, in seconds, bytes or metres. */
DymokitStatus dymokit_config_set_number(DymokitConfig *config, const char *name, double value);
/* Sets a parameter of the type DYMOKIT_TYPE_TEXT. An unknown name or a bad value is DYMOKIT_ERROR_CONFIG. */
DymokitStatus dymokit_config_set_text(DymokitConfig *config, const char *name, const char *value);

/* Loads extensions from outside, so that any later configuration can name them. `paths` has their folders or files,
 * separated by semicolons. They stay loaded, and naming one again does nothing. This runs their code. Since version 3.
 */
DymokitStatus dymokit_load_extensions(const char *paths);
/* Sets parameters of those extensions from a text like "rumourProbability=0.6 rumourHops=2". Since version 3. */
DymokitStatus dymokit_config_set_extension_parameters(DymokitConfig *config, const char *text);

/* ---- The router ----
 * One for each node and address family. Add its interfaces, start it, and tell it what happens. After
 * every call, poll until DYMOKIT_ACTION_NONE, and set your timer to that action's time. */

/* One node's routing protocol. */
typedef struct DymokitRouter DymokitRouter;

/* The router copies `config`. All of its randomness comes from `seed`. */
DymokitStatus dymokit_router_new(const DymokitConfig *config, uint64_t seed, DymokitRouter **router);
/* Frees a router. Packets that it still holds get no action, so stop it first. */
void dymokit_router_free(DymokitRouter *router);

/* How a router's packets travel, and what it needs of its host. It does not change. */
typedef struct DymokitTraits {
    uint16_t port;          /* UDP, at both ends */
    bool multicast;         /* "all" is 224.0.0.109 or ff02::6d; otherwise broadcast, or ff02::1 */
    bool needs_position;    /* set it before each receive and timeout */
    bool needs_energy;      /* set it before each receive */
    bool needs_overhearing; /* report frames between other nodes */
} DymokitTraits;

/* Fills in the router's traits. */
DymokitStatus dymokit_router_traits(DymokitRouter *router, DymokitTraits *traits);

/* What else a router needs of its host, as bits. Since version 3. */
enum {
    DYMOKIT_NEED_LINK_QUALITY = 1,    /* dymokit_router_frame_heard and dymokit_router_frame_acknowledged */
    DYMOKIT_NEED_PASSAGES = 2,        /* dymokit_router_packet_arrived */
    DYMOKIT_NEED_VELOCITY = 4,        /* set it before each receive and timeout */
    DYMOKIT_NEED_KNOWN_ADDRESSES = 8, /* send to the MAC address that a neighbour's control packets came from */
    DYMOKIT_NEED_RECALLS = 16,        /* DYMOKIT_ACTION_RECALL may come */
    DYMOKIT_NEED_FRESH_STATE = 32     /* set the position, velocity and energy before every call that has a time */
};

/* The DYMOKIT_NEED_* of this router. They do not change. A host that meets none of them still routes, but the
 * extensions that asked do less. Since version 3. */
DymokitStatus dymokit_router_needs(DymokitRouter *router, uint32_t *needs);

/* An interface that the protocol runs on. `id` is the host's own number for it. */
typedef struct DymokitInterface {
    uint32_t id;
    DymokitAddress address;
    uint8_t prefix_length;
    const char *technology; /* such as "802.11p"; interfaces of one technology are bridged */
    double range;           /* in metres, or 0 if unknown */
} DymokitInterface;

/* Adds an interface, or replaces the one with its id. The lowest id gives the node its address. */
DymokitStatus dymokit_router_interface_up(DymokitRouter *router, DymokitTime now, const DymokitInterface *link);
/* Takes an interface away, and breaks the routes over it. An unknown id does nothing. */
DymokitStatus dymokit_router_interface_down(DymokitRouter *router, DymokitTime now, uint32_t id);

/* What the MAC of an interface tells the router. Since version 3. */
typedef struct DymokitMac {
    size_t size;               /* sizeof(DymokitMac) */
    const char *name;          /* what the user calls it, for warnings */
    const char *break_setting; /* what would make it report breaks, such as "useAck = true"; or NULL */
    DymokitTime wake_up_time;  /* how long a frame waits for a sleeping receiver; 0 unless it is duty-cycled */
    int32_t retries;           /* how often it sends an unacknowledged frame again, or -1 if unknown */
    bool reports_breaks;       /* the host calls dymokit_router_frame_failed for its frames */
    bool overhears;            /* the host can read frames between other nodes */
    double bit_rate;           /* of its data frames, in bits a second; 0 if that varies or is unknown */
    double sensitivity_dbm;    /* the weakest signal that its radio receives, or NaN */
    double least_snr_db;       /* the lowest signal-to-noise ratio at which its radio receives, or NaN */
} DymokitMac;

/* Call it once for an interface, before or after it comes up. Where the MAC reports no breaks, the router
 * probes its next hops. What cannot work on this MAC is a DYMOKIT_EVENT_WARNING. Without this call the MAC
 * is taken to tell everything. Since version 3. */
DymokitStatus dymokit_router_describe_mac(DymokitRouter *router, uint32_t id, const DymokitMac *mac);

/* The node's addresses beside those of its interfaces. It answers requests for them. */
DymokitStatus dymokit_router_set_other_addresses(DymokitRouter *router, const DymokitAddress *addresses, size_t count);

/* Starts the router, or restarts it. A running router goes on as it is. */
DymokitStatus dymokit_router_start(DymokitRouter *router, DymokitTime now);
/* A shutdown or a crash. Every held packet gets its DYMOKIT_ACTION_DROP. */
DymokitStatus dymokit_router_stop(DymokitRouter *router, DymokitTime now);
/* Call it when the deadline of the latest DYMOKIT_ACTION_NONE has come. */
DymokitStatus dymokit_router_timeout(DymokitRouter *router, DymokitTime now);

/* Says where the node is. Only needed with `needs_position`. */
DymokitStatus dymokit_router_set_position(DymokitRouter *router, DymokitPosition position);
/* Says how fast the node moves, in metres a second. Only needed with DYMOKIT_NEED_VELOCITY. Since version 3. */
DymokitStatus dymokit_router_set_velocity(DymokitRouter *router, DymokitPosition velocity);
/* The share of the energy storage that is left, from 0 to 1. */
DymokitStatus dymokit_router_set_energy(DymokitRouter *router, double share);
/* Whether to report DYMOKIT_EVENT_JUDGED. */
DymokitStatus dymokit_router_set_verbose(DymokitRouter *router, bool verbose);
/* Whether the host passes on other nodes' packets, as it does unless this says otherwise. If it does not, no
 * route will lead through this node. Since version 3. */
DymokitStatus dymokit_router_set_forwarding(DymokitRouter *router, bool forwarding);
/* Answers DYMOKIT_ACTION_LOCATE. */
DymokitStatus dymokit_router_locate(DymokitRouter *router, const DymokitAddress *address, DymokitPosition position);

/* A UDP payload came to the router's port with this IP time to live. Bad bytes are an event, not an error. */
DymokitStatus dymokit_router_receive(DymokitRouter *router, DymokitTime now, const DymokitHop *from, uint8_t ttl,
                                     const uint8_t *bytes, size_t length);

/* A frame of any kind has come from a neighbour, for this node or another. Report it before what it carries.
 * `signal_dbm` is its own power, and `noise_dbm` that of noise and interference; either may be NaN. Only needed with
 * DYMOKIT_NEED_LINK_QUALITY. Since version 3. */
DymokitStatus dymokit_router_frame_heard(DymokitRouter *router, DymokitTime now, const DymokitHop *from,
                                         double signal_dbm, double noise_dbm);

/* A neighbour has acknowledged a frame that the MAC sent `attempts` times. Only needed with
 * DYMOKIT_NEED_LINK_QUALITY. Since version 3. */
DymokitStatus dymokit_router_frame_acknowledged(DymokitRouter *router, DymokitTime now, const DymokitHop *to,
                                                uint32_t attempts);

/* An IP datagram in a frame that failed. Since version 3. */
typedef struct DymokitFailedDatagram {
    uint16_t udp_port; /* from the host: its destination port if it is UDP, and otherwise 0 */
    bool route_again;  /* from the router: bring this datagram to dymokit_router_route once more */
} DymokitFailedDatagram;

/* The MAC gave up on a frame to `hop`. `datagrams` are those that the host can see in it, perhaps none.
 * Since version 3. */
DymokitStatus dymokit_router_frame_failed(DymokitRouter *router, DymokitTime now, const DymokitHop *hop,
                                          DymokitFailedDatagram *datagrams, size_t count);

/* ARP or neighbour discovery got no answer from `hop`. Since version 3. */
DymokitStatus dymokit_router_address_unresolved(DymokitRouter *router, DymokitTime now, const DymokitHop *hop);

/* Either of those two, for a host that tells data from control itself. `data`: the MAC gave up on a data
 * packet. If *route_again is then set, bring that packet to dymokit_router_route once more. */
DymokitStatus dymokit_router_link_failed(DymokitRouter *router, DymokitTime now, const DymokitHop *hop, bool data,
                                         bool *route_again);

/* The type of an overheard frame: a control packet of this protocol, a data packet, or a MAC's acknowledgement. */
enum {
    DYMOKIT_FRAME_CONTROL = 0,
    DYMOKIT_FRAME_DATA = 1,
    DYMOKIT_FRAME_ACK = 2,
    /* It shows no datagram: an RTS, a Block Ack request, or a later fragment sent again. Since version 3. */
    DYMOKIT_FRAME_CALL = 3
};

/* A frame between two other nodes, named by their network addresses. An ACK has only `to`. */
typedef struct DymokitFrame {
    uint32_t type;
    uint32_t interface_id;
    DymokitAddress from, to;    /* since version 3, the `to` of DATA may be none, if the host does not know it */
    DymokitAddress destination; /* DATA */
    bool retry;                 /* DATA */
    const uint8_t *bytes;       /* CONTROL: the UDP payload */
    size_t length;
} DymokitFrame;

/* Reports a frame between two other nodes. Only needed with `needs_overhearing`. */
DymokitStatus dymokit_router_overhear(DymokitRouter *router, DymokitTime now, const DymokitFrame *frame);
/* The same with more about a data frame. `source` is its datagram's, or none. `number` is NULL unless the MAC has no
 * retry flag: it stays the same when the frame is sent again, and differs for the next frame. Since version 3. */
DymokitStatus dymokit_router_overhear_in_detail(DymokitRouter *router, DymokitTime now, const DymokitFrame *frame,
                                                const DymokitAddress *source, const uint64_t *number);

/* A data packet that has come in from a neighbour. Since version 3. */
typedef struct DymokitPassage {
    size_t size; /* sizeof(DymokitPassage) */
    DymokitAddress source, destination;
    DymokitHop previous; /* its neighbour is none if unknown */
    /* The same for all copies of the packet, and for no other recent one between these addresses: IPv4's
     * identification, protocol and fragment offset. 0 if there is none. */
    uint64_t identity;
    uint32_t packet_size, flow; /* as in DymokitPacket */
} DymokitPassage;

/* Call it before dymokit_router_route, but not for a packet that is routed again. If *duplicate is then set, discard
 * the packet. Only needed with DYMOKIT_NEED_PASSAGES. Since version 3. */
DymokitStatus dymokit_router_packet_arrived(DymokitRouter *router, DymokitTime now, const DymokitPassage *passage,
                                            bool *duplicate);

/* A data packet. It stays with the host. */
typedef struct DymokitPacket {
    /* The host's handle for it. With 0, DYMOKIT_VERDICT_HOLD only says that it would be held. */
    uint64_t id;
    DymokitAddress source; /* may be none if it starts here */
    DymokitAddress destination;
    bool arrived; /* on `interface_id`; otherwise it starts here */
    uint32_t interface_id;
    uint32_t size;
    uint32_t flow;      /* any number that is the same for all packets of a flow */
    int32_t host_route; /* the prefix length of the host's own best route to it, or -1 */
} DymokitPacket;

/* What the host is to do with a data packet. */
enum {
    DYMOKIT_VERDICT_FORWARD = 0,
    DYMOKIT_VERDICT_HOLD = 1, /* until one DYMOKIT_ACTION_RELEASE or DYMOKIT_ACTION_DROP */
    DYMOKIT_VERDICT_DROP = 2,
    DYMOKIT_VERDICT_PASS = 3 /* the host routes it: local, broadcast, multicast, or on a better route */
};

/* Why a data packet is dropped: a relay has no route; no RREP came; too many packets wait; the node has stopped. */
enum {
    DYMOKIT_DROP_NO_ROUTE = 0,
    DYMOKIT_DROP_DISCOVERY_FAILED = 1,
    DYMOKIT_DROP_BUFFER_FULL = 2,
    DYMOKIT_DROP_NODE_DOWN = 3,
    DYMOKIT_DROP_DUPLICATE = 4, /* for the host's own statistics; no verdict or action has it. Since version 3. */
    DYMOKIT_DROP_EXTENSION = 5  /* an extension has dropped it. Since version 3. */
};

/* `type` is a DYMOKIT_VERDICT_*, and `reason` a DYMOKIT_DROP_*. */
typedef struct DymokitVerdict {
    uint32_t type;
    uint32_t reason; /* DROP */
    DymokitHop hop;  /* FORWARD */
} DymokitVerdict;

/* Says what to do with a data packet. Ask about packets addressed to this node too: under AODV they keep the
 * route back alive. */
DymokitStatus dymokit_router_route(DymokitRouter *router, DymokitTime now, const DymokitPacket *packet,
                                   DymokitVerdict *verdict);

/* The type of an action, each with the fields of DymokitAction that it uses. */
enum {
    DYMOKIT_ACTION_NONE = 0,       /* time: the next deadline, or DYMOKIT_NEVER */
    DYMOKIT_ACTION_SEND = 1,       /* hop (no neighbour means all), ttl, detail: DYMOKIT_MESSAGE_*, buffer */
    DYMOKIT_ACTION_RELEASE = 2,    /* packet, hop */
    DYMOKIT_ACTION_DROP = 3,       /* packet, detail: DYMOKIT_DROP_* */
    DYMOKIT_ACTION_ROUTE_SET = 4,  /* address, prefix_length, realm, hop, metric */
    DYMOKIT_ACTION_ROUTE_GONE = 5, /* address, prefix_length, realm */
    DYMOKIT_ACTION_LOCATE = 6,     /* address: answer at once, if its position is known */
    DYMOKIT_ACTION_EVENT = 7,      /* detail: DYMOKIT_EVENT_*; buffer: a log line, not terminated */
    /* hop: if the MAC allows, take the data packets for it out of the queue, and route them again. Since version 3. */
    DYMOKIT_ACTION_RECALL = 8
};

/* The kind of a control packet, for statistics. OTHER is a RREP-ACK or an extension's own message. */
enum {
    DYMOKIT_MESSAGE_RREQ = 0,
    DYMOKIT_MESSAGE_RREP = 1,
    DYMOKIT_MESSAGE_RERR = 2,
    DYMOKIT_MESSAGE_HELLO = 3,
    DYMOKIT_MESSAGE_OTHER = 4
};

/* What a DYMOKIT_ACTION_EVENT tells of, each with the fields that it uses. */
enum {
    DYMOKIT_EVENT_DISCOVERY_STARTED = 0,   /* address */
    DYMOKIT_EVENT_DISCOVERY_SUCCEEDED = 1, /* address, time: how long it took */
    DYMOKIT_EVENT_DISCOVERY_FAILED = 2,    /* address */
    DYMOKIT_EVENT_LINK_BROKEN = 3,         /* hop */
    DYMOKIT_EVENT_BLACKLISTED = 4,         /* hop */
    DYMOKIT_EVENT_MALFORMED = 5,           /* hop */
    DYMOKIT_EVENT_JUDGED = 6,              /* why a route was taken or refused */
    DYMOKIT_EVENT_WARNING = 7              /* show it to the user */
};

/* Something that the host must do. Its `type` says which fields count. */
typedef struct DymokitAction {
    uint32_t type;
    uint32_t detail;
    DymokitTime time;
    uint64_t packet;
    DymokitHop hop;
    DymokitAddress address;
    uint8_t prefix_length;
    uint8_t realm; /* a node can have one route to an address in each realm */
    uint8_t ttl;
    uint32_t metric;
    size_t length; /* of what is in the buffer */
} DymokitAction;

/* Takes the next action. On DYMOKIT_ERROR_SPACE it stays, and action->length is the capacity that it needs. */
DymokitStatus dymokit_router_poll(DymokitRouter *router, DymokitAction *action, uint8_t *buffer, size_t capacity);

/* The route table at `now` as aligned text, under a line of headings. */
DymokitStatus dymokit_router_table(DymokitRouter *router, DymokitTime now, char *buffer, size_t capacity,
                                   size_t *length);

/* The statistic with this index, from 0, of those that the router's extensions record: the sum of its values, and their
 * count. After the last one, *name is NULL. Since version 3. */
DymokitStatus dymokit_router_statistic(DymokitRouter *router, size_t index, const char **name, double *sum,
                                       uint64_t *count);

/* ---- Control packets, for displays and probes ---- */

/* The DYMOKIT_MESSAGE_* of a UDP payload to `port`. OTHER if it cannot be read. */
DymokitStatus dymokit_message_type(uint16_t port, bool ipv6, const uint8_t *bytes, size_t length, uint32_t *type);
/* A name on the first line, then a line for each field. */
DymokitStatus dymokit_message_text(uint16_t port, bool ipv6, uint8_t ttl, const uint8_t *bytes, size_t length,
                                   char *buffer, size_t capacity, size_t *text_length);
/* That first line alone, which costs much less. Since version 2. */
DymokitStatus dymokit_message_name(uint16_t port, bool ipv6, uint8_t ttl, const uint8_t *bytes, size_t length,
                                   char *buffer, size_t capacity, size_t *text_length);

#ifdef __cplusplus
}
#endif

#endif
