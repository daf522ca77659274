package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.kv.Column;
import org.jspecify.annotations.Nullable;

/** Where single records are looked up: the cache, or the database itself. */
@FunctionalInterface
public interface Records {
  @Nullable Bytes get(Column column, Bytes key);

  /** Where changed records go. */
  @FunctionalInterface
  interface Sink {
    /** Sets a record, or deletes it if the value is null. */
    void set(Column column, Bytes key, @Nullable Bytes value);
  }
}
