/* The bridge that sends RocksDB's file calls on BlueFS paths to the Java class Syscalls. */
#ifndef LAZULI_BRIDGE_H
#define LAZULI_BRIDGE_H

#include <jni.h>
#include <stdbool.h>
#include <stddef.h>

/* The static methods of Syscalls. */
enum upcall {
  UP_OPEN,
  UP_CLOSE,
  UP_WRITE,
  UP_READ,
  UP_SEEK,
  UP_SYNC,
  UP_TRUNCATE,
  UP_HINT_LIFETIME,
  UP_STAT_FILE,
  UP_STAT_PATH,
  UP_FREE_BYTES,
  UP_NEXT_ENTRY,
  UP_MAKE_DIRECTORY,
  UP_REMOVE_DIRECTORY,
  UP_UNLINK,
  UP_RENAME,
  UP_COUNT
};

/* Finds the methods and guards the process's exit. Returns the name of a missing one, or NULL. */
const char *upcall_init(JNIEnv *env, jclass syscalls);

/*
 * Calls the method from any thread. The arguments follow its signature: int for int and boolean,
 * long for long, a C string for String, and a pointer with a size_t for ByteBuffer.
 * On failure returns -1 and sets errno.
 */
long upcall(enum upcall method, ...);

/* A function that RocksDB imports, and what it is to call instead. */
struct hook {
  const char *name;
  void *replacement;
};

#define HOOK_COUNT 30
extern const struct hook hooks[HOOK_COUNT];

#endif
