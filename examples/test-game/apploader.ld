/* The apploader as it lies on the disc: a header of 32 bytes, then what is loaded at 81200000. */
OUTPUT_FORMAT(binary)

SECTIONS {
    .header 0x81200000 - 32 : {
        /* A date, "2026/01/01". */
        LONG(0x32303236) LONG(0x2f30312f) LONG(0x30310000) LONG(0)
        LONG(_start) LONG(SIZEOF(.all)) LONG(0) LONG(0)
    }
    .all 0x81200000 : { *(.init .text .text.* .rodata .rodata.* .data .data.* .bss .bss.*) . = ALIGN(32); }
    /DISCARD/ : { *(*) }
}
