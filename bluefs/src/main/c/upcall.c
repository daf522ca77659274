/* Calls into Java from RocksDB's threads. */
#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "bridge.h"

#define STRING "Ljava/lang/String;"
#define BUFFER "Ljava/nio/ByteBuffer;"
#define MAX_ARGUMENTS 3

/* The arguments are: i int, z boolean, l long, s String, b ByteBuffer. */
static const struct {
  const char *name, *signature, *arguments;
} methods[UP_COUNT] = {
    [UP_OPEN] = {"open", "(" STRING "ZZ)J", "szz"},
    [UP_CLOSE] = {"close", "(I)J", "i"},
    [UP_WRITE] = {"write", "(I" BUFFER ")J", "ib"},
    [UP_READ] = {"read", "(I" BUFFER "J)J", "ibl"},
    [UP_SEEK] = {"seek", "(IJZ)J", "ilz"},
    [UP_SYNC] = {"sync", "(I)J", "i"},
    [UP_TRUNCATE] = {"truncate", "(IJ)J", "il"},
    [UP_HINT_LIFETIME] = {"hintLifetime", "(IJ)J", "il"},
    [UP_STAT_FILE] = {"statFile", "(I)J", "i"},
    [UP_STAT_PATH] = {"statPath", "(" STRING ")J", "s"},
    [UP_FREE_BYTES] = {"freeBytes", "(" STRING ")J", "s"},
    [UP_NEXT_ENTRY] = {"nextEntry", "(I" BUFFER ")J", "ib"},
    [UP_MAKE_DIRECTORY] = {"makeDirectory", "(" STRING ")J", "s"},
    [UP_REMOVE_DIRECTORY] = {"removeDirectory", "(" STRING ")J", "s"},
    [UP_UNLINK] = {"unlink", "(" STRING ")J", "s"},
    [UP_RENAME] = {"rename", "(" STRING STRING ")J", "ss"},
};

static JavaVM *vm;
static jclass target;
static jmethodID method_ids[UP_COUNT];
static pthread_key_t attached;

static void detach_thread(void *unused) {
  (void)unused;
  (*vm)->DetachCurrentThread(vm);
}

/*
 * RocksDB's static destructor joins its threads. They would wait for ever to enter the stopped JVM,
 * in an upcall or to be detached, by us or by JNA. So the process ends before that destructor runs.
 */
static void guard_exit(int status, void *unused) {
  (void)unused;
  fflush(stdout);
  _exit(status);
}

/* Threads attach as daemons, or they would keep the JVM from ending. */
static JNIEnv *current_env(void) {
  JNIEnv *env;
  if ((*vm)->GetEnv(vm, (void **)&env, JNI_VERSION_1_8) == JNI_OK) {
    return env;
  }
  JavaVMAttachArgs arguments = {.version = JNI_VERSION_1_8, .name = "rocksdb"};
  if ((*vm)->AttachCurrentThreadAsDaemon(vm, (void **)&env, &arguments) != JNI_OK) {
    return NULL;
  }
  pthread_setspecific(attached, env);
  return env;
}

const char *upcall_init(JNIEnv *env, jclass syscalls) {
  for (int i = 0; i < UP_COUNT; i++) {
    method_ids[i] = (*env)->GetStaticMethodID(env, syscalls, methods[i].name, methods[i].signature);
    if (method_ids[i] == NULL) {
      (*env)->ExceptionClear(env);
      return methods[i].name;
    }
  }
  target = (*env)->NewGlobalRef(env, syscalls);
  bool ready = target != NULL && (*env)->GetJavaVM(env, &vm) == JNI_OK &&
               pthread_key_create(&attached, detach_thread) == 0 && on_exit(guard_exit, NULL) == 0;
  return ready ? NULL : "the means to attach threads";
}

static long invoke(JNIEnv *env, enum upcall method, va_list list) {
  jvalue values[MAX_ARGUMENTS];
  jobject references[MAX_ARGUMENTS] = {NULL};
  const char *kinds = methods[method].arguments;
  bool complete = true;
  for (int i = 0; complete && kinds[i] != '\0'; i++) {
    if (kinds[i] == 'i') {
      values[i].i = va_arg(list, int);
    } else if (kinds[i] == 'z') {
      values[i].z = va_arg(list, int) != 0;
    } else if (kinds[i] == 'l') {
      values[i].j = va_arg(list, long);
    } else {
      void *address = va_arg(list, void *);
      references[i] = kinds[i] == 's'
                          ? (*env)->NewStringUTF(env, address)
                          : (*env)->NewDirectByteBuffer(env, address, va_arg(list, size_t));
      values[i].l = references[i];
      complete = references[i] != NULL;
    }
  }
  long result =
      complete ? (*env)->CallStaticLongMethodA(env, target, method_ids[method], values) : -EIO;
  if ((*env)->ExceptionCheck(env)) {
    (*env)->ExceptionDescribe(env); /* Also clears it. */
    result = -EIO;
  }
  /* An attached thread never returns to Java, so nothing else would free them. */
  for (int i = 0; i < MAX_ARGUMENTS; i++) {
    if (references[i] != NULL) {
      (*env)->DeleteLocalRef(env, references[i]);
    }
  }
  return result;
}

long upcall(enum upcall method, ...) {
  long result = -EIO;
  JNIEnv *env = current_env();
  if (env != NULL) {
    va_list list;
    va_start(list, method);
    result = invoke(env, method, list);
    va_end(list);
  }
  if (result < 0) {
    errno = (int)-result;
    return -1;
  }
  return result;
}
