/* The worst hook: it notes its arguments, and then changes every register but the stack pointer. */
    .machine "750cl"
#define ALL 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31

    .text
    .globl wreck
wreck:
    lis 11, seen@ha
    lwzu 0, seen@l(11)
    addic 0, 0, 1
    stw 0, 0(11)
    stw 3, 4(11)
    stw 10, 8(11)
    stfd 1, 16(11)
    mflr 0
    stw 0, 4(1)
    .irp n, ALL
    psq_l \n, 24(11), 0, 0
    .endr
    mtfsfi 7, 2
    .irp n, ALL
    .if \n != 1
    li \n, 0x777
    .endif
    .endr
    mtctr 0
    mtcr 0
    mtxer 0
    blr

    .data
    .balign 8
    .globl seen
seen: .long 0, 0, 0, 0, 0, 0
    .float 77, 78
