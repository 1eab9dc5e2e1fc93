/* The table of callbacks by which dymokit loads an extension from a shared library.
 * SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Authors use dymokit_extension.hpp, the crate dymokit-extension or the Python module, which are all built on this.
 * docs/extensions.md says what each hook and each request is for.
 *
 * The library exports `const DymokitExtension *dymokit_extension(void)`, and links nothing of dymokit's. What a call
 * points to is valid until the callback returns, and what a reply points to until the next request. Nothing may be
 * thrown out of a callback. Any thread may call `create`, and one thread at a time uses what that has made.
 * Later releases only add hooks, requests, and fields at the end of a struct. Any other change raises the version.
 */
#ifndef DYMOKIT_EXTENSION_H
#define DYMOKIT_EXTENSION_H

#include "dymokit.h"

#ifdef __cplusplus
extern "C" {
#endif

/* A table of another version is refused. */
enum { DYMOKIT_EXTENSION_VERSION = 1 };

/* Bytes, or a text without a terminator. `data` is NULL if there are none. */
typedef struct DymokitBytes {
    const uint8_t *data;
    size_t length;
} DymokitBytes;

/* A control message. An extension can read it, and change only its own two notes. */
typedef struct DymokitMessageView {
    uint32_t kind;            /* DYMOKIT_MESSAGE_*; OTHER is an acknowledgement */
    DymokitAddress origin;    /* the node that looks for a route, or that sends a Hello */
    DymokitAddress target;    /* the node that it looks for, or the first that a RERR names */
    uint32_t id;              /* with the origin, tells requests apart */
    uint32_t sequence_number; /* of the route that it advertises: to a RREP's target, or else to its origin */
    uint32_t metric;          /* that route's cost from the sender */
    uint32_t hop_count;       /* how far a RREQ has come */
    uint32_t hop_limit;       /* how much further it may go */
    bool own;                 /* SENDING: a RREQ that starts here */
    bool after_failure;       /* SENDING: such a RREQ, after an earlier one went unanswered */
    bool first;               /* a RREQ of which no other copy has come */
    DymokitBytes note;        /* travels with the message from end to end */
    DymokitBytes hop_note;    /* from the neighbour that sent this copy */
} DymokitMessageView;

/* A data packet. */
typedef struct DymokitPacketView {
    DymokitAddress source, destination;
    uint32_t size, flow; /* its bytes, and a number that its whole flow has */
    bool own;            /* FORWARD: it starts here */
    uint64_t identity;   /* ARRIVED: as for dymokit_router_arrived */
} DymokitPacketView;

/* A next hop, and the cost of the route through it. */
typedef struct DymokitPathView {
    DymokitHop hop;
    uint32_t metric;
} DymokitPathView;

/* The hooks, each with the fields of DymokitCall that it uses, and after -> its answer. `choice` is 0 unless it is set.
 * Those marked "no node" can make no request but WARN and FAIL. */
enum {
    /* clang-format off */
    /* BEGIN the hooks, written by `DYMOKIT_BLESS=1 cargo test` */
    DYMOKIT_HOOK_STARTED = 0,
    /* no node */
    DYMOKIT_HOOK_STOPPED = 1,
    /* token: number */
    DYMOKIT_HOOK_TIMEOUT = 2,
    /* message */
    DYMOKIT_HOOK_SENDING = 3,
    /* from: hop; message -> value */
    DYMOKIT_HOOK_COST = 4,
    /* from: hop; message -> choice: DYMOKIT_ANSWER_*, value: AFTER's seconds */
    DYMOKIT_HOOK_ADMIT = 5,
    /* from: hop; message */
    DYMOKIT_HOOK_RECEIVED = 6,
    /* from: hop; message -> choice: DYMOKIT_ANSWER_*, value: AFTER's seconds */
    DYMOKIT_HOOK_RELAY = 7,
    /* from: hop; bytes */
    DYMOKIT_HOOK_TOLD = 8,
    /* from: hop; destination: address; metric: number -> choice: 0 no, 1 if better, 2 always */
    DYMOKIT_HOOK_OFFERED = 9,
    /* no node; paths; path: hop, and its metric in number; ends_here: flag -> choice: 0 or 1 */
    DYMOKIT_HOOK_KEEP_BESIDE = 10,
    /* packet; paths -> choice: 0 usual, 1 discard, 2 via the path `value` */
    DYMOKIT_HOOK_FORWARD = 11,
    /* from: hop, if known; packet -> choice: 0 or 1 */
    DYMOKIT_HOOK_ARRIVED = 12,
    /* frame: a DYMOKIT_FRAME_* in number, hop, the receiver in address, packet, retry in flag */
    DYMOKIT_HOOK_OVERHEARD = 13,
    /* to: hop */
    DYMOKIT_HOOK_ACKNOWLEDGED = 14,
    /* to: hop -> choice: 0 break, 1 keep, 2 retry */
    DYMOKIT_HOOK_SUSPECT = 15,
    /* to: hop */
    DYMOKIT_HOOK_LINK_FAILED = 16,
    /* no node; search: number, known in message.metric, max_hops in message.hop_limit -> choice: the hop limit or 0, value: the wait */
    DYMOKIT_HOOK_ATTEMPT = 17,
    /* no node; mac: its name in bytes, reports_breaks in flag, retries or 2^32 - 1 in number -> the request WARN */
    DYMOKIT_HOOK_CHECK_MAC = 18,
    DYMOKIT_HOOK_FINISHED = 19,
    /* END */
    /* clang-format on */
};

/* What an overheard frame carries. */
enum { DYMOKIT_FRAME_CONTROL = 0, DYMOKIT_FRAME_DATA = 1, DYMOKIT_FRAME_ACK = 2 };

/* Whether and when a message is admitted or relayed. */
enum { DYMOKIT_ANSWER_YES = 0, DYMOKIT_ANSWER_AFTER = 1, DYMOKIT_ANSWER_NOT_THIS_COPY = 2, DYMOKIT_ANSWER_NEVER = 3 };

/* What an extension can ask of its node, each with the fields of DymokitRequest that it uses, and after -> its reply.
 * Several numbers fill `numbers` in order. PARAMETER, WANT and STATISTIC are for `create`, and the others for hooks. */
enum {
    DYMOKIT_ASK_FAIL = 0, /* bytes: why the run must stop */
    /* clang-format off */
    /* BEGIN the requests, written by `DYMOKIT_BLESS=1 cargo test` */
    /* name: bytes; default: numbers; least: numbers; most: numbers -> numbers[0] */
    DYMOKIT_ASK_PARAMETER = 2,
    /* what: bytes */
    DYMOKIT_ASK_WANT = 3,
    /* name: bytes */
    DYMOKIT_ASK_STATISTIC = 4,
    /* text: bytes */
    DYMOKIT_ASK_WARN = 1,
    /* -> numbers[0] */
    DYMOKIT_ASK_RANDOM = 5,
    /* -> numbers */
    DYMOKIT_ASK_POSITION = 6,
    /* target: address -> flag: it is known, numbers */
    DYMOKIT_ASK_POSITION_OF = 7,
    /* -> numbers */
    DYMOKIT_ASK_VELOCITY = 8,
    /* -> numbers[0] */
    DYMOKIT_ASK_ENERGY = 9,
    /* address -> flag */
    DYMOKIT_ASK_IS_OWN = 10,
    /* hop -> numbers: transmissions, the margin in dB or NaN, failures */
    DYMOKIT_ASK_LINK = 11,
    /* hop -> bytes */
    DYMOKIT_ASK_TECHNOLOGY = 12,
    /* -> the hops of paths */
    DYMOKIT_ASK_NEIGHBOURS = 13,
    /* destination: address -> paths */
    DYMOKIT_ASK_ROUTE = 14,
    /* seconds: numbers; token */
    DYMOKIT_ASK_SET_TIMER = 15,
    /* bytes */
    DYMOKIT_ASK_SET_NOTE = 16,
    /* bytes */
    DYMOKIT_ASK_SET_HOP_NOTE = 17,
    /* to: hop; bytes */
    DYMOKIT_ASK_TELL = 18,
    /* bytes */
    DYMOKIT_ASK_ANNOUNCE = 19,
    /* to: hop; destination: address -> flag */
    DYMOKIT_ASK_OFFER = 20,
    /* destination: address */
    DYMOKIT_ASK_REDISCOVER = 21,
    /* hop */
    DYMOKIT_ASK_BREAK_LINK = 22,
    /* name: bytes; value: numbers */
    DYMOKIT_ASK_RECORD = 23,
    /* -> numbers[0] */
    DYMOKIT_ASK_QUEUE_LENGTH = 26,
    /* -> numbers[0] */
    DYMOKIT_ASK_CHANNEL_BUSY = 27,
    /* hop -> flag: it is known, numbers[0] */
    DYMOKIT_ASK_SIGNAL = 28,
    /* hop -> flag: it is known, numbers[0] */
    DYMOKIT_ASK_BIT_RATE = 29,
    /* lead: numbers; metric: numbers */
    DYMOKIT_MISBEHAVE_FORGE_REPLY = 24,
    /* to: hop */
    DYMOKIT_MISBEHAVE_SEND_ASTRAY = 25,
    /* END */
    /* clang-format on */
};

/* A request, and then its reply. */
typedef struct DymokitRequest {
    uint32_t what; /* DYMOKIT_ASK_* or DYMOKIT_MISBEHAVE_* */
    DymokitHop hop;
    DymokitAddress address;
    DymokitBytes bytes;
    double numbers[3];
    uint64_t token;
    bool flag;
    const DymokitPathView *paths;
    size_t path_count;
} DymokitRequest;

/* One call of a hook, or of `create`. */
typedef struct DymokitCall {
    uint32_t hook;
    double now;         /* in seconds */
    DymokitAddress own; /* the node's address */
    DymokitHop hop;
    DymokitAddress address;
    DymokitMessageView message;
    DymokitPacketView packet;
    const DymokitPathView *paths;
    size_t path_count;
    DymokitBytes bytes;
    uint64_t number;
    bool flag;

    uint32_t choice;
    double value;

    /* Makes a request. If it returns false, `bytes` says why it was refused, and the run stops after this call. */
    bool (*ask)(void *host, DymokitRequest *request);
    void *host;
} DymokitCall;

/* The table. It must last as long as the library. */
typedef struct DymokitExtension {
    uint32_t version; /* DYMOKIT_EXTENSION_VERSION */
    const char *name; /* what users write after + */
    uint32_t hooks;   /* bit N: it has the hook with the number N */
    void *data;       /* for `create` */
    /* Makes the extension for one node. It is also called once, at loading, to learn of the parameters. */
    void *(*create)(void *data, DymokitCall *call);
    void (*hook)(void *extension, DymokitCall *call);
    /* Frees what `create` gave, unless that was NULL. */
    void (*destroy)(void *extension);
} DymokitExtension;

#ifdef __cplusplus
}
#endif

#endif
