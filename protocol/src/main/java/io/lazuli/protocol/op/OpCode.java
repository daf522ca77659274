package io.lazuli.protocol.op;

import io.netty.util.collection.IntObjectHashMap;

/** The steps that a request can hold. */
public enum OpCode {
  READ(0x1201),
  STAT(0x1202),
  MAP_EXTENTS(0x1203),
  SPARSE_READ(0x1205),
  NOTIFY(0x1206),
  NOTIFY_ACK(0x1207),
  ASSERT_VERSION(0x1208),
  LIST_WATCHERS(0x1209),
  LIST_SNAPS(0x120A),
  SYNC_READ(0x120B),
  TMAP_GET(0x120C),
  OMAP_GET_KEYS(0x1211),
  OMAP_GET_VALUES(0x1212),
  OMAP_GET_HEADER(0x1213),
  OMAP_GET_VALUES_BY_KEYS(0x1214),
  OMAP_COMPARE(0x1219),
  IS_DIRTY(0x121D),
  COPY_GET(0x121E),
  CHECKSUM(0x121F),
  COMPARE_EXTENT(0x1220),
  GET_XATTR(0x1301),
  GET_XATTRS(0x1302),
  COMPARE_XATTR(0x1303),
  CALL(0x1401),
  PG_LIST_LEGACY(0x1501),
  PG_LIST_LEGACY_FILTER(0x1502),
  PG_HIT_SET_LIST(0x1503),
  PG_HIT_SET_GET(0x1504),
  PG_LIST(0x1505),
  PG_LIST_FILTER(0x1506),
  SCRUB_LIST(0x1507),
  WRITE(0x2201),
  WRITE_FULL(0x2202),
  TRUNCATE(0x2203),
  ZERO(0x2204),
  DELETE(0x2205),
  APPEND(0x2206),
  START_SYNC(0x2207),
  TRIM_TRUNCATE(0x2209),
  TMAP_PUT(0x220B),
  CREATE(0x220D),
  ROLLBACK(0x220E),
  WATCH(0x220F),
  OMAP_SET_VALUES(0x2215),
  OMAP_SET_HEADER(0x2216),
  OMAP_CLEAR(0x2217),
  OMAP_REMOVE_KEYS(0x2218),
  COPY_FROM(0x221A),
  UNDIRTY(0x221C),
  SET_ALLOC_HINT(0x2223),
  CACHE_PIN(0x2224),
  CACHE_UNPIN(0x2225),
  WRITE_SAME(0x2226),
  SET_REDIRECT(0x2227),
  TIER_PROMOTE(0x2229),
  UNSET_MANIFEST(0x222A),
  OMAP_REMOVE_RANGE(0x222C),
  COPY_FROM2(0x222D),
  SET_XATTR(0x2301),
  REMOVE_XATTR(0x2304),
  TMAP_UPDATE(0x320A),
  TMAP_TO_OMAP(0x3222),
  CACHE_FLUSH(0x821F),
  CACHE_EVICT(0x8220),
  CACHE_TRY_FLUSH(0x8221),
  SET_CHUNK(0x8228),
  TIER_FLUSH(0x822B),
  TIER_EVICT(0x822C),
  /** Any other code; the answer is EOPNOTSUPP. */
  UNKNOWN(0);

  private static final int READ_BIT = 0x1000;
  private static final int WRITE_BIT = 0x2000;
  private static final int SUBJECT_MASK = 0x0F00;
  private static final int SUBJECT_PG = 0x0500;
  private static final IntObjectHashMap<OpCode> BY_CODE = new IntObjectHashMap<>();

  static {
    for (OpCode op : values()) {
      BY_CODE.put(op.code, op);
    }
  }

  private final int code;

  OpCode(int code) {
    this.code = code;
  }

  public static OpCode ofCode(int code) {
    OpCode known = BY_CODE.get(code);
    return known == null ? UNKNOWN : known;
  }

  public int code() {
    return code;
  }

  /** What a {@link #CALL} does depends on its method, so it neither reads nor writes here. */
  public boolean reads() {
    return (code & READ_BIT) != 0 && this != CALL;
  }

  public boolean writes() {
    return (code & WRITE_BIT) != 0;
  }

  /** Whether it concerns a whole PG and no object. */
  public boolean isPgOp() {
    return (code & SUBJECT_MASK) == SUBJECT_PG;
  }
}
