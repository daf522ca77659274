package io.lazuli.bluestore.metadata;

import io.lazuli.bluestore.AllocationHint;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.codec.Decoder;
import io.lazuli.bluestore.codec.Encoder;
import java.util.BitSet;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * An object's own record. The cache holds it encoded, so whoever decodes one has a private copy and
 * may change its fields.
 */
public final class Onode {
  private static final int VERSION = 1;
  private static final int HAS_OMAP = 0x1;
  private static final int SHORT_LIVED_OMAP = 0x2;
  private static final int MAY_SHARE = 0x4;
  private static final int HAS_HINT = 0x8;
  private static final int HAS_INLINE = 0x10;
  private static final int HAS_EMBEDDED_SHARD = 0x20;
  private static final int HAS_SHARDS = 0x40;
  private static final int MAX_SHARDS = (int) (ObjectStore.MAX_OBJECT_BYTES >> Shard.SPAN_SHIFT);

  /** Stands for the object in the keys of its omap and shards. It is never used twice. */
  public final long serial;

  public final boolean shortLivedOmap;
  public final SortedMap<Bytes, Bytes> attributes = new TreeMap<>();
  public int size;
  public AllocationHint hint = AllocationHint.NONE;

  /** False only if the omap is certainly empty. */
  public boolean hasOmap;

  /** False only if none of the object's blocks has a second reference, which spares look-ups. */
  public boolean mayShare;

  /** The data from offset 0 of a tiny object, which then has no shards. */
  public Bytes inline = Bytes.EMPTY;

  /** The first shard, encoded, if it is the only one: a small object then takes a single key. */
  public Bytes embeddedShard = Bytes.EMPTY;

  /** The indexes of the shards that are stored under keys of their own. */
  public BitSet separateShards = new BitSet(0);

  public Onode(long serial, boolean shortLivedOmap) {
    this.serial = serial;
    this.shortLivedOmap = shortLivedOmap;
  }

  public OmapKeys omapKeys() {
    return new OmapKeys(serial, shortLivedOmap);
  }

  public Bytes encode() {
    boolean hasHint = !hint.equals(AllocationHint.NONE);
    int flags =
        (hasOmap ? HAS_OMAP : 0)
            | (shortLivedOmap ? SHORT_LIVED_OMAP : 0)
            | (mayShare ? MAY_SHARE : 0)
            | (hasHint ? HAS_HINT : 0)
            | (inline.isEmpty() ? 0 : HAS_INLINE)
            | (embeddedShard.isEmpty() ? 0 : HAS_EMBEDDED_SHARD)
            | (separateShards.isEmpty() ? 0 : HAS_SHARDS);
    Encoder out = new Encoder(192 + inline.length() + embeddedShard.length());
    out.u8(VERSION).u8(flags).varint(serial).varint(size);
    if (hasHint) {
      out.varint(hint.expectedObjectBytes()).varint(hint.expectedWriteBytes());
      out.varint(Integer.toUnsignedLong(hint.flags()));
    }
    out.varint(attributes.size());
    attributes.forEach((name, value) -> out.bytes(name.array()).bytes(value.array()));
    if (!inline.isEmpty()) {
      out.bytes(inline.array());
    } else if (!embeddedShard.isEmpty()) {
      out.bytes(embeddedShard.array());
    } else if (!separateShards.isEmpty()) {
      out.bytes(separateShards.toByteArray());
    }
    return Bytes.wrap(out.finish());
  }

  public static Onode decode(Bytes value) {
    Decoder in = new Decoder("an object's record", value.array()).version(VERSION);
    int flags = in.u8();
    Onode onode = new Onode(in.varint(), (flags & SHORT_LIVED_OMAP) != 0);
    onode.hasOmap = (flags & HAS_OMAP) != 0;
    onode.mayShare = (flags & MAY_SHARE) != 0;
    onode.size = in.bounded((int) ObjectStore.MAX_OBJECT_BYTES);
    if ((flags & HAS_HINT) != 0) {
      onode.hint = new AllocationHint(in.varint(), in.varint(), (int) in.varint());
    }
    for (int left = in.count(); left > 0; left--) {
      onode.attributes.put(Bytes.wrap(in.bytes()), Bytes.wrap(in.bytes()));
    }
    if ((flags & HAS_INLINE) != 0) {
      onode.inline = Bytes.wrap(in.raw(in.bounded(onode.size)));
    } else if ((flags & HAS_EMBEDDED_SHARD) != 0) {
      onode.embeddedShard = Bytes.wrap(in.bytes());
    } else if ((flags & HAS_SHARDS) != 0) {
      onode.separateShards = BitSet.valueOf(in.raw(in.bounded(MAX_SHARDS / Byte.SIZE)));
    }
    in.end();
    return onode;
  }
}
