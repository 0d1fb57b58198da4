/* The game's half of the bridge: it takes items from a mailbox. map.yaml describes the same memory to the other half. */
#include "game.h"

enum { MARK = 0x4d554c54 }; /* "MULT" */

/* In memory that the game does not use. */
typedef struct {
    u32 mark;   /* tells the bridge that this mod is running */
    u32 number; /* which of the slot's items is waiting, from 1 */
    u32 item;
} Mailbox;

#define MAILBOX ((volatile Mailbox *)game.scratch)
/* In the save, so that it always agrees with the inventory. */
#define RECEIVED (save.spare[0])

/* Runs between frames, so the game cannot save between giving an item and counting it. */
void take_mail(void) {
    MAILBOX->mark = MARK;
    if (MAILBOX->number != RECEIVED + 1) return;
    give_item(MAILBOX->item);
    RECEIVED++;
    MAILBOX->number = 0;
}
