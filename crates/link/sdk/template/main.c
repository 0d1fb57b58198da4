/* In this folder:
 *     tombolo-mod module build . -o my.mod
 *     tombolo-mod module link GAME.iso my.mod --symbols symbols.xml -o modded.iso
 * As it stands, this module suits Tombolo's test game. */
#include <tombolo/module.h>

TOMBOLO_MODULE("My module", "1.0", "Your name", "MIT");

/* Without this line, the module is linked into any game. */
TOMBOLO_GAME("GT0?");

/* A function of the game. symbols.xml says how to find it. */
int compute_damage(int attack, int defence);

static int double_damage(int attack, int defence) {
    return 2 * compute_damage(attack, defence);
}

TOMBOLO_MUST_REPLACE(compute_damage, double_damage);
