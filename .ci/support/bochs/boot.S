/* From the reset vector to 64-bit mode with AVX-512 on, and the way into and out of system.c.
   The program runs in ring 0, with the first gigabyte mapped to itself. Any fault stops Bochs. */

#define PAGE_MAP 0x1000
#define PAGE_POINTERS 0x2000
#define SYSTEM_STACK 0x90000

        .section .reset, "ax"
        .code16
        ljmp $0xf000, $0
        .balign 16

        .section .boot, "ax"
start:  movl $PAGE_POINTERS | 3, PAGE_MAP       /* present, writable */
        movl $0x83, PAGE_POINTERS               /* the same, and one page of 1 GB */
        mov $PAGE_MAP, %eax
        mov %eax, %cr3
        mov $0x40620, %eax                      /* PAE, OSFXSR, OSXMMEXCPT, OSXSAVE */
        mov %eax, %cr4
        mov $0xc0000080, %ecx                   /* EFER: long mode, syscall */
        mov $0x101, %eax
        xor %edx, %edx
        wrmsr
        lgdtl %cs:segments - start
        mov $0x80000033, %eax                   /* paging, protection, the FPU */
        mov %eax, %cr0
        ljmpl $8, $long_mode

        .balign 8
table:  .quad 0, 0x00209b0000000000, 0x0000930000000000
segments:
        .word segments - table - 1
        .long table

        .code64
long_mode:
        mov $SYSTEM_STACK, %esp
        fninit
        xor %ecx, %ecx                          /* XCR0: the x87, SSE, AVX and AVX-512 registers */
        mov $0xe7, %eax
        xsetbv
        mov $0xc0000082, %ecx                   /* LSTAR */
        mov $on_syscall, %eax
        wrmsr
        mov $0xc0000081, %ecx                   /* STAR: the code segment */
        xor %eax, %eax
        mov $8, %edx
        wrmsr
        call load_program                       /* returns the entry point and the stack */
        mov %rdx, %rsp
        xor %edx, %edx
        jmp *%rax

on_syscall:
        mov %rsp, SYSTEM_STACK
        mov $SYSTEM_STACK, %esp
        .irp register, rcx, r11, r9, r8, r10, rdx, rsi, rdi
        push %\register
        .endr
        mov %rax, %rdi
        mov %rsp, %rsi
        call system_call
        .irp register, rdi, rsi, rdx, r10, r8, r9
        pop %\register
        .endr
        popf
        pop %rcx
        mov SYSTEM_STACK, %rsp
        jmp *%rcx
