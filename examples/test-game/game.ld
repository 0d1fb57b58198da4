/* The memory map. SHIFT is 0, or 0x1000 for the PAL disc, whose functions lie elsewhere as in real games. */
ENTRY(_start)

SECTIONS {
    .text 0x80003100 : {
        *(.init)
        /* Free regions, which nothing runs or reads: 80004000-80004100, 80004200-80006000 and 80008000-80010000. */
        . = 0x80010000 - 0x80003100 + SHIFT;
        *(.text.compute_damage) . = ALIGN(0x200);
        *(.text.can_swim)       . = ALIGN(0x200);
        *(.text.spawn_actor)    . = ALIGN(0x200);
        *(.text.give_item)      . = ALIGN(0x200);
        *(.text.chest_item)     . = ALIGN(0x200);
        *(.text.read_file)      . = ALIGN(0x200);
        *(.text.OSSetArenaLo)   . = ALIGN(0x200);
        *(.text.update_fighter) . = ALIGN(0x200);
        *(.text.load_room)      . = ALIGN(0x200);
        *(.text .text.*)
        . = ALIGN(32);
    } = 0

    .data 0x80020000 : {
        *(.rodata .rodata.* .data .data.*)
        . = ALIGN(32);
    }

    .bss 0x80100000 : {
        bss_start = .;
        *(.bss.game)     . = 0x100;
        *(.bss.pads)     . = 0x200;
        *(.bss.fighters) . = 0x300;
        *(.bss.actors)   . = 0x500;
        *(.bss.save)     . = 0x600;
        *(.bss .bss.*)
        . = ALIGN(4);
        bss_end = .;
        . = 0x100000;
        stack_top = .;
        __ArenaLo = .;
    }
    bss_words = (bss_end - bss_start) / 4;

    /DISCARD/ : { *(.comment .eh_frame .note.* .gnu.attributes) }
}

ASSERT(arena_lo_site == 0x80003200 && frame_hook_site == 0x80003300, "a site has moved")
ASSERT(load_room == 0x80011000 + SHIFT, "a function has outgrown its place")

/* The fields of `game`, for whoever reads memory by symbol. */
game_frame = game;
game_damage = game + 0x04;
game_swimming = game + 0x08;
game_register_faults = game + 0x0c;
game_arena_lo = game + 0x10;
game_actor_count = game + 0x14;
game_tide = game + 0x18;
game_bonus = game + 0x1c;
game_scratch = game + 0x20;
game_hero = game + 0x40;
