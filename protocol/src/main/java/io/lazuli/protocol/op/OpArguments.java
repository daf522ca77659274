package io.lazuli.protocol.op;

/**
 * The 28 argument bytes of a step. Each kind of step lays its own fields over them, and has a
 * factory and readers here. Values are as the client sent them: unsigned, and unchecked.
 */
public record OpArguments(long first, long second, long third, int last) {
  public static final OpArguments NONE = new OpArguments(0, 0, 0, 0);

  /** For reads, writes, zero and compare-extent; truncate takes its size as the offset. */
  public static OpArguments extent(long offset, long length) {
    return new OpArguments(offset, length, 0, 0);
  }

  /** The input holds the name and the value, without lengths. */
  public static OpArguments xattr(int nameLength, int valueLength) {
    return compareXattr(nameLength, valueLength, 0, 0);
  }

  public static OpArguments compareXattr(
      int nameLength, int valueLength, int comparison, int mode) {
    return new OpArguments(pair(nameLength, valueLength), comparison | ((long) mode << 8), 0, 0);
  }

  /** The input holds the class's name, the method's name and the method's input. */
  public static OpArguments call(int classLength, int methodLength, int inputLength) {
    return new OpArguments(
        classLength | ((long) methodLength << 8) | (Integer.toUnsignedLong(inputLength) << 24),
        0,
        0,
        0);
  }

  public static OpArguments list(long maxEntries, int startEpoch) {
    return new OpArguments(maxEntries, Integer.toUnsignedLong(startEpoch), 0, 0);
  }

  public static OpArguments rollback(long snapshot) {
    return new OpArguments(snapshot, 0, 0, 0);
  }

  public static OpArguments watch(long cookie, int kind, int generation, int timeoutSeconds) {
    long packed = kind | (Integer.toUnsignedLong(generation) << 8) | ((long) timeoutSeconds << 40);
    return new OpArguments(cookie, 0, packed, timeoutSeconds >>> 24);
  }

  public static OpArguments notify(long cookie) {
    return new OpArguments(cookie, 0, 0, 0);
  }

  public static OpArguments assertVersion(long version) {
    return new OpArguments(0, version, 0, 0);
  }

  /** The input holds the source's name and {@link ObjectLocator}. */
  public static OpArguments copyFrom(
      long snapshot, long sourceVersion, int copyFlags, int sourceAdvice) {
    return new OpArguments(
        snapshot, sourceVersion, copyFlags | (Integer.toUnsignedLong(sourceAdvice) << 8), 0);
  }

  public static OpArguments allocHint(long objectSize, long writeSize, int hintFlags) {
    return new OpArguments(objectSize, writeSize, Integer.toUnsignedLong(hintFlags), 0);
  }

  public static OpArguments writeSame(long offset, long length, long patternLength) {
    return new OpArguments(offset, length, patternLength, 0);
  }

  public static OpArguments checksum(long offset, long length, int chunkSize, int type) {
    return new OpArguments(offset, length, pair(chunkSize, type), 0);
  }

  public long offset() {
    return first;
  }

  public long length() {
    return second;
  }

  public long truncateSize() {
    return third;
  }

  public int truncateSequence() {
    return last;
  }

  public int xattrNameLength() {
    return (int) first;
  }

  public int xattrValueLength() {
    return (int) (first >>> 32);
  }

  public int comparison() {
    return byteAt(second, 0);
  }

  public int comparisonMode() {
    return byteAt(second, 1);
  }

  public int classLength() {
    return byteAt(first, 0);
  }

  public int methodLength() {
    return byteAt(first, 1);
  }

  public int callInputLength() {
    return (int) (first >>> 24);
  }

  public long maxEntries() {
    return first;
  }

  /** Of a rollback, or of the source of a copy. */
  public long snapshot() {
    return first;
  }

  /** Of a watch or a notify. */
  public long cookie() {
    return first;
  }

  public int watchKind() {
    return byteAt(third, 0);
  }

  public int watchGeneration() {
    return (int) (third >>> 8);
  }

  public int watchTimeoutSeconds() {
    return (int) (third >>> 40) | (last << 24);
  }

  /** The version asserted, or that of the source of a copy. */
  public long version() {
    return second;
  }

  public int copyFlags() {
    return byteAt(third, 0);
  }

  public long expectedObjectSize() {
    return first;
  }

  public long expectedWriteSize() {
    return second;
  }

  public int hintFlags() {
    return (int) third;
  }

  public long patternLength() {
    return third;
  }

  public int chunkSize() {
    return (int) third;
  }

  public int checksumType() {
    return byteAt(third, 4);
  }

  private static long pair(int low, int high) {
    return Integer.toUnsignedLong(low) | ((long) high << 32);
  }

  private static int byteAt(long word, int index) {
    return (int) (word >>> (8 * index)) & 0xFF;
  }
}
