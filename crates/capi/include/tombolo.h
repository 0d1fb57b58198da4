/* Tombolo's client for game mods. docs/client-library.md explains it, and examples/play.c shows it.
 *
 * - Strings are UTF-8 and end with a zero. The library copies what it is given.
 * - A string that a function returns is valid until the next call with the same client. An event and its strings are
 *   valid until the next tombolo_poll or tombolo_wait. The caller frees nothing but the client.
 * - One thread at a time may use a client. The network runs on a thread of the library's, which never calls back.
 * - Only tombolo_wait and tombolo_close block. A null client is ignored, and a null string counts as none.
 */
#ifndef TOMBOLO_H
#define TOMBOLO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct TomboloClient TomboloClient;

/* Start from TOMBOLO_CONFIG_INIT. All but the address and the name may stay as they are. */
typedef struct TomboloConfig {
    size_t size;              /* sizeof(TomboloConfig), so that later releases can add members */
    const char *address;      /* host:port, or with ws://, wss:// or archipelago:// */
    const char *name;         /* the slot's; may be null if the address is a link that has it */
    const char *password;
    const char *game;         /* null: whatever the slot plays */
    const char *seed_name;    /* the save file's multiworld; the client logs in to no other */
    const char *const *tags;  /* a list that ends with null */
    const char *version;      /* the Archipelago version to announce, such as "0.6.7" */
    const char *cache_folder; /* null: the user's cache folder; "": no cache */
    uint64_t items_given;     /* how many items the save file already has */
    uint32_t items_handling;  /* 1: from other worlds, 2: from its own, 4: starting inventory */
} TomboloConfig;

#define TOMBOLO_CONFIG_INIT {sizeof(TomboloConfig), NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, 0, 7}

/* Later releases may add kinds. Each lists the members of TomboloEvent that it sets; the rest are 0 or "". */
enum {
    TOMBOLO_CONNECTED = 1,    /* logged in, for the first time or again */
    TOMBOLO_DISCONNECTED = 2, /* text: why. The client tries again by itself */
    TOMBOLO_STOPPED = 3,      /* text: why. The client waits for tombolo_reconnect */
    TOMBOLO_ITEM = 4,         /* index, item, flags, text: its name, slot: its finder, location. Save index + 1 */
    TOMBOLO_CHECKED = 5,      /* location: checked, but not by this client */
    TOMBOLO_MESSAGE = 6,      /* text; json: its kind and typed parts */
    TOMBOLO_HINTS = 7,        /* the hints in tombolo_room have changed */
    TOMBOLO_ROOM = 8,         /* something else in tombolo_room has changed */
    TOMBOLO_STORED = 9,       /* text: a watched key; json: its value; slot: who changed it */
    TOMBOLO_DEATH = 10,       /* text: the cause, or else who died; json: source, cause and time */
    TOMBOLO_BOUNCED = 11,     /* json: the packet */
    TOMBOLO_WARNING = 12,     /* text */
    TOMBOLO_REPLY = 13,       /* request; json: its result */
    TOMBOLO_FAILED = 14,      /* request; text: why it was not carried out */
    TOMBOLO_INTERRUPTED = 15  /* request; text. The connection broke: it may or may not have been carried out */
};

/* Numbers the requests of one client, from 1. Each ends in one REPLY, FAILED or INTERRUPTED event. */
typedef uint64_t TomboloRequest;

typedef struct TomboloEvent {
    uint32_t kind;
    uint32_t slot;
    TomboloRequest request;
    uint64_t index;
    int64_t item;
    int64_t location;
    uint32_t flags; /* 1: progression, 2: useful, 4: trap */
    const char *text;
    const char *json;
} TomboloEvent;

/* Starts connecting and returns at once. On null, tombolo_start_error says why, on the same thread. */
TomboloClient *tombolo_start(const TomboloConfig *config);
const char *tombolo_start_error(void);
/* Sends what is left, for up to a second, ends the library's thread and frees the client. */
void tombolo_close(TomboloClient *client);
/* Follows the room to another address, or tries another password. False if that is no address. */
bool tombolo_reconnect(TomboloClient *client, const char *address, const char *password);
bool tombolo_is_connected(TomboloClient *client);

/* The next event, or null. Call it every frame until it gives null. */
const TomboloEvent *tombolo_poll(TomboloClient *client);
const TomboloEvent *tombolo_wait(TomboloClient *client, uint32_t milliseconds);

/* These are kept while there is no connection, and repeating them costs nothing. */
void tombolo_check(TomboloClient *client, const int64_t *locations, size_t count);
void tombolo_goal(TomboloClient *client);
void tombolo_set_status(TomboloClient *client, uint32_t status); /* 10: ready, 20: playing */
void tombolo_set_tag(TomboloClient *client, const char *tag, bool present); /* "DeathLink" joins DeathLink */

/* These give 0, false or null before the first login. */
uint32_t tombolo_slot(TomboloClient *client);
const char *tombolo_seed_name(TomboloClient *client);
const char *tombolo_slot_data(TomboloClient *client); /* JSON */
const char *tombolo_room(TomboloClient *client);      /* JSON: players, hints, hint points, permissions */
const char *tombolo_player_name(TomboloClient *client, uint32_t slot);
const char *tombolo_item_name(TomboloClient *client, uint32_t receiver, int64_t item);
const char *tombolo_location_name(TomboloClient *client, uint32_t finder, int64_t location);
bool tombolo_item_id(TomboloClient *client, const char *name, int64_t *item);
bool tombolo_location_id(TomboloClient *client, const char *name, int64_t *location);
bool tombolo_is_checked(TomboloClient *client, int64_t location);
/* Writes up to `capacity` of the unchecked locations, and returns how many there are. */
size_t tombolo_missing(TomboloClient *client, int64_t *locations, size_t capacity);

/* Answered once the server has handled all that came before. */
TomboloRequest tombolo_confirm(TomboloClient *client);
TomboloRequest tombolo_say(TomboloClient *client, const char *text);
/* as_hint is 0: tell nobody, 1: make hints, 2: announce only new ones. The result is a list of items. */
TomboloRequest tombolo_scout(TomboloClient *client, const int64_t *locations, size_t count, uint32_t as_hint);
/* status is 0: unspecified, 10: no priority, 20: avoid, 30: priority. */
TomboloRequest tombolo_create_hint(TomboloClient *client, uint32_t finder, int64_t location, uint32_t status);
TomboloRequest tombolo_update_hint(TomboloClient *client, uint32_t finder, int64_t location, uint32_t status);
/* {"games": [...], "slots": [...], "tags": [...], "data": ...} */
TomboloRequest tombolo_bounce(TomboloClient *client, const char *json);
TomboloRequest tombolo_send_death(TomboloClient *client, const char *cause);

enum { TOMBOLO_SCOPE_ROOM = 0, TOMBOLO_SCOPE_GAME = 1, TOMBOLO_SCOPE_TEAM = 2, TOMBOLO_SCOPE_SLOT = 3 };

TomboloRequest tombolo_get(TomboloClient *client, uint32_t scope, const char *key);
/* {"default": 0, "operations": [{"operation": "add", "value": 1}]}. The result is {"value": ..., "before": ...}. */
TomboloRequest tombolo_edit(TomboloClient *client, uint32_t scope, const char *key, const char *json);
/* Answered once the key is watched. TOMBOLO_STORED then reports it now, at each change and at each login. */
TomboloRequest tombolo_watch(TomboloClient *client, uint32_t scope, const char *key);

/* Joules are decimal digits, as many as it takes. The results are the pool's level, and the joules granted. */
TomboloRequest tombolo_energy_deposit(TomboloClient *client, const char *joules);
TomboloRequest tombolo_energy_withdraw(TomboloClient *client, const char *joules);

/* `traits` is a list that ends with null. A gift is JSON in version 3 of the Gifting API: {"item_name": "Tea",
 * "amount": 1, "traits": [{"trait": "Heal"}]}. The result of taking is a list of them. */
TomboloRequest tombolo_gifts_open(TomboloClient *client, bool accepts_any, const char *const *traits);
TomboloRequest tombolo_gifts_close(TomboloClient *client);
TomboloRequest tombolo_gifts_send(TomboloClient *client, uint32_t receiver, const char *gift);
TomboloRequest tombolo_gifts_refund(TomboloClient *client, const char *gift);
TomboloRequest tombolo_gifts_take(TomboloClient *client);

/* The result of taking is {"slot": ..., "data": "..."}, or null if no other slot has an offer. */
TomboloRequest tombolo_trade_offer(TomboloClient *client, const char *pool, const char *data);
TomboloRequest tombolo_trade_take(TomboloClient *client, const char *pool);

#ifdef __cplusplus
}
#endif

#endif
