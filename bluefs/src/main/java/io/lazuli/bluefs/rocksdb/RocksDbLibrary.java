package io.lazuli.bluefs.rocksdb;

import static java.util.Objects.requireNonNull;

import com.sun.jna.Function;
import com.sun.jna.Library;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.rocksdb.Cache;
import org.rocksdb.Env;
import org.rocksdb.RocksDB;
import org.rocksdb.util.Environment;

/** Loads RocksDB and the bridge into this process. Databases on host paths go on working. */
public final class RocksDbLibrary {
  /** RTLD_LAZY alone. JNA would offer RocksDB's own zstd and C++ library to all later libraries. */
  private static final Map<String, Integer> LOCAL_SYMBOLS = Map.of(Library.OPTION_OPEN_FLAGS, 1);

  private static volatile @Nullable Function setCapacity;

  private RocksDbLibrary() {}

  /** Call it before touching any RocksDB class, which would unpack a copy of its own. */
  public static synchronized void load() throws IOException {
    if (setCapacity != null) {
      return;
    }
    Function resizer;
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
      resizer =
          NativeLibrary.getInstance(rocksDb.toString(), LOCAL_SYMBOLS)
              .getFunction("rocksdb_cache_set_capacity");
      String bridge = "liblazuli-bluefs-" + Platform.ARCH + ".so";
      System.load(NativeCache.unpack(RocksDbLibrary.class, bridge, bridge).toString());
    } catch (UnsatisfiedLinkError e) {
      throw new IOException("cannot load RocksDB: " + e.getMessage(), e);
    }
    String problem = install(Syscalls.class);
    if (problem != null) {
      throw new IOException("cannot run this RocksDB on BlueFS: " + problem);
    }
    setCapacity = resizer;
  }

  /**
   * Resizes a cache, which RocksJava cannot. The same library has RocksDB's C interface, whose
   * handle of a cache is, like RocksJava's, the address of a shared pointer to it.
   */
  public static void setCapacity(Cache cache, long bytes) {
    requireNonNull(setCapacity).invokeVoid(new Object[] {cache.getNativeHandle(), bytes});
  }

  /** Redirects RocksDB's file calls. Returns what was missing, having changed nothing, or null. */
  private static native @Nullable String install(Class<?> syscalls);
}
