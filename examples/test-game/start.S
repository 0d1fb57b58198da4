/* The entry point, and the two places whose instructions configuration files name. */
    .section .init, "ax"
    .globl _start, os_init, arena_lo_site, pass_hook_site, frame_hook_site

_start:
    lis 1, stack_top@ha
    addi 1, 1, stack_top@l
    li 0, 0
    stwu 0, -16(1)
    mfmsr 3
    ori 3, 3, 0x2000 /* floating point */
    mtmsr 3
    mfspr 3, 920
    oris 3, 3, 0xa000 /* paired singles, in HID2 */
    mtspr 920, 3
    lis 2, 0x8002 /* the bases of small data, which this game does not have */
    lis 13, 0x8010
    lis 3, bss_start - 4@ha
    addi 3, 3, bss_start - 4@l
    lis 4, bss_words@ha
    addi 4, 4, bss_words@l
    mtctr 4
1:  stwu 0, 4(3)
    bdnz 1b
    bl os_init
    b run_game

/* As in the SDK: the arena starts where the boot information says, or else at an address in the code. */
    .org 0xf0
os_init:
    lis 3, 0x8000
    lwz 3, 0x30(3)
    cmpwi 3, 0
    bne 1f
arena_lo_site:
    lis 3, __ArenaLo@ha
    addi 3, 3, __ArenaLo@l
1:  b OSSetArenaLo

#define VOLATILE_REGISTERS 0, 4, 5, 6, 7, 8, 9, 10, 11, 12
#define VOLATILE_FLOATS 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13

/* Fills every register that a called function may change, passes the site, and looks at them again. */
pass_hook_site:
    stwu 1, -32(1)
    mflr 0
    stw 0, 36(1)
    stw 31, 28(1)
    lis 31, floats@ha
    addi 31, 31, floats@l
    .irp n, VOLATILE_FLOATS
    lfs \n, 4 * \n(31)
    .endr
    li 3, 0x5a0
    mtctr 3
    mtlr 3
    mtcr 3
    lis 3, 0x2000 /* carry */
    mtxer 3
    .irp n, 3, VOLATILE_REGISTERS
    li \n, 100 + \n
    .endr
    b frame_hook_site

    .org 0x200
frame_hook_site:
    addi 3, 3, 1

    /* r3 gathers the differences. */
    xori 3, 3, 104
    .irp n, VOLATILE_REGISTERS
    xori \n, \n, 100 + \n
    or 3, 3, \n
    .endr
    .irp move, mfctr, mflr, mfcr
    \move 4
    xori 4, 4, 0x5a0
    or 3, 3, 4
    .endr
    mfxer 4
    xoris 4, 4, 0x2000
    or 3, 3, 4
    .irp n, VOLATILE_FLOATS
    stfs \n, 8(1)
    lwz 4, 8(1)
    lwz 5, 4 * \n(31)
    xor 4, 4, 5
    or 3, 3, 4
    .endr
    cntlzw 3, 3
    srwi 3, 3, 5
    lwz 31, 28(1)
    lwz 0, 36(1)
    mtlr 0
    addi 1, 1, 32
    blr

    .section .rodata
    .balign 4
floats:
    .irp n, VOLATILE_FLOATS
    .float \n\().5
    .endr

    .section .note.GNU-stack, ""
