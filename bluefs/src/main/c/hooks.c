/* Stand-ins for libc's file calls. Those on host paths and descriptors go on to libc. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/statvfs.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "bridge.h"

/* Both are repeated in Syscalls.java. */
#define PREFIX "/dev/null/bluefs/"
#define FIRST_DESCRIPTOR 0x7f000000

#define BLOCK_BYTES 4096
#define MAX_TRANSFER_BYTES ((size_t)1 << 30)
#define AT_OWN_POSITION (-1L)

static bool our_path(const char *path) { return strncmp(path, PREFIX, sizeof PREFIX - 1) == 0; }

static bool our_fd(int fd) { return fd >= FIRST_DESCRIPTOR; }

static size_t capped(size_t size) { return size < MAX_TRANSFER_BYTES ? size : MAX_TRANSFER_BYTES; }

static int fail(int error) {
  errno = error;
  return -1;
}

static int hook_open(const char *path, int flags, mode_t mode) {
  return our_path(path) ? upcall(UP_OPEN, path, flags & O_CREAT, flags & O_TRUNC)
                        : open(path, flags, mode);
}

static int hook_close(int fd) { return our_fd(fd) ? upcall(UP_CLOSE, fd) : close(fd); }

static ssize_t hook_write(int fd, const void *data, size_t size) {
  return our_fd(fd) ? upcall(UP_WRITE, fd, data, capped(size)) : write(fd, data, size);
}

static ssize_t hook_pread(int fd, void *data, size_t size, off_t offset) {
  return our_fd(fd) ? upcall(UP_READ, fd, data, capped(size), (long)offset)
                    : pread(fd, data, size, offset);
}

static ssize_t hook_pwrite(int fd, const void *data, size_t size, off_t offset) {
  return our_fd(fd) ? fail(ENOTSUP) : pwrite(fd, data, size, offset);
}

static off_t hook_lseek(int fd, off_t offset, int whence) {
  if (!our_fd(fd)) {
    return lseek(fd, offset, whence);
  }
  if (whence != SEEK_SET && whence != SEEK_CUR) {
    return fail(ENOTSUP);
  }
  return upcall(UP_SEEK, fd, (long)offset, whence == SEEK_CUR);
}

static int hook_fsync(int fd) { return our_fd(fd) ? upcall(UP_SYNC, fd) : fsync(fd); }

static int hook_fdatasync(int fd) { return our_fd(fd) ? upcall(UP_SYNC, fd) : fdatasync(fd); }

static int hook_ftruncate(int fd, off_t size) {
  return our_fd(fd) ? upcall(UP_TRUNCATE, fd, (long)size) : ftruncate(fd, size);
}

/* Advice about space and caching: BlueFS needs none of it. */

static int hook_fallocate(int fd, int mode, off_t offset, off_t size) {
  return our_fd(fd) ? 0 : fallocate(fd, mode, offset, size);
}

static int hook_posix_fallocate(int fd, off_t offset, off_t size) {
  return our_fd(fd) ? ENOTSUP : posix_fallocate(fd, offset, size);
}

static int hook_posix_fadvise(int fd, off_t offset, off_t size, int advice) {
  return our_fd(fd) ? 0 : posix_fadvise(fd, offset, size, advice);
}

static ssize_t hook_readahead(int fd, off64_t offset, size_t size) {
  return our_fd(fd) ? 0 : readahead(fd, offset, size);
}

static int hook_sync_file_range(int fd, off64_t offset, off64_t size, unsigned flags) {
  return our_fd(fd) ? 0 : sync_file_range(fd, offset, size, flags);
}

/* Locks succeed: the device itself is locked against other processes. */
static int hook_fcntl(int fd, int command, void *argument) {
  if (!our_fd(fd)) {
    return fcntl(fd, command, argument);
  }
  if (command == F_SET_RW_HINT) {
    return upcall(UP_HINT_LIFETIME, fd, (long)*(const unsigned *)argument);
  }
  return command == F_GETFD || command == F_SETFD || command == F_SETLK ? 0 : fail(EINVAL);
}

static int hook_ioctl(int fd, unsigned long request, void *argument) {
  return our_fd(fd) ? fail(ENOTTY) : ioctl(fd, request, argument);
}

static int fill_stat(long packed, struct stat *status) {
  if (packed < 0) {
    return -1;
  }
  *status = (struct stat){.st_mode = packed % 2 == 1 ? S_IFDIR | 0700 : S_IFREG | 0600,
                          .st_nlink = 1,
                          .st_size = packed / 2,
                          .st_blksize = BLOCK_BYTES,
                          .st_blocks = (packed / 2 + 511) / 512};
  return 0;
}

/* The host's side goes straight to the kernel, as glibc has renamed these two over time. */

static int hook_xstat(int version, const char *path, struct stat *status) {
  (void)version;
  return our_path(path) ? fill_stat(upcall(UP_STAT_PATH, path), status)
                        : syscall(SYS_newfstatat, AT_FDCWD, path, status, 0);
}

static int hook_fxstat(int version, int fd, struct stat *status) {
  (void)version;
  return our_fd(fd) ? fill_stat(upcall(UP_STAT_FILE, fd), status) : syscall(SYS_fstat, fd, status);
}

static int hook_fstatfs(int fd, struct statfs *status) {
  if (!our_fd(fd)) {
    return fstatfs(fd, status);
  }
  *status = (struct statfs){.f_bsize = BLOCK_BYTES};
  return 0;
}

static int hook_statvfs(const char *path, struct statvfs *status) {
  if (!our_path(path)) {
    return statvfs(path, status);
  }
  long bytes = upcall(UP_FREE_BYTES, path);
  if (bytes < 0) {
    return -1;
  }
  *status = (struct statvfs){.f_bsize = BLOCK_BYTES,
                             .f_frsize = BLOCK_BYTES,
                             .f_bfree = bytes / BLOCK_BYTES,
                             .f_bavail = bytes / BLOCK_BYTES};
  return 0;
}

static int hook_access(const char *path, int mode) {
  if (!our_path(path)) {
    return access(path, mode);
  }
  return upcall(UP_STAT_PATH, path) < 0 ? -1 : 0;
}

static int hook_mkdir(const char *path, mode_t mode) {
  return our_path(path) ? upcall(UP_MAKE_DIRECTORY, path) : mkdir(path, mode);
}

static int hook_rmdir(const char *path) {
  return our_path(path) ? upcall(UP_REMOVE_DIRECTORY, path) : rmdir(path);
}

static int hook_unlink(const char *path) {
  return our_path(path) ? upcall(UP_UNLINK, path) : unlink(path);
}

static int hook_rename(const char *from, const char *to) {
  if (our_path(from) != our_path(to)) {
    return fail(EXDEV);
  }
  return our_path(from) ? upcall(UP_RENAME, from, to) : rename(from, to);
}

static int hook_link(const char *from, const char *to) {
  return our_path(from) || our_path(to) ? fail(ENOTSUP) : link(from, to);
}

/* RocksDB reads logs and the manifest through stdio. The stream's cookie is the descriptor. */

static ssize_t stream_read(void *cookie, char *data, size_t size) {
  return upcall(UP_READ, (int)(intptr_t)cookie, data, capped(size), AT_OWN_POSITION);
}

static int stream_seek(void *cookie, off64_t *offset, int whence) {
  *offset = hook_lseek((int)(intptr_t)cookie, *offset, whence);
  return *offset < 0 ? -1 : 0;
}

static int stream_close(void *cookie) { return hook_close((int)(intptr_t)cookie); }

static FILE *hook_fdopen(int fd, const char *mode) {
  if (!our_fd(fd)) {
    return fdopen(fd, mode);
  }
  if (mode[0] != 'r') {
    errno = ENOTSUP;
    return NULL;
  }
  cookie_io_functions_t calls = {.read = stream_read, .seek = stream_seek, .close = stream_close};
  return fopencookie((void *)(intptr_t)fd, "r", calls);
}

/* Our listings are told from libc's by the lowest bit of the pointer. */
struct listing {
  int fd;
  struct dirent entry;
};

static struct listing *our_listing(DIR *directory) {
  uintptr_t address = (uintptr_t)directory;
  return address % 2 == 1 ? (struct listing *)(address - 1) : NULL;
}

static DIR *hook_opendir(const char *path) {
  if (!our_path(path)) {
    return opendir(path);
  }
  struct listing *listing = calloc(1, sizeof *listing);
  if (listing == NULL) {
    return NULL;
  }
  listing->fd = upcall(UP_OPEN, path, false, false);
  if (listing->fd < 0) {
    int error = errno;
    free(listing);
    errno = error;
    return NULL;
  }
  return (DIR *)((uintptr_t)listing + 1);
}

/* The end is told from an error by errno being unchanged, which a call into Java does not keep. */
static struct dirent *hook_readdir(DIR *directory) {
  struct listing *listing = our_listing(directory);
  if (listing == NULL) {
    return readdir(directory);
  }
  int before = errno;
  char *name = listing->entry.d_name;
  long length = upcall(UP_NEXT_ENTRY, listing->fd, name, sizeof listing->entry.d_name - 1);
  if (length < 0) {
    return NULL;
  }
  errno = before;
  name[length] = '\0';
  return length == 0 ? NULL : &listing->entry;
}

static int hook_closedir(DIR *directory) {
  struct listing *listing = our_listing(directory);
  if (listing == NULL) {
    return closedir(directory);
  }
  int fd = listing->fd;
  free(listing);
  return upcall(UP_CLOSE, fd);
}

#define HOOK(name) {#name, hook_##name}

const struct hook hooks[] = {
    HOOK(open),
    HOOK(close),
    HOOK(write),
    HOOK(pread),
    HOOK(pwrite),
    HOOK(lseek),
    HOOK(fsync),
    HOOK(fdatasync),
    HOOK(ftruncate),
    HOOK(fallocate),
    HOOK(posix_fallocate),
    HOOK(posix_fadvise),
    HOOK(readahead),
    HOOK(sync_file_range),
    HOOK(fcntl),
    HOOK(ioctl),
    {"__xstat", hook_xstat},
    {"__fxstat", hook_fxstat},
    HOOK(fstatfs),
    HOOK(statvfs),
    HOOK(access),
    HOOK(mkdir),
    HOOK(rmdir),
    HOOK(unlink),
    HOOK(rename),
    HOOK(link),
    HOOK(fdopen),
    HOOK(opendir),
    HOOK(readdir),
    HOOK(closedir),
};
