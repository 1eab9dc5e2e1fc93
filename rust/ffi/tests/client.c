/* A plain C host: three routers in a row, joined by lossless links. It exits with 0 if all holds.
 * SPDX-License-Identifier: MIT OR Apache-2.0 */
#include "dymokit.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NODES = 3 };

static DymokitRouter *routers[NODES];
static DymokitTime deadlines[NODES], now;
static int sent[DYMOKIT_MESSAGE_OTHER + 1], malformed;
static DymokitAction released;

#define EXPECT(condition) expect(condition, #condition, __LINE__)
#define OK(call) EXPECT((call) == DYMOKIT_OK)

static const char *last_error(void)
{
    static char text[200];
    dymokit_last_error(text, sizeof text);
    return text;
}

static void expect(bool holds, const char *what, int line)
{
    if (!holds) {
        fprintf(stderr, "line %d: %s (%s)\n", line, what, last_error());
        exit(1);
    }
}

static DymokitAddress address_of(int node)
{
    DymokitAddress address = {4, {10, 0, 0, (uint8_t)(node + 1)}};
    return address;
}

static void expect_name_to_head_text(const uint8_t *bytes, size_t length, uint16_t port, uint8_t ttl)
{
    char name[100], text[1000];
    size_t name_length, text_length;
    OK(dymokit_message_name(port, false, ttl, bytes, length, name, sizeof name, &name_length));
    OK(dymokit_message_text(port, false, ttl, bytes, length, text, sizeof text, &text_length));
    EXPECT(name_length > 0 && name_length == strcspn(text, "\n") && !strncmp(name, text, name_length));
}

static void drain(int node)
{
    for (;;) {
        uint8_t bytes[1500];
        DymokitAction action;
        DymokitStatus status = dymokit_router_poll(routers[node], &action, NULL, 0);
        if (status == DYMOKIT_ERROR_SPACE)
            status = dymokit_router_poll(routers[node], &action, bytes, action.length);
        OK(status);
        if (action.type == DYMOKIT_ACTION_NONE) {
            deadlines[node] = action.time;
            return;
        }
        if (action.type == DYMOKIT_ACTION_RELEASE)
            released = action;
        malformed += action.type == DYMOKIT_ACTION_EVENT && action.detail == DYMOKIT_EVENT_MALFORMED;
        if (action.type != DYMOKIT_ACTION_SEND)
            continue;
        sent[action.detail]++;
        /* To the other protocol's port it is malformed. */
        expect_name_to_head_text(bytes, action.length, 269, action.ttl);
        expect_name_to_head_text(bytes, action.length, 654, action.ttl);
        for (int other = 0; other < NODES; other++) {
            DymokitHop from = {1, address_of(node)};
            if (abs(other - node) == 1 &&
                (!action.hop.neighbour.length || action.hop.neighbour.bytes[3] == other + 1)) {
                OK(dymokit_router_receive(routers[other], now, &from, action.ttl, bytes, action.length));
                drain(other);
            }
        }
    }
}

static void route_across(const char *protocol)
{
    DymokitConfig *config;
    OK(dymokit_config_new(protocol, "", "", &config));
    OK(dymokit_config_set_number(config, "ttlStart", 35));
    memset(sent, 0, sizeof sent);
    released.packet = now = malformed = 0;
    for (int node = 0; node < NODES; node++) {
        DymokitAddress own = address_of(node);
        DymokitMac mac = {.name = "a MAC", .reports_breaks = true};
        DymokitInterface radio = {1, "wlan0", true, true, &own, 1, 24, "802.11a", 250, own.bytes[3], mac};
        OK(dymokit_router_new(config, node, &routers[node]));
        OK(dymokit_router_set_interfaces(routers[node], now, &radio, 1));
        OK(dymokit_router_start(routers[node], now));
        drain(node);
        EXPECT(deadlines[node] == DYMOKIT_NEVER);
    }
    dymokit_config_free(config);

    DymokitPacket packet = {.id = 7, .destination = address_of(2), .host_route = -1};
    DymokitVerdict verdict;
    OK(dymokit_router_route(routers[0], now, &packet, &verdict));
    EXPECT(verdict.type == DYMOKIT_VERDICT_HOLD);
    drain(0);
    for (; now < 100000000; now += 100000)
        for (int node = 0; node < NODES; node++)
            if (deadlines[node] <= now) {
                OK(dymokit_router_timeout(routers[node], now));
                drain(node);
            }
    EXPECT(released.packet == 7 && released.hop.neighbour.bytes[3] == 2);
    EXPECT(sent[DYMOKIT_MESSAGE_RREQ] == 2 && sent[DYMOKIT_MESSAGE_RREP] == 2);
    OK(dymokit_router_route(routers[0], now, &packet, &verdict));
    EXPECT(verdict.type == DYMOKIT_VERDICT_FORWARD);

    char table[400];
    size_t length;
    OK(dymokit_router_table(routers[0], now, table, sizeof table, &length));
    EXPECT(length == strlen(table) && strstr(table, "10.0.0.3/32  10.0.0.2  2"));
    OK(dymokit_router_receive(routers[0], now, &verdict.hop, 1, (const uint8_t *)"\xff\xff", 2));
    drain(0);
    EXPECT(malformed == 1);
    for (int node = 0; node < NODES; node++)
        dymokit_router_free(routers[node]);
}

static void make_mistakes(void)
{
    DymokitConfig *config;
    EXPECT(dymokit_check_version(DYMOKIT_ABI_VERSION + 1) == DYMOKIT_ERROR_VERSION);
    EXPECT(dymokit_config_new("dymo+suport", "", "", &config) == DYMOKIT_ERROR_CONFIG && !config);
    EXPECT(strstr(last_error(), "did you mean `support`?"));
    EXPECT(dymokit_config_new(NULL, "", "", &config) == DYMOKIT_ERROR_ARGUMENT);
    EXPECT(dymokit_router_start(NULL, 0) == DYMOKIT_ERROR_ARGUMENT);
    OK(dymokit_config_new("dymo", "", "", &config));
    EXPECT(dymokit_config_set_number(config, "maxJitter", -1) == DYMOKIT_ERROR_CONFIG);
    dymokit_config_free(config);
    dymokit_router_free(NULL);
}

int main(void)
{
    OK(dymokit_check_version(DYMOKIT_ABI_VERSION));
    route_across("dymo");
    route_across("aodv");
    make_mistakes();
    return 0;
}
