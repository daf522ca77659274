package io.lazuli.protocol.op;

/** The bits of {@link OsdOpRequest#flags} that Lazuli sets or looks at. */
public final class RequestFlags {
  public static final int ACK = 0x1;
  public static final int ON_DISK = 0x4;
  public static final int RETRY = 0x8;
  public static final int READ = 0x10;
  public static final int WRITE = 0x20;

  /** Fail with EOLDSNAPC if the snapshot context is older than the object's. */
  public static final int ORDER_SNAP = 0x40;

  public static final int BALANCE_READS = 0x100;
  public static final int PARALLEL_EXEC = 0x200;
  public static final int PG_OP = 0x400;
  public static final int LOCALIZE_READS = 0x2000;

  /** Order this read as if it were a write. */
  public static final int RW_ORDERED = 0x4000;

  public static final int SKIP_RW_LOCKS = 0x1_0000;

  /** Use the request's snapshot context even in a pool with pool snapshots. */
  public static final int ENFORCE_SNAP_CONTEXT = 0x10_0000;

  /** In a full pool, fail at once or succeed if no space is needed, rather than wait. */
  public static final int FULL_TRY = 0x80_0000;

  public static final int FULL_FORCE = 0x100_0000;

  /** Return the results and output of a write's steps. */
  public static final int RETURN_VECTOR = 0x400_0000;

  private RequestFlags() {}
}
