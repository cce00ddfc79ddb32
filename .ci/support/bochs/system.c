/* As much of Linux as glibc's loader and Rust's test harness need. A real kernel would take Bochs
   longer to boot than the tests take to run.

   The disk is a tar file: `arguments`, each ended by a zero byte, then the loader, the program and
   its libraries. They are opened by their base names. Output goes to Bochs's port 0xe9. */

#include <asm/prctl.h>
#include <elf.h>
#include <errno.h>
#include <sys/io.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <time.h>

enum { MB = 1 << 20, PAGE = 4096, SECTOR = 512 };
enum { DISK = 1 * MB, STACK_TOP = 96 * MB, MAPPINGS = 96 * MB, HEAP = 384 * MB, END = 1024 * MB };
enum { FIRST_FILE = 3, ARGUMENTS = FIRST_FILE, LOADER, MAX_FILES = 32 };

static struct file { const char *name, *bytes; long size, position; } files[MAX_FILES];
static long file_count, mapped_end, heap_end;

static void copy(void *to, const void *from, long size) {
    __asm__ volatile("rep movsb" : "+D"(to), "+S"(from), "+c"(size) : : "memory");
}

static void clear(void *to, long size) {
    __asm__ volatile("rep stosb" : "+D"(to), "+c"(size) : "a"(0) : "memory");
}

static long print(const char *bytes, long size) {
    for (long i = 0; i < size; i++) outb(bytes[i], 0xe9);
    return size;
}

static void read_sector(char *to) {
    long sector = ((long)to - DISK) / SECTOR;
    const unsigned char ata_read[] = {1, sector, sector >> 8, sector >> 16, 0xe0, 0x20};
    for (int i = 0; i < 6; i++) outb(ata_read[i], 0x1f2 + i);
    while ((inb(0x1f7) & 0x88) != 0x08) {} /* busy, or no data yet */
    for (int i = 0; i < SECTOR / 2; i++) ((short *)to)[i] = inw(0x1f0);
}

static void read_disk(void) {
    char *next = (char *)DISK;
    for (file_count = FIRST_FILE; read_sector(next), *next; file_count++) {
        struct file *file = &files[file_count];
        *file = (struct file){.name = next, .bytes = next + SECTOR};
        for (int i = 124; i < 135; i++) file->size = 8 * file->size + next[i] - '0';
        for (next += SECTOR; next < file->bytes + file->size; next += SECTOR) read_sector(next);
    }
}

static long open_file(const char *path) {
    const char *name = path;
    for (; *path; path++)
        if (*path == '/') name = path + 1;
    for (long fd = FIRST_FILE; fd < file_count; fd++)
        for (int i = 0; name[i] == files[fd].name[i]; i++)
            if (!name[i]) return files[fd].position = 0, fd;
    return -ENOENT;
}

static long read_file(long fd, void *to, long size, long offset) {
    long left = offset < files[fd].size ? files[fd].size - offset : 0;
    if (size > left) size = left;
    copy(to, files[fd].bytes + offset, size);
    return size;
}

static long describe_file(long fd, struct stat *status) {
    if (fd < FIRST_FILE) return -ENOENT;
    clear(status, sizeof *status);
    status->st_ino = fd, status->st_mode = S_IFREG | 0555, status->st_size = files[fd].size;
    return 0;
}

/* Nothing is ever unmapped, so only a fixed mapping can meet used memory. */
static long map(long address, long size, long flags, long fd, long offset) {
    size = (size + PAGE - 1) & -PAGE;
    if (flags & MAP_FIXED) {
        clear((void *)address, size);
    } else {
        if (size > HEAP - mapped_end) return -ENOMEM;
        address = mapped_end, mapped_end += size;
    }
    if (!(flags & MAP_ANONYMOUS)) read_file(fd, (void *)address, size, offset);
    return address;
}

static long move_heap_end(long end) {
    if (end < HEAP || end > END) return heap_end;
    if (end < heap_end) clear((void *)end, heap_end - end);
    return heap_end = end;
}

static void power_off(long status) {
    char line[] = "\nexit status 000\n";
    for (int i = 15; i > 12; i--, status /= 10) line[i] += status % 10;
    print(line, sizeof line - 1);
    outsb(0x8900, "Shutdown", 8);
}

long system_call(long number, const long *arg) {
    long done = 0;
    switch (number) {
    case SYS_write: return print((char *)arg[1], arg[2]);
    case SYS_writev:
        for (struct iovec *part = (void *)arg[1]; part < (struct iovec *)arg[1] + arg[2]; part++)
            done += print(part->iov_base, part->iov_len);
        return done;
    case SYS_openat: return open_file((char *)arg[1]);
    case SYS_read:
        done = read_file(arg[0], (void *)arg[1], arg[2], files[arg[0]].position);
        files[arg[0]].position += done;
        return done;
    case SYS_pread64: return read_file(arg[0], (void *)arg[1], arg[2], arg[3]);
    case SYS_fstat: return describe_file(arg[0], (void *)arg[1]);
    case SYS_newfstatat: return describe_file((int)arg[0], (void *)arg[2]);
    case SYS_mmap: return map(arg[0], arg[1], arg[3], arg[4], arg[5]);
    case SYS_brk: return move_heap_end(arg[0]);
    case SYS_arch_prctl:
        if (arg[0] != ARCH_SET_FS) return -EINVAL;
        __asm__ volatile("wrmsr" : : "c"(0xc0000100), "a"(arg[1]), "d"(0));
        return 0;
    case SYS_clock_gettime: /* The counter counts instructions, so a second is 10^9 of them. */
        done = __builtin_ia32_rdtsc();
        *(struct timespec *)arg[1] = (struct timespec){done / 1000000000, done % 1000000000};
        return 0;
    case SYS_getrandom: return clear((void *)arg[0], arg[1]), arg[1];
    case SYS_gettid: case SYS_getpid: case SYS_set_tid_address: return 1;
    /* On this error, the harness runs a test on its own thread. */
    case SYS_clone: case SYS_clone3: return -EAGAIN;
    case SYS_close: case SYS_mprotect: case SYS_munmap: case SYS_poll: case SYS_futex:
    case SYS_rt_sigaction: case SYS_rt_sigprocmask: case SYS_sigaltstack: return 0;
    case SYS_tgkill: power_off(128 + arg[2]); return 0;
    case SYS_exit_group: power_off(arg[0] & 255); return 0;
    default: return -ENOSYS;
    }
}

struct start { long entry, *stack; };

/* Loads glibc's loader, which is run as a program and loads the rest. */
struct start load_program(void) {
    read_disk();
    heap_end = HEAP;
    const Elf64_Ehdr *header = (void *)files[LOADER].bytes;
    const Elf64_Phdr *segments = (void *)(files[LOADER].bytes + header->e_phoff);
    for (const Elf64_Phdr *it = segments; it < segments + header->e_phnum; it++) {
        if (it->p_type != PT_LOAD) continue;
        read_file(LOADER, (void *)(MAPPINGS + it->p_vaddr), it->p_filesz, it->p_offset);
        mapped_end = (MAPPINGS + it->p_vaddr + it->p_memsz + PAGE - 1) & -PAGE;
    }

    long entry = MAPPINGS + header->e_entry, *stack = (long *)(STACK_TOP - MB), *next = stack + 1;
    const char *words = files[ARGUMENTS].bytes;
    for (long i = 0; i < files[ARGUMENTS].size; i++)
        if (i == 0 || !words[i - 1]) *next++ = (long)&words[i], ++*stack;
    const long rest[] = {
        0,
        /* Keeps malloc to the heap, where memory is used again. */
        (long)"GLIBC_TUNABLES=glibc.malloc.mmap_max=0:glibc.malloc.trim_threshold=0x40000000",
        (long)"RUST_TEST_THREADS=1",
        (long)"RUSTC_BOOTSTRAP=1", /* allows -Zunstable-options --report-time */
        (long)"SEEDCOUNT_EMULATED=1",
        0,
        AT_PHDR, MAPPINGS + header->e_phoff, AT_PHNUM, header->e_phnum, AT_ENTRY, entry,
        AT_PAGESZ, PAGE, AT_RANDOM, (long)header, AT_NULL, 0,
    };
    copy(next, rest, sizeof rest);
    return (struct start){entry, stack};
}
