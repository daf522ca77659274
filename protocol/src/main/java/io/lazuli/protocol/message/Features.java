package io.lazuli.protocol.message;

/** Ceph's feature bits, with which each side tells the other which encodings it may use. */
public final class Features {
  private static final long SUBSCRIBE_BY_START = 1L << 4;
  private static final long OBJECT_LOCATOR = 1L << 8;
  private static final long LUMINOUS = 1L << 21;

  /** The kernel's client refuses a server without it, though it concerns msgr1 only. */
  private static final long MESSAGE_SIGNATURES = 1L << 23;

  /** Newer clients abort when they write to the cluster log of a monitor without it. */
  private static final long NAUTILUS = 1L << 2 | 1L << 28;

  private static final long KEEPALIVE_WITH_ACK = 1L << 42;
  private static final long NEW_OSD_OP_ENCODING = 1L << 56;
  private static final long JEWEL = 1L << 57;
  private static final long ADDRESSES_V2 = 1L << 59;

  /** What daemons announce: enough for version 8 of requests, and nothing that asks for a later. */
  public static final long SERVER =
      SUBSCRIBE_BY_START
          | OBJECT_LOCATOR
          | LUMINOUS
          | MESSAGE_SIGNATURES
          | NAUTILUS
          | KEEPALIVE_WITH_ACK
          | NEW_OSD_OP_ENCODING
          | JEWEL
          | ADDRESSES_V2;

  /** What our client announces: the set of Ceph 16, all of which a real cluster may require. */
  public static final long CLIENT = 0x3F01_CFBD_FFFD_FFFFL;

  private Features() {}
}
