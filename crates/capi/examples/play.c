/* A game in which the player checks one location a frame. Its save file is one number: the items it has been given.
 *
 *     cargo build --release -p tombolo-capi
 *     cc crates/capi/examples/play.c -I crates/capi/include -L target/release -ltombolo_c -o play
 *     LD_LIBRARY_PATH=target/release ./play localhost:38281 Ada ada.save
 */
#include <inttypes.h>
#include <stdio.h>

#include "tombolo.h"

static uint64_t load(const char *path) {
    uint64_t items = 0;
    FILE *file = fopen(path, "r");
    if (file) {
        if (fscanf(file, "%" SCNu64, &items) != 1) items = 0;
        fclose(file);
    }
    return items;
}

static void save(const char *path, uint64_t items) {
    FILE *file = fopen(path, "w");
    if (file) {
        fprintf(file, "%" PRIu64 "\n", items);
        fclose(file);
    }
}

/* Names and messages are other people's text, and must not steer the terminal. */
static void show(const char *label, const char *text) {
    printf("%s: ", label);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++) {
        bool is_control = *c < 0x20 || *c == 0x7f || (*c == 0xc2 && c[1] < 0xa0);
        putchar(is_control ? '?' : *c);
        if (is_control && *c == 0xc2) c++;
    }
    putchar('\n');
}

int main(int argc, char **argv) {
    if (argc != 4) {
        fprintf(stderr, "usage: %s ADDRESS SLOT SAVE_FILE\n", argv[0]);
        return 2;
    }
    TomboloConfig config = TOMBOLO_CONFIG_INIT;
    config.address = argv[1];
    config.name = argv[2];
    config.items_given = load(argv[3]);
    TomboloClient *client = tombolo_start(&config);
    if (!client) {
        show("cannot start", tombolo_start_error());
        return 1;
    }

    /* Requests wait for the login by themselves. */
    const char *count_up = "{\"default\": 0, \"operations\": [{\"operation\": \"add\", \"value\": 1}]}";
    TomboloRequest runs = tombolo_edit(client, TOMBOLO_SCOPE_SLOT, "runs", count_up);
    tombolo_energy_deposit(client, "100000000000000000001");
    TomboloRequest energy = tombolo_energy_withdraw(client, "100000000000000000001");
    TomboloRequest finished = 0;

    int status = -1;
    while (status < 0) {
        /* A game has its own clock, and calls tombolo_poll alone. */
        for (const TomboloEvent *event = tombolo_wait(client, 16); event; event = tombolo_poll(client)) {
            switch (event->kind) {
            case TOMBOLO_ITEM:
                show("item", event->text);
                save(argv[3], event->index + 1);
                break;
            case TOMBOLO_MESSAGE:
            case TOMBOLO_DISCONNECTED:
                show("message", event->text);
                break;
            case TOMBOLO_REPLY:
                if (event->request == runs) show("runs", event->json);
                if (event->request == energy) show("joules", event->json);
                if (event->request == finished) status = 0;
                break;
            case TOMBOLO_STOPPED:
            case TOMBOLO_FAILED:
                show("error", event->text);
                status = 1;
                break;
            }
        }
        int64_t location;
        if (tombolo_missing(client, &location, 1) > 0) {
            show("check", tombolo_location_name(client, tombolo_slot(client), location));
            tombolo_check(client, &location, 1);
        } else if (tombolo_slot(client) && !finished) {
            tombolo_goal(client);
            finished = tombolo_confirm(client);
        }
    }
    tombolo_close(client);
    return status;
}
