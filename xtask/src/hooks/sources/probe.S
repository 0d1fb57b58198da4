/* Fills every register, passes one site for each kind of displaced instruction, and notes all registers after each.
 * A record is 192 words: r0-r31, CR, CTR, XER, LR, MSR, the path taken, FPSCR (2), and four for each float register. */
    .machine "750cl"
#define FLOATS 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31

.macro address register, symbol
    lis \register, \symbol@ha
    addi \register, \register, \symbol@l
.endm

/* Begins a record. Its site follows, and then `note`. */
.macro site floats=1
    bl fill
    .if !\floats
    mfmsr 0
    rlwinm 0, 0, 0, 19, 17
    mtmsr 0
    li 0, 100
    .endif
.endm

.macro note path
    stmw 0, 256(1)
    mflr 3
    li 4, \path
    bl record
.endm

    .text
    .globl probe
probe:
    stwu 1, -512(1)
    mflr 0
    stw 0, 516(1)
    stmw 2, 8(1)
    address 3, probe_end
    lwz 4, 0(3)
    cmpwi 4, 0
    bne done
    address 4, records
    stw 4, 128(1)

    site
site_plain: addi 5, 5, 1
    note 1

    site floats=0
site_without_floats: nop
    note 2

    site
site_jump: b 1f
    li 5, -1
1:  note 3

    site
site_call: bl 1f
    b 2f
1:  mflr 6
    blr
2:  note 4

    site
site_taken: bso 1f
    li 5, -1
1:  note 5

    site
site_not_taken: blt 1f
    li 5, -1
1:  note 6

    site
1:  addi 5, 5, 1
site_loop: bdnz 1b
    note 7

    site
site_conditional_call: bcl 20, 31, 1f
1:  note 8

    site
    address 7, 1f
    mtctr 7
site_indirect_call: bctrl
    li 5, -1
1:  note 9

    site
    bl site_return
    b 1f
site_return: blr
1:  note 10

    address 3, probe_end
    lwz 4, 128(1)
    stw 4, 0(3)
done:
    lmw 2, 8(1)
    lwz 0, 516(1)
    mtlr 0
    addi 1, 1, 512
    blr

/* Each float register gets a double that no single can hold, and another second half. */
fill:
    address 3, values
    .irp n, FLOATS
    psq_l \n, 16 * \n + 8(3), 0, 0
    lfd \n, 16 * \n(3)
    .endr
    mtfsfi 7, 1
    li 3, 3
    mtctr 3
    lis 3, 0x1234
    ori 3, 3, 0x5678
    mtcr 3
    lis 3, 0xa000
    mtxer 3
    .irp n, FLOATS
    .if \n != 1
    li \n, 100 + \n
    .endif
    .endr
    blr

record:
    lwz 5, 128(1)
    mfcr 0
    stw 0, 128(5)
    mfctr 0
    stw 0, 132(5)
    mfxer 0
    stw 0, 136(5)
    stw 3, 140(5)
    mfmsr 0
    stw 0, 144(5)
    ori 0, 0, 0x2000
    mtmsr 0
    isync
    stw 4, 148(5)
    .irp n, FLOATS
    lwz 0, 256 + 4 * \n(1)
    stw 0, 4 * \n(5)
    stfd \n, 160 + 16 * \n(5)
    psq_st \n, 168 + 16 * \n(5), 0, 0
    .endr
    mffs 0
    stfd 0, 152(5)
    addi 5, 5, 768
    stw 5, 128(1)
    blr

    .section .rodata
    .balign 8
values:
    .irp n, FLOATS
    .double \n\().1
    .float 0, -\n\().5
    .endr

    .data
    .balign 8
    .globl probe_end, records
records: .space 10 * 768
probe_end: .long 0
