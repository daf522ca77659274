package io.lazuli.protocol.op;

/** The bits of {@link OsdOp#flags} that Lazuli heeds, and the values of steps' small arguments. */
public final class OpFlags {
  public static final int EXCLUSIVE = 0x1;
  public static final int FAIL_OK = 0x2;

  /** Comparisons of xattrs and omap values. */
  public static final class Compare {
    public static final int EQUAL = 1;
    public static final int NOT_EQUAL = 2;
    public static final int GREATER = 3;
    public static final int GREATER_OR_EQUAL = 4;
    public static final int LESS = 5;
    public static final int LESS_OR_EQUAL = 6;
    public static final int AS_STRING = 1;
    public static final int AS_NUMBER = 2;

    private Compare() {}
  }

  /** What a {@link OpCode#WATCH} does. */
  public static final class Watch {
    public static final int UNWATCH = 0;
    public static final int LEGACY_WATCH = 1;
    public static final int WATCH = 3;
    public static final int RECONNECT = 5;
    public static final int PING = 7;

    private Watch() {}
  }

  /** The algorithms of {@link OpCode#CHECKSUM}. */
  public static final class Checksum {
    public static final int XXHASH32 = 0;
    public static final int XXHASH64 = 1;
    public static final int CRC32C = 2;

    private Checksum() {}
  }

  /** The bits of {@link OpCode#SET_ALLOC_HINT}. */
  public static final class AllocHint {
    public static final int SEQUENTIAL_WRITE = 0x1;
    public static final int RANDOM_WRITE = 0x2;
    public static final int SEQUENTIAL_READ = 0x4;
    public static final int RANDOM_READ = 0x8;
    public static final int APPEND_ONLY = 0x10;
    public static final int IMMUTABLE = 0x20;
    public static final int SHORT_LIVED = 0x40;
    public static final int LONG_LIVED = 0x80;
    public static final int COMPRESSIBLE = 0x100;
    public static final int INCOMPRESSIBLE = 0x200;

    private AllocHint() {}
  }

  /** The one bit of {@link OpCode#COPY_FROM} that Lazuli looks at. */
  public static final class CopyFrom {
    public static final int TRUNCATE_SEQUENCE = 0x20;

    private CopyFrom() {}
  }

  private OpFlags() {}
}
