# The module that relocations.s imports from.
    .globl other_function, other_variable
    .text
    nop
other_function: blr

    .bss
    .space 8
other_variable: .space 4
