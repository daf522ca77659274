package io.lazuli.osd.simulation;

import io.lazuli.bluestore.Bytes;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Consumer;

/**
 * The model of an object.
 *
 * @param writer the operation that wrote it last, which is also in an xattr
 */
record Contents(Bytes data, SortedMap<String, String> omap, int writer) {
  /** Of an object that does not exist. */
  static final Contents ABSENT = new Contents(Bytes.EMPTY, new TreeMap<>(), -1);

  boolean exists() {
    return writer >= 0;
  }

  int size() {
    return data.length();
  }

  Contents by(int operation) {
    return new Contents(data, omap, operation);
  }

  Contents resized(int size) {
    return new Contents(Bytes.wrap(Arrays.copyOf(data.array(), size)), omap, writer);
  }

  Contents written(int offset, byte[] bytes) {
    byte[] changed = Arrays.copyOf(data.array(), Math.max(size(), offset + bytes.length));
    System.arraycopy(bytes, 0, changed, offset, bytes.length);
    return new Contents(Bytes.wrap(changed), omap, writer);
  }

  /** As in Ceph, zeroing up to the end cuts the object short. */
  Contents zeroed(int offset, int length) {
    return offset + length < size()
        ? written(offset, new byte[length])
        : resized(Math.min(offset, size()));
  }

  Contents withOmap(Consumer<SortedMap<String, String>> change) {
    SortedMap<String, String> changed = new TreeMap<>(omap);
    change.accept(changed);
    return new Contents(data, changed, writer);
  }

  /** What a read of part of the data shows. */
  Contents window(int offset, int length) {
    int from = Math.min(offset, size());
    byte[] part = Arrays.copyOfRange(data.array(), from, Math.min(size(), from + length));
    return new Contents(Bytes.wrap(part), omap, writer);
  }

  @Override
  public String toString() {
    return exists()
        ? "{#" + writer + " " + HexFormat.of().formatHex(data.array()) + " " + omap + "}"
        : "absent";
  }
}
