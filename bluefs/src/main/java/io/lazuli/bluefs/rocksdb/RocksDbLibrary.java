package io.lazuli.bluefs.rocksdb;

import static java.util.Objects.requireNonNull;

import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Env;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/** Loads RocksDB and the bridge into this process. Databases on host paths go on working. */
public final class RocksDbLibrary {
  private static boolean loaded;

  private RocksDbLibrary() {}

  /** Call it before touching any RocksDB class, which would unpack a copy of its own. */
  public static synchronized void load() throws IOException {
    if (loaded) {
      return;
    }
    try {
      // RocksJava looks in a given folder for a name with "jni" doubled.
      Path rocksDb =
          NativeCache.unpack(
              RocksDB.class,
              Environment.getJniLibraryFileName("rocksdb"),
              Environment.getJniLibraryFileName("rocksdbjni"));
      RocksDB.loadLibrary(List.of(requireNonNull(rocksDb.getParent()).toString()));
      // Its static destructor must be registered before the bridge's exit guard, to run after it.
      Env.getDefault();
      String bridge = "liblazuli-bluefs-" + Platform.ARCH + ".so";
      System.load(NativeCache.unpack(RocksDbLibrary.class, bridge, bridge).toString());
    } catch (UnsatisfiedLinkError e) {
      throw new IOException("cannot load RocksDB: " + e.getMessage(), e);
    }
    String problem = install(Syscalls.class);
    if (problem != null) {
      throw new IOException("cannot run this RocksDB on BlueFS: " + problem);
    }
    loaded = true;
  }

  /** Redirects RocksDB's file calls. Returns what was missing, having changed nothing, or null. */
  private static native @Nullable String install(Class<?> syscalls);
}
