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
 */
#ifndef DYMOKIT_H
#define DYMOKIT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* It goes up with each change to this header or dymokit_lab.h. */
enum { DYMOKIT_ABI_VERSION = 7 };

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

/* A MAC address as a number, or 0 for none. */
typedef uint64_t DymokitLinkAddress;
/* Any broadcast or multicast address. */
#define DYMOKIT_GROUP UINT64_MAX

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
 * some parameters at other values, so set only those that the user chose.
 * `extensions` has the folders or files of extensions from outside, separated by semicolons. This runs their code, and
 * they stay loaded. `extension_parameters` is like "rumourProbability=0.6 rumourHops=2". Both may be empty. */
DymokitStatus dymokit_config_new(const char *protocol, const char *extensions, const char *extension_parameters,
                                 DymokitConfig **config);
/* Frees a configuration. The routers made from it live on. */
void dymokit_config_free(DymokitConfig *config);
/* Sets a parameter of any type but text, in seconds, bytes or metres. */
DymokitStatus dymokit_config_set_number(DymokitConfig *config, const char *name, double value);
/* Sets a parameter of the type DYMOKIT_TYPE_TEXT. An unknown name or a bad value is DYMOKIT_ERROR_CONFIG. */
DymokitStatus dymokit_config_set_text(DymokitConfig *config, const char *name, const char *value);

/* ---- The router ----
 * One for each node and address family. Set its interfaces, start it, and tell it what happens. After
 * every call, poll until DYMOKIT_ACTION_NONE, and set your timer to that action's time. */

/* One node's routing protocol. */
typedef struct DymokitRouter DymokitRouter;

/* The router copies `config`. All of its randomness comes from `seed`. */
DymokitStatus dymokit_router_new(const DymokitConfig *config, uint64_t seed, DymokitRouter **router);
/* Frees a router. Packets that it still holds get no action, so stop it first. */
void dymokit_router_free(DymokitRouter *router);

/* What a router may need of its host, as bits. A host that meets none of them still routes, but the extensions that
 * asked do less. */
enum {
    /* clang-format off */
    /* BEGIN the needs, written by `DYMOKIT_BLESS=1 cargo test` */
    /* The node's position. */
    DYMOKIT_NEED_POSITION = 1,
    /* The node's velocity. */
    DYMOKIT_NEED_VELOCITY = 2,
    /* What is left of the node's battery. */
    DYMOKIT_NEED_ENERGY = 4,
    /* The signal of each frame, and the fate of each transmission. */
    DYMOKIT_NEED_LINK_QUALITY = 8,
    /* Every node sends Hellos. */
    DYMOKIT_NEED_HELLOS = 16,
    /* When a link in use fails, its data is held for a while, so that a neighbour can offer a route. */
    DYMOKIT_NEED_HOLD = 32,
    /* A relay that loses its route holds the data, and looks for the destination itself. */
    DYMOKIT_NEED_REPAIR = 64,
    /* Routes may change from one radio technology to another. */
    DYMOKIT_NEED_ONE_REALM = 128,
    /* Frames go to the MAC address that a neighbour's control packets came from, without ARP. */
    DYMOKIT_NEED_KNOWN_ADDRESSES = 256,
    /* The requests that break the protocol's rules. */
    DYMOKIT_NEED_MISBEHAVIOUR = 512,
    /* The frames between other nodes. */
    DYMOKIT_NEED_OVERHEARING = 1024,
    /* Each data packet that comes in from a neighbour. */
    DYMOKIT_NEED_ARRIVALS = 2048,
    /* A say in where each data packet goes. */
    DYMOKIT_NEED_FORWARDING = 4096,
    /* A link may cost more than one hop. */
    DYMOKIT_NEED_COSTS = 8192,
    /* An extension plans each discovery, and no hold-down follows one. */
    DYMOKIT_NEED_ATTEMPTS = 16384,
    /* The node's state is up to date in every hook, and not only when a message or a timer comes. */
    DYMOKIT_NEED_FRESH_STATE = 32768,
    /* How many frames wait for each MAC, and how busy each channel is. */
    DYMOKIT_NEED_LOAD = 65536,
    /* END */
    /* clang-format on */
};

enum { DYMOKIT_PROTOCOL_DYMO = 0, DYMOKIT_PROTOCOL_AODV = 1 };

/* What a router is. It does not change. */
typedef struct DymokitTraits {
    uint32_t protocol; /* DYMOKIT_PROTOCOL_* */
    uint16_t port;     /* UDP, at both ends */
    bool multicast;    /* "all" is 224.0.0.109 or ff02::6d; otherwise broadcast, or ff02::1 */
    uint32_t needs;    /* DYMOKIT_NEED_* */
} DymokitTraits;

/* Fills in the router's traits. */
DymokitStatus dymokit_router_traits(DymokitRouter *router, DymokitTraits *traits);

/* What the MAC of an interface tells the router. Where it reports no breaks, the router probes its next hops. */
typedef struct DymokitMac {
    const char *name;          /* what the user calls it, for warnings */
    const char *break_setting; /* what would make it report breaks, such as "useAck = true"; or NULL */
    DymokitTime wake_up_time;  /* how long a frame waits for a sleeping receiver; 0 unless it is duty-cycled */
    int32_t retries;           /* how often it sends an unacknowledged frame again, or -1 if unknown */
    bool reports_breaks;       /* the host reports DYMOKIT_FRAME_FAILED */
    bool overhears;            /* the host can report DYMOKIT_FRAME_OVERHEARD */
    double bit_rate;           /* of its data frames, in bits a second; 0 if that varies or is unknown */
    double sensitivity_dbm;    /* the weakest signal that its radio receives, or NaN */
    double least_snr_db;       /* the lowest signal-to-noise ratio at which its radio receives, or NaN */
} DymokitMac;

/* One of the node's interfaces. The router runs on those that are chosen, are up and have an address. */
typedef struct DymokitInterface {
    uint32_t id;      /* the host's own number for it. The lowest gives the node its address */
    const char *name; /* for warnings */
    bool chosen, up;
    const DymokitAddress *addresses; /* the first is the one to route on. The node answers requests for all */
    size_t address_count;
    /* The rest counts only if the router runs on it. */
    uint8_t prefix_length;
    const char *technology; /* such as "802.11p"; interfaces of one technology are bridged */
    double range;           /* in metres, or 0 if unknown */
    DymokitLinkAddress link_address;
    DymokitMac mac;
} DymokitInterface;

/* Tells of all the node's interfaces, at the start and after any change. The router works out what has changed. */
DymokitStatus dymokit_router_set_interfaces(DymokitRouter *router, DymokitTime now, const DymokitInterface *interfaces,
                                            size_t count);
/* Call it with the node's first data packet, and at the end. If the router has never had an interface that it could
 * route on, it says why, once, in DYMOKIT_EVENT_NO_INTERFACE or DYMOKIT_EVENT_NO_ADDRESS. */
DymokitStatus dymokit_router_check_interfaces(DymokitRouter *router);

/* How the node is now. The host may leave out what the router does not need. */
typedef struct DymokitNodeState {
    DymokitPosition position, velocity;
    double energy;   /* the share of the battery that is left, from 0 to 1 */
    bool forwarding; /* IP passes on other nodes' packets. If it does not, no route will lead through this node */
    bool verbose;    /* report DYMOKIT_EVENT_JUDGED */
} DymokitNodeState;

/* Call it before receive and timeout, and with DYMOKIT_NEED_FRESH_STATE before every call that has a time. */
DymokitStatus dymokit_router_set_state(DymokitRouter *router, const DymokitNodeState *state);

/* For DYMOKIT_NEED_LOAD, beside the state: how many frames wait for an interface's MAC, and for how long in all its
 * radio has sent or found the channel in use. */
DymokitStatus dymokit_router_set_load(DymokitRouter *router, DymokitTime now, uint32_t interface_id, uint32_t queued,
                                      DymokitTime busy_time);

/* Starts the router, or restarts it. A running router goes on as it is. */
DymokitStatus dymokit_router_start(DymokitRouter *router, DymokitTime now);
/* A shutdown or a crash. Every held packet gets its DYMOKIT_ACTION_DROP. */
DymokitStatus dymokit_router_stop(DymokitRouter *router, DymokitTime now);
/* The run has ended. Call it before you read the statistics. Only events follow. */
DymokitStatus dymokit_router_finish(DymokitRouter *router, DymokitTime now);
/* Call it when the deadline of the latest DYMOKIT_ACTION_NONE has come. */
DymokitStatus dymokit_router_timeout(DymokitRouter *router, DymokitTime now);

/* Answers DYMOKIT_ACTION_LOCATE. */
DymokitStatus dymokit_router_locate(DymokitRouter *router, const DymokitAddress *address, DymokitPosition position);

/* A UDP payload came to the router's port with this IP time to live. Bad bytes are an event, not an error. */
DymokitStatus dymokit_router_receive(DymokitRouter *router, DymokitTime now, const DymokitHop *from, uint8_t ttl,
                                     const uint8_t *bytes, size_t length);

/* A control packet from `hop` has come from this MAC address. The router passes over the frames of other nodes. */
DymokitStatus dymokit_router_identify(DymokitRouter *router, const DymokitHop *hop, DymokitLinkAddress link_address);
/* The MAC address of a neighbour, or 0. */
DymokitStatus dymokit_router_link_address(DymokitRouter *router, const DymokitHop *hop, DymokitLinkAddress *address);
/* Stores how many neighbours have a known MAC address, and writes as many of them as fit. */
DymokitStatus dymokit_router_neighbours(DymokitRouter *router, DymokitHop *hops, size_t capacity, size_t *count);
/* ARP or neighbour discovery got no answer from `hop`. */
DymokitStatus dymokit_router_address_unresolved(DymokitRouter *router, DymokitTime now, const DymokitHop *hop);

/* What routing and probes read of an IP datagram. */
typedef struct DymokitDatagram {
    DymokitAddress source, destination;     /* none if the bytes are no IP datagram */
    uint8_t protocol;                       /* 0 in a fragment of IPv4 */
    uint16_t source_port, destination_port; /* 0 unless it is UDP or TCP */
    uint32_t number;                        /* TCP's sequence number, or the first four bytes of a UDP payload */
    const uint8_t *payload;                 /* or NULL. A router reads only that of an overheard control packet */
    size_t payload_length;
    bool whole; /* false if the frame holds only its beginning */
} DymokitDatagram;

/* Reads bytes that begin with an IP header, or with the header of this transport `protocol` if that is not 0. The
 * datagram points into them. */
DymokitStatus dymokit_read_datagram(const uint8_t *bytes, size_t length, uint8_t protocol, DymokitDatagram *datagram);

/* What has happened to a frame. A MAC's acknowledgements are reported either by SENT and HEARD, or by UNANSWERED and
 * ACKNOWLEDGED. All four serve DYMOKIT_NEED_LINK_QUALITY, and tell when to give up under Block Ack. */
enum {
    DYMOKIT_FRAME_HEARD = 0,     /* for this node or another. Report it before what it carries */
    DYMOKIT_FRAME_OVERHEARD = 1, /* for DYMOKIT_NEED_OVERHEARING. The router picks out those between other nodes */
    DYMOKIT_FRAME_SENT = 2,
    DYMOKIT_FRAME_UNANSWERED = 3,
    DYMOKIT_FRAME_ACKNOWLEDGED = 4, /* with the signal of the answer */
    DYMOKIT_FRAME_FAILED = 5        /* the MAC has given up on it */
};

/* What a frame is to its MAC. A CALL is an RTS, or the request for a Block Ack. */
enum { DYMOKIT_MAC_DATA = 0, DYMOKIT_MAC_ACK = 1, DYMOKIT_MAC_CALL = 2, DYMOKIT_MAC_OTHER = 3 };

/* A frame, in terms that fit every MAC. */
typedef struct DymokitFrame {
    uint32_t type; /* DYMOKIT_MAC_* */
    uint32_t interface_id;
    DymokitLinkAddress from, to;
    bool retry, later_fragment;
    bool of_block_ack;  /* it is sent under Block Ack, where the MAC never gives up by itself */
    uint64_t number;    /* on a MAC without a retry flag: the same when the frame is sent again; otherwise 0 */
    uint32_t aggregate; /* the same for all frames of one transmission, if that has several; otherwise 0 */
    bool has_signal;
    double signal_dbm, noise_dbm;     /* its own power, and that of noise and interference */
    const DymokitDatagram *datagrams; /* those that begin in it */
    size_t datagram_count;
} DymokitFrame;

/* What the host is to do about a frame. */
enum {
    DYMOKIT_REACTION_NOTHING = 0,
    DYMOKIT_REACTION_GIVE_UP = 1,    /* take the frames for its receiver out of the MAC, and report them as FAILED */
    DYMOKIT_REACTION_ROUTE_AGAIN = 2 /* bring its datagrams, but for control packets, to dymokit_router_route again */
};

/* Reports a DYMOKIT_FRAME_*, and stores a DYMOKIT_REACTION_*. */
DymokitStatus dymokit_router_frame(DymokitRouter *router, DymokitTime now, uint32_t event, const DymokitFrame *frame,
                                   uint32_t *reaction);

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

/* For DYMOKIT_NEED_ARRIVALS: a data packet has come in from this MAC address. Call it before dymokit_router_route, but
 * not for a packet that is routed again. If *duplicate is then set, drop the packet as DYMOKIT_DROP_DUPLICATE.
 * `identity` is the same for all copies of the packet, and for no other recent one between its addresses; or 0. */
DymokitStatus dymokit_router_arrived(DymokitRouter *router, DymokitTime now, const DymokitPacket *packet,
                                     DymokitLinkAddress from, uint64_t identity, bool *duplicate);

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
    DYMOKIT_DROP_DUPLICATE = 4,
    DYMOKIT_DROP_EXTENSION = 5 /* an extension has dropped it. */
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
    DYMOKIT_ACTION_SEND = 1,       /* hop (no neighbour means all), address: ours, ttl, detail: a MESSAGE, buffer */
    DYMOKIT_ACTION_RELEASE = 2,    /* packet, hop */
    DYMOKIT_ACTION_DROP = 3,       /* packet, detail: DYMOKIT_DROP_* */
    DYMOKIT_ACTION_ROUTE_SET = 4,  /* address, prefix_length, realm, hop, metric */
    DYMOKIT_ACTION_ROUTE_GONE = 5, /* address, prefix_length, realm */
    DYMOKIT_ACTION_LOCATE = 6,     /* address: answer at once, if its position is known */
    DYMOKIT_ACTION_EVENT = 7,      /* detail: DYMOKIT_EVENT_*; buffer: a log line, not terminated */
    /* hop: if the MAC allows, take the data packets for it out of the queue, and route them again. */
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
    DYMOKIT_EVENT_WARNING = 7,             /* show it to the user */
    DYMOKIT_EVENT_NO_INTERFACE = 8,        /* the same, with how to choose interfaces in this simulator */
    DYMOKIT_EVENT_NO_ADDRESS = 9           /* the same, with how to assign addresses */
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

/* The route table at `now` as aligned text, under a line of headings. Looking at it changes nothing. */
DymokitStatus dymokit_router_table(DymokitRouter *router, DymokitTime now, char *buffer, size_t capacity,
                                   size_t *length);

/* The statistic with this index, from 0, of those that the router's extensions record: the sum of its values, and their
 * count. After the last one, *name is NULL. */
DymokitStatus dymokit_router_statistic(DymokitRouter *router, size_t index, const char **name, double *sum,
                                       uint64_t *count);

/* ---- Control packets, for displays and probes ---- */

/* The DYMOKIT_MESSAGE_* of a UDP payload to `port`. OTHER if it cannot be read. */
DymokitStatus dymokit_message_type(uint16_t port, bool ipv6, const uint8_t *bytes, size_t length, uint32_t *type);
/* Its name. With `fields`, which costs much more, a line for each field follows. */
DymokitStatus dymokit_message_text(uint16_t port, bool ipv6, uint8_t ttl, bool fields, const uint8_t *bytes,
                                   size_t length, char *buffer, size_t capacity, size_t *text_length);

#ifdef __cplusplus
}
#endif

#endif
