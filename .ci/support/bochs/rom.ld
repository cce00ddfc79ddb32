/* A BIOS image of 64 KB. It has no .data, since nothing would copy that to RAM. */
OUTPUT_FORMAT(binary)
SECTIONS {
    .bss 0x10000 (NOLOAD) : { *(.bss) }
    .text 0xf0000 : { *(.boot) *(.text*) *(.rodata*) }
    .reset 0xffff0 : { *(.reset) }
    /DISCARD/ : { *(*) }
}
