package io.lazuli.bluestore;

import io.lazuli.bluestore.StoreException.Reason;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.codec.Decoder;
import io.netty.buffer.ByteBuf;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Reads what {@link TransactionEncoder} wrote, through the same checks as a new transaction. */
final class TransactionDecoder {
  private final Decoder in;
  private final ByteBuf payloads;
  private final Transaction out = new Transaction();
  private @Nullable ObjectId previous;

  private TransactionDecoder(byte[] steps, ByteBuf payloads) {
    this.in = new Decoder("a transaction", steps);
    this.payloads = payloads;
  }

  static Transaction decode(ByteBuf steps, ByteBuf payloads) {
    int length = steps.isReadable(Integer.BYTES) ? steps.readIntLE() : -1;
    if (length < 0 || length > steps.readableBytes()) {
      throw new StoreException(Reason.INVALID, "cannot decode a transaction: it ends early");
    }
    byte[] encoded = new byte[length];
    steps.readBytes(encoded);
    return new TransactionDecoder(encoded, payloads).readAll();
  }

  private Transaction readAll() {
    try {
      in.version(TransactionEncoder.VERSION);
      while (in.remaining() > 0) {
        readStep();
      }
      return out;
    } catch (DecodeException | StoreException e) {
      out.close();
      throw new StoreException(Reason.INVALID, String.valueOf(e.getMessage()), e);
    }
  }

  private Transaction readStep() {
    return switch (pick(TransactionEncoder.STEPS, in.u8())) {
      case TOUCH -> out.touch(object());
      case WRITE -> out.write(object(), in.varint(), payload());
      case ZERO -> out.zero(object(), in.varint(), in.varint());
      case TRUNCATE -> out.truncate(object(), in.varint());
      case REMOVE -> out.remove(object());
      case HINT -> out.hint(object(), new AllocationHint(in.varint(), in.varint(), in.u32()));
      case SET_ATTRIBUTE -> out.setAttribute(object(), bytes(), bytes());
      case REMOVE_ATTRIBUTE -> out.removeAttribute(object(), bytes());
      case CLEAR_ATTRIBUTES -> out.clearAttributes(object());
      case OMAP_SET -> out.omapSet(object(), bytes(), bytes());
      case OMAP_REMOVE -> out.omapRemove(object(), bytes());
      case OMAP_REMOVE_RANGE ->
          out.omapRemoveRange(object(), bytes(), in.u8() == 0 ? null : bytes());
      case OMAP_SET_HEADER -> out.omapSetHeader(object(), bytes());
      case OMAP_CLEAR -> out.omapClear(object());
      case CLONE -> out.cloneObject(object(), object());
      case CLONE_RANGE -> out.cloneRange(object(), in.varint(), in.varint(), object(), in.varint());
      case RENAME -> out.rename(object(), object());
      case CREATE_COLLECTION -> out.createCollection(collection(), in.u8());
      case REMOVE_COLLECTION -> out.removeCollection(collection());
      case SET_COMPRESSION ->
          out.setCompression(collection(), pick(TransactionEncoder.MODES, in.u8()));
      case SPLIT_COLLECTION -> out.splitCollection(collection(), in.u8(), children());
      case MERGE_COLLECTIONS -> out.mergeCollections(collection(), in.u8());
    };
  }

  private ObjectId object() {
    int code = in.u8();
    if (code == TransactionEncoder.SAME_OBJECT && previous != null) {
      return previous;
    }
    ObjectId.Kind kind = pick(TransactionEncoder.KINDS, code);
    previous =
        new ObjectId(
            in.signed(),
            in.u8() - 1,
            kind,
            in.u32(),
            bytes(),
            bytes(),
            bytes(),
            in.signed(),
            in.signed());
    return previous;
  }

  private CollectionId collection() {
    return new CollectionId(in.signed(), in.u32(), in.u8() - 1);
  }

  private Map<CollectionId, Integer> children() {
    Map<CollectionId, Integer> children = new TreeMap<>();
    for (int left = in.count(); left > 0; left--) {
      children.put(collection(), in.u8());
    }
    return children;
  }

  private Bytes bytes() {
    return Bytes.wrap(in.bytes());
  }

  private ByteBuf payload() {
    return payloads.readSlice(in.bounded(payloads.readableBytes()));
  }

  private <T> T pick(List<T> choices, int code) {
    if (code >= choices.size()) {
      throw in.damaged("unknown code " + code);
    }
    return choices.get(code);
  }
}
