package io.lazuli.osd.erasure.coding;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A systematic Reed-Solomon code: shards {@code 0..k-1} are the data, shards {@code k..k+m-1} the
 * parity, and any k shards give all the others. Thread-safe.
 *
 * <p>Each byte position is coded by itself, so a caller may pass any range of the shards, as long
 * as it is the same range of each. A buffer that is shorter than the others, or empty, counts as
 * ending in zeros; nobody has to store or send padding.
 *
 * <p>Arguments stay the caller's, and their indexes do not move. The caller releases every buffer
 * that is returned.
 */
public final class ReedSolomon {
  /** The most shards, data and parity together, that a code may have. */
  public static final int MAX_SHARDS = 128;

  private static final Logger LOG = LoggerFactory.getLogger(ReedSolomon.class);
  private static final int MAX_CACHED_DECODERS = 64;
  private static final Map<List<Integer>, ReedSolomon> CODES = new ConcurrentHashMap<>();

  private record Repair(List<Integer> sources, List<Integer> targets) {}

  private final int dataShards;
  private final int parityShards;
  private final Kernel kernel;
  private final Matrix generator;
  private final Kernel.Transform encoder;
  private final Map<Repair, Kernel.Transform> decoders = new LinkedHashMap<>(16, 0.75f, true);

  ReedSolomon(int dataShards, int parityShards, Kernel kernel) {
    if (dataShards < 1 || parityShards < 1 || dataShards > MAX_SHARDS - parityShards) {
      throw new IllegalArgumentException(
          "k=%d m=%d is impossible: each must be at least 1, and their sum at most %d"
              .formatted(dataShards, parityShards, MAX_SHARDS));
    }
    this.dataShards = dataShards;
    this.parityShards = parityShards;
    this.kernel = kernel;
    generator = Matrix.generator(dataShards, parityShards);
    encoder =
        kernel.prepare(
            generator.selectRows(IntStream.range(dataShards, totalShards()).boxed().toList()));
  }

  /** The shared code with k data and m parity shards, on the fastest kernel that is installed. */
  public static ReedSolomon of(int dataShards, int parityShards) {
    return CODES.computeIfAbsent(
        List.of(dataShards, parityShards),
        unused -> new ReedSolomon(dataShards, parityShards, Installed.KERNEL));
  }

  public int dataShards() {
    return dataShards;
  }

  public int parityShards() {
    return parityShards;
  }

  public int totalShards() {
    return dataShards + parityShards;
  }

  /** Computes the m parity shards of k data shards. Each is as long as the longest data shard. */
  public List<ByteBuf> encode(List<ByteBuf> data, ByteBufAllocator allocator) {
    requireCount("data shards", data.size(), dataShards);
    return List.of(apply(encoder, data, parityShards, longest(data), allocator));
  }

  /**
   * Produces {@code length} bytes of each wanted shard. A shard that is at hand is shared, not
   * copied, if it is long enough.
   *
   * @param available at least k shards by number; the lowest k are used
   */
  public SortedMap<Integer, ByteBuf> decode(
      Map<Integer, ByteBuf> available,
      Collection<Integer> wanted,
      int length,
      ByteBufAllocator allocator) {
    available.keySet().forEach(this::requireShard);
    wanted.forEach(this::requireShard);
    if (available.size() < dataShards) {
      throw new IllegalArgumentException(
          "decoding needs %d shards, but only %s are at hand"
              .formatted(dataShards, available.keySet()));
    }
    SortedMap<Integer, ByteBuf> result = new TreeMap<>();
    List<Integer> lost =
        wanted.stream().filter(shard -> !available.containsKey(shard)).distinct().sorted().toList();
    if (!lost.isEmpty()) {
      SortedMap<Integer, ByteBuf> ordered = new TreeMap<>(available);
      List<Integer> sources = ordered.keySet().stream().limit(dataShards).toList();
      List<ByteBuf> inputs = ordered.values().stream().limit(dataShards).toList();
      ByteBuf[] rebuilt =
          apply(decoder(new Repair(sources, lost)), inputs, lost.size(), length, allocator);
      for (int i = 0; i < rebuilt.length; i++) {
        result.put(lost.get(i), rebuilt[i]);
      }
    }
    available.forEach(
        (shard, bytes) -> {
          if (wanted.contains(shard)) {
            result.put(shard, resized(bytes, length, allocator));
          }
        });
    return result;
  }

  /**
   * Brings parity up to date, in place, after one data shard changed, without the other data
   * shards. Call it once for each changed shard. Starting from zeros gives the bare parity delta.
   *
   * @param parity the m parity shards, each at least as long as {@code before} and {@code after}
   */
  public void updateParity(int dataShard, ByteBuf before, ByteBuf after, List<ByteBuf> parity) {
    requireCount("parity shards", parity.size(), parityShards);
    if (dataShard < 0 || dataShard >= dataShards) {
      throw new IllegalArgumentException("shard " + dataShard + " holds no data in " + this);
    }
    int changed = Math.max(before.readableBytes(), after.readableBytes());
    if (parity.stream().anyMatch(shard -> shard.readableBytes() < changed)) {
      throw new IllegalArgumentException(
          "parity is shorter than the " + changed + " bytes changed");
    }
    ByteBuf[] outputs = parity.toArray(ByteBuf[]::new);
    // Addition is its own inverse: adding the old bytes once more takes them out.
    accumulateTail(encoder, dataShard, before, outputs, 0, changed);
    accumulateTail(encoder, dataShard, after, outputs, 0, changed);
  }

  /**
   * Checks more than k shards against each other. One wrong shard is found among at least k + 2.
   * With as many wrong as there are spare shards, an innocent one may be blamed, as with any code.
   */
  public ParityVerdict check(Map<Integer, ByteBuf> shards, ByteBufAllocator allocator) {
    if (agree(shards, allocator)) {
      return new ParityVerdict.Consistent();
    }
    for (int suspect : shards.keySet()) {
      Map<Integer, ByteBuf> others = new TreeMap<>(shards);
      others.remove(suspect);
      if (others.size() > dataShards && agree(others, allocator)) {
        return new ParityVerdict.WrongShard(suspect);
      }
    }
    return new ParityVerdict.Ambiguous();
  }

  @Override
  public String toString() {
    return "Reed-Solomon " + dataShards + "+" + parityShards + " on " + kernel;
  }

  /** Whether the first k shards give the rest. */
  private boolean agree(Map<Integer, ByteBuf> shards, ByteBufAllocator allocator) {
    TreeMap<Integer, ByteBuf> sources = new TreeMap<>(shards);
    Map<Integer, ByteBuf> spare = new TreeMap<>();
    while (sources.size() > dataShards) {
      spare.put(sources.lastKey(), sources.remove(sources.lastKey()));
    }
    int length = longest(shards.values());
    Map<Integer, ByteBuf> expected = decode(sources, spare.keySet(), length, allocator);
    boolean agree = true;
    for (Map.Entry<Integer, ByteBuf> shard : spare.entrySet()) {
      ByteBuf actual = resized(shard.getValue(), length, allocator);
      agree &= actual.equals(expected.get(shard.getKey()));
      actual.release();
    }
    expected.values().forEach(ByteBuf::release);
    return agree;
  }

  private synchronized Kernel.Transform decoder(Repair repair) {
    Kernel.Transform decoder = decoders.get(repair);
    if (decoder == null) {
      if (decoders.size() == MAX_CACHED_DECODERS) {
        decoders.remove(decoders.keySet().iterator().next());
      }
      Matrix toData = generator.selectRows(repair.sources()).inverse();
      decoder = kernel.prepare(generator.selectRows(repair.targets()).times(toData));
      decoders.put(repair, decoder);
    }
    return decoder;
  }

  /** Codes the range that all inputs have in one pass, then adds the longer inputs' tails. */
  private static ByteBuf[] apply(
      Kernel.Transform transform,
      List<ByteBuf> inputs,
      int outputCount,
      int length,
      ByteBufAllocator allocator) {
    ByteBuf[] sources = inputs.toArray(ByteBuf[]::new);
    int common = length;
    for (ByteBuf source : sources) {
      common = Math.min(common, source.readableBytes());
    }
    ByteBuf[] outputs = new ByteBuf[outputCount];
    for (int i = 0; i < outputCount; i++) {
      outputs[i] = allocator.directBuffer(length).writerIndex(common).writeZero(length - common);
    }
    if (common > 0) {
      transform.multiply(sources, outputs, common);
    }
    for (int column = 0; column < sources.length; column++) {
      accumulateTail(transform, column, sources[column], outputs, common, length);
    }
    return outputs;
  }

  private static void accumulateTail(
      Kernel.Transform transform, int column, ByteBuf source, ByteBuf[] outputs, int from, int to) {
    int count = Math.min(to, source.readableBytes()) - from;
    if (count > 0) {
      transform.accumulate(column, source, outputs, from, count);
    }
  }

  private static ByteBuf resized(ByteBuf shard, int length, ByteBufAllocator allocator) {
    int present = shard.readableBytes();
    if (present >= length) {
      return shard.retainedSlice(shard.readerIndex(), length);
    }
    return allocator
        .directBuffer(length)
        .writeBytes(shard, shard.readerIndex(), present)
        .writeZero(length - present);
  }

  private static int longest(Collection<ByteBuf> shards) {
    int longest = 0;
    for (ByteBuf shard : shards) {
      longest = Math.max(longest, shard.readableBytes());
    }
    return longest;
  }

  private void requireShard(int shard) {
    if (shard < 0 || shard >= totalShards()) {
      throw new IllegalArgumentException("there is no shard " + shard + " in " + this);
    }
  }

  private void requireCount(String what, int given, int expected) {
    if (given != expected) {
      throw new IllegalArgumentException(
          "%s takes %d %s, not %d".formatted(this, expected, what, given));
    }
  }

  /** Chosen at the first use, so that a daemon without erasure-coded pools never pays for it. */
  private static final class Installed {
    static final Kernel KERNEL = choose();

    private static Kernel choose() {
      try {
        Kernel kernel = IsalKernel.load();
        LOG.info("erasure coding runs on {}", kernel);
        return kernel;
      } catch (UnsatisfiedLinkError absent) {
        LOG.warn("erasure coding runs on the slower Java coder; install libisal2 for ISA-L");
        return new JavaKernel();
      }
    }
  }
}
