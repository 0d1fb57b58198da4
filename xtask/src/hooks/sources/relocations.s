# Every relocation type that a REL can hold, aimed at the module itself, at another module and at the game.
    .text
    .globl _prolog, _unresolved
_prolog:
    .irp target, constant + 0x8000, variable, zeroed + 4, other_variable, game_variable
    lis 3, (\target)@ha
    lis 3, (\target)@h
    addi 3, 3, (\target)@l
    .endr
    bl _unresolved
    bl other_function
    b game_function + 8
    ba low
    li 3, low
    beqa low
    beq other_function
    # GNU ld sets the prediction bit of these by the branch's direction, and a game's loader leaves it alone.
    # So they are written with the bit that ld chooses.
    .reloc ., R_PPC_ADDR14_BRTAKEN, low
    .long 0x41820002
    .reloc ., R_PPC_ADDR14_BRNTAKEN, low
    .long 0x41a20002
    .reloc ., R_PPC_REL14_BRTAKEN, other_function
    .long 0x41820000
    .reloc ., R_PPC_REL14_BRNTAKEN, other_function
    .long 0x41a20000
    .reloc ., R_PPC_NONE, low
    nop
    # Further than one step of a relocation list reaches.
    .space 0x21000
    bl game_function
_unresolved:
    blr

    .section .rodata
constant: .long _prolog - ., other_function, game_variable

    .data
    .balign 32
variable: .long constant, zeroed, _unresolved

    .bss
zeroed: .space 16
