package io.lazuli.osd.ops.steps;

import static io.lazuli.protocol.encoding.Errno.EAGAIN;
import static io.lazuli.protocol.encoding.Errno.EBUSY;
import static io.lazuli.protocol.encoding.Errno.EINVAL;
import static io.lazuli.protocol.encoding.Errno.EIO;
import static io.lazuli.protocol.encoding.Errno.EMSGSIZE;
import static io.lazuli.protocol.encoding.Errno.EOVERFLOW;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.StoreException;
import io.lazuli.osd.classes.ClassMethod;
import io.lazuli.osd.classes.MethodContext;
import io.lazuli.osd.object.Limits;
import io.lazuli.osd.object.Refusal;
import io.lazuli.osd.object.SnapSet;
import io.lazuli.osd.ops.draft.FetchedData;
import io.lazuli.osd.ops.draft.ObjectDraft;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.DecodeException;
import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.encoding.ErrnoException;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityId;
import io.lazuli.protocol.op.OsdOp;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.time.Instant;
import java.util.NavigableMap;
import java.util.OptionalLong;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of a class method, which is held to what it declared. */
final class MethodCall implements MethodContext {
  private static final Logger LOG = LoggerFactory.getLogger(MethodCall.class);

  private final StepContext context;
  private final ObjectDraft object;
  private final ClassMethod method;
  private boolean overstepped;
  private int result;
  private @Nullable RandomGenerator random;

  private MethodCall(Run run, ClassMethod method) {
    this.context = run.context;
    this.object = run.object;
    this.method = method;
  }

  static int perform(Run run, OsdOp step) {
    Decoder in = step.inputDecoder();
    MethodName name = MethodName.read(step, in);
    MethodCall call =
        new MethodCall(run, run.context.classes().find(name.className(), name.method()));
    Decoder input =
        new Decoder(in.slice(step.arguments().callInputLength()), name.method())
            .withHeapLimit(OsdOp.MAX_DECODED_BYTES);
    ByteBuf output = Unpooled.buffer(0, Limits.REQUEST_HEAP_BYTES);
    int result = call.invoke(name, input, new Encoder(output));
    if (call.overstepped) {
      return EIO.result();
    }
    run.object.chargeHeap(output.readableBytes(), EOVERFLOW);
    run.output(output);
    return result;
  }

  private int invoke(MethodName name, Decoder in, Encoder out) {
    try {
      method.body().run(this, in, out);
      return result;
    } catch (ErrnoException e) {
      // A client would send the request again at once, and for ever.
      return e.errno() == EAGAIN ? EBUSY.result() : e.result();
    } catch (DecodeException e) {
      return EINVAL.result();
    } catch (FetchedData.Missing e) {
      return 0;
    } catch (StoreException e) {
      throw e;
    } catch (Exception | StackOverflowError | LinkageError | AssertionError e) {
      LOG.warn("{} failed on {}", name, ByteString.printable(context.head().toString()), e);
      return EIO.result();
    }
  }

  @Override
  public EntityId caller() {
    return context.client().id();
  }

  @Override
  public EntityAddress callerAddress() {
    return context.client().address();
  }

  @Override
  public Instant now() {
    return context.host().wallClock();
  }

  /** Seeded from the injected clock, so that a simulation replays. */
  @Override
  public RandomGenerator random() {
    if (random == null) {
      long moment = now().toEpochMilli() * 31 + context.host().nowNanos();
      random =
          new SplittableRandom(
              (moment * 31 + caller().number()) * 31
                  + context.head().hash()
                  + object.changes().size());
    }
    return random;
  }

  @Override
  public void setResult(int positive) {
    if (positive < 0) {
      throw new IllegalArgumentException("to fail, throw an ErrnoException");
    }
    result = positive;
  }

  @Override
  public boolean exists() {
    return object.exists();
  }

  @Override
  public long size() {
    return object.size();
  }

  @Override
  public OptionalLong snapshotSequence() {
    SnapSet snapSet = object.snapSet();
    return object.exists() || !snapSet.clones().isEmpty()
        ? OptionalLong.of(snapSet.sequence())
        : OptionalLong.empty();
  }

  @Override
  public byte[] read(long offset, long length) {
    object.chargeHeap(object.clip(offset, length), EOVERFLOW);
    return ByteBufUtil.getBytes(view(offset, length));
  }

  @Override
  public ByteBuf view(long offset, long length) {
    return FetchedData.require(readable().read(offset, length)).slice();
  }

  @Override
  public @Nullable Bytes xattr(Bytes name) {
    return readable().xattr(name);
  }

  @Override
  public SortedMap<Bytes, Bytes> xattrs() {
    return new TreeMap<>(readable().xattrs());
  }

  @Override
  public @Nullable Bytes omapGet(Bytes key) {
    return readable().omapGet(key);
  }

  @Override
  public NavigableMap<Bytes, Bytes> omapRange(Bytes prefix, Bytes from, int limit, long maxBytes) {
    Bytes start = from.compareTo(prefix) > 0 ? from : prefix;

    return readable()
        .omapRange(start, prefix.prefixEnd(), Math.max(0, limit), Math.max(1, maxBytes));
  }

  @Override
  public Bytes omapHeader() {
    return readable().omapHeader();
  }

  @Override
  public void create() {
    writable().create();
  }

  @Override
  public void remove() {
    writable().remove();
  }

  @Override
  public void write(long offset, byte[] data) {
    object.chargeHeap(data.length, EMSGSIZE);
    write(offset, Unpooled.wrappedBuffer(data));
  }

  @Override
  public void write(long offset, ByteBuf view) {
    writable().write(offset, view);
  }

  @Override
  public void writeFull(byte[] data) {
    object.chargeHeap(data.length, EMSGSIZE);
    writable().writeFull(Unpooled.wrappedBuffer(data));
  }

  @Override
  public void truncate(long size) {
    writable().truncate(size);
  }

  @Override
  public void setXattr(Bytes name, Bytes value) {
    writable().setXattr(name, value);
  }

  @Override
  public void removeXattr(Bytes name) {
    writable().removeXattr(name);
  }

  @Override
  public void omapSet(Bytes key, Bytes value) {
    writable().omapSet(key, value);
  }

  @Override
  public void omapRemove(Bytes key) {
    writable().omapRemove(key);
  }

  @Override
  public void omapSetHeader(Bytes header) {
    writable().omapSetHeader(header);
  }

  private ObjectDraft readable() {
    return allowedIf(method.reads());
  }

  private ObjectDraft writable() {
    return allowedIf(method.writes());
  }

  private ObjectDraft allowedIf(boolean declared) {
    overstepped |= !declared;
    Refusal.unless(declared, EIO);
    return object;
  }
}
