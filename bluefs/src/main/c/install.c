/* Points the slots through which librocksdbjni calls libc at the hooks. */
#include <elf.h>
#include <link.h>
#include <stdio.h>
#include <string.h>

#include "bridge.h"

struct search {
  bool found_library;
  void **slots[HOOK_COUNT];
};

/* The loader has made the addresses in a dynamic section absolute, on most architectures. */
static const void *absolute(const struct dl_phdr_info *library, Elf64_Addr address) {
  return (const void *)(address < library->dlpi_addr ? library->dlpi_addr + address : address);
}

static void find_slots(const struct dl_phdr_info *library, const Elf64_Dyn *dynamic,
                       struct search *search) {
  const Elf64_Rela *relocations = NULL;
  const Elf64_Sym *symbols = NULL;
  const char *names = NULL;
  size_t count = 0;
  for (; dynamic->d_tag != DT_NULL; dynamic++) {
    if (dynamic->d_tag == DT_JMPREL) {
      relocations = absolute(library, dynamic->d_un.d_ptr);
    } else if (dynamic->d_tag == DT_SYMTAB) {
      symbols = absolute(library, dynamic->d_un.d_ptr);
    } else if (dynamic->d_tag == DT_STRTAB) {
      names = absolute(library, dynamic->d_un.d_ptr);
    } else if (dynamic->d_tag == DT_PLTRELSZ) {
      count = dynamic->d_un.d_val / sizeof *relocations;
    }
  }
  for (size_t i = 0; relocations != NULL && symbols != NULL && names != NULL && i < count; i++) {
    const Elf64_Sym *symbol = &symbols[ELF64_R_SYM(relocations[i].r_info)];
    for (int hook = 0; symbol->st_shndx == SHN_UNDEF && hook < HOOK_COUNT; hook++) {
      if (strcmp(names + symbol->st_name, hooks[hook].name) == 0) {
        search->slots[hook] = (void **)(library->dlpi_addr + relocations[i].r_offset);
      }
    }
  }
}

static int visit_library(struct dl_phdr_info *library, size_t size, void *data) {
  (void)size;
  struct search *search = data;
  const char *slash = strrchr(library->dlpi_name, '/');
  if (slash == NULL || strstr(slash, "librocksdbjni") == NULL) {
    return 0;
  }
  for (int i = 0; i < library->dlpi_phnum; i++) {
    const Elf64_Phdr *segment = &library->dlpi_phdr[i];
    if (segment->p_type == PT_DYNAMIC) {
      find_slots(library, (const Elf64_Dyn *)(library->dlpi_addr + segment->p_vaddr), search);
    }
  }
  search->found_library = true;
  return 1;
}

static const char *install(JNIEnv *env, jclass syscalls) {
  struct search search = {0};
  dl_iterate_phdr(visit_library, &search);
  if (!search.found_library) {
    return "librocksdbjni";
  }
  for (int hook = 0; hook < HOOK_COUNT; hook++) {
    if (search.slots[hook] == NULL) {
      return hooks[hook].name;
    }
  }
  const char *missing = upcall_init(env, syscalls);
  for (int hook = 0; missing == NULL && hook < HOOK_COUNT; hook++) {
    *search.slots[hook] = hooks[hook].replacement;
  }
  return missing;
}

JNIEXPORT jstring JNICALL Java_io_lazuli_bluefs_rocksdb_RocksDbLibrary_install(JNIEnv *env,
                                                                               jclass caller,
                                                                               jclass syscalls) {
  (void)caller;
  const char *missing = install(env, syscalls);
  if (missing == NULL) {
    return NULL;
  }
  char message[128];
  snprintf(message, sizeof message, "cannot find %s", missing);
  return (*env)->NewStringUTF(env, message);
}
