package io.lazuli.block.format;

import static io.lazuli.block.format.RbdClass.NO_INPUT;
import static io.lazuli.block.format.RbdClass.read;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.snapshot.SnapContext;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Reads a header in one request, and its snapshots in further ones. */
final class HeaderReader {
  static final long OBJECT_MAP_INVALID = 1;
  static final long CLONE_CHILD = 2;
  static final int USER_SNAPSHOT = 0;

  private static final int TRASH_SNAPSHOT = 2;
  private static final int SNAPSHOTS_PER_REQUEST = 64;
  private static final int ATTEMPTS = 10;

  private record Size(int order, long bytes) {}

  private record Striping(int unit, int count) {}

  private record SnapshotInfo(
      Snapshot.Kind kind, String name, long size, Instant created, int children) {}

  private final Pool pool;
  private final ImageRef image;
  private final String object;

  HeaderReader(Pool pool, ImageRef image, String object) {
    this.pool = pool;
    this.image = image;
    this.object = object;
  }

  /** Starts again if a snapshot vanishes between the requests. */
  ImageHeader readHeader() {
    for (int attempt = 1; ; attempt++) {
      try {
        return readOnce();
      } catch (RadosException.NotFound e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  private ImageHeader readOnce() {
    Operation operation = new Operation().assertExists();
    Consumer<Encoder> head = out -> out.u64(ImageVersion.HEAD);
    var size = read(operation, "get_size", head, in -> new Size(in.u8(), in.u64()));
    var bits =
        read(operation, "get_features", out -> out.u64(ImageVersion.HEAD).bool(true), Decoder::u64);
    var prefix = read(operation, "get_object_prefix", NO_INPUT, Decoder::string);
    var dataPool = read(operation, "get_data_pool", NO_INPUT, Decoder::u64);
    var created = read(operation, "get_create_timestamp", NO_INPUT, Decoder::time);
    var operationBits = read(operation, "op_features_get", NO_INPUT, Decoder::u64);
    var parent = read(operation, "parent_get", NO_INPUT, HeaderReader::parent);
    var overlap = read(operation, "parent_overlap_get", head, HeaderReader::overlap);
    var flags = read(operation, "get_flags", head, Decoder::u64);
    var context =
        read(
            operation,
            "get_snapcontext",
            NO_INPUT,
            in -> new SnapContext(in.u64(), in.list(Decoder::u64)));
    Rados.await(pool.execute(object, operation));

    Set<Feature> features = supported(bits.get());
    return new ImageHeader(
        image,
        prefix.get(),
        dataPool.get() < 0 ? image.pool() : dataPool.get(),
        layout(size.get().order(), features),
        features,
        created.get(),
        parent.get(),
        (operationBits.get() & CLONE_CHILD) == 0 ? 1 : 2,
        new ImageVersion(
            ImageVersion.HEAD,
            size.get().bytes(),
            overlap.get(),
            (flags.get() & OBJECT_MAP_INVALID) == 0),
        context.get(),
        snapshots(context.get().snapshots()));
  }

  private Set<Feature> supported(long bits) {
    Set<Feature> features = Feature.ofBits(bits);
    if (Feature.toBits(features) != bits || features.contains(Feature.MIGRATING)) {
      throw RadosException.of(
          Errno.ENOSYS,
          "image " + image.id() + " is being migrated, or has features unknown to this release");
    }
    return features;
  }

  private Layout layout(int order, Set<Feature> features) {
    if (!features.contains(Feature.STRIPING)) {
      return Layout.plain(order);
    }
    Striping striping =
        read(
            pool,
            object,
            "get_stripe_unit_count",
            NO_INPUT,
            in -> new Striping((int) in.u64(), (int) in.u64()));
    return new Layout(order, striping.unit(), striping.count());
  }

  private List<Snapshot> snapshots(List<Long> newestFirst) {
    List<Long> ids = newestFirst.stream().sorted().toList();
    List<Snapshot> snapshots = new ArrayList<>();
    for (int start = 0; start < ids.size(); start += SNAPSHOTS_PER_REQUEST) {
      Operation operation = new Operation();
      List<Supplier<Snapshot>> batch = new ArrayList<>();
      for (long id : ids.subList(start, Math.min(ids.size(), start + SNAPSHOTS_PER_REQUEST))) {
        batch.add(snapshot(operation, id));
      }
      Rados.await(pool.execute(object, operation));
      batch.forEach(snapshot -> snapshots.add(snapshot.get()));
    }
    return List.copyOf(snapshots);
  }

  private static Supplier<Snapshot> snapshot(Operation operation, long id) {
    Consumer<Encoder> which = out -> out.u64(id);
    var info = read(operation, "snapshot_get", which, HeaderReader::snapshotInfo);
    var overlap = read(operation, "parent_overlap_get", which, HeaderReader::overlap);
    var flags = read(operation, "get_flags", which, Decoder::u64);
    var protection = read(operation, "get_protection_status", which, HeaderReader::protection);
    return () -> {
      SnapshotInfo known = info.get();
      ImageVersion version =
          new ImageVersion(
              id, known.size(), overlap.get(), (flags.get() & OBJECT_MAP_INVALID) == 0);
      return new Snapshot(
          known.name(), known.kind(), version, known.created(), protection.get(), known.children());
    };
  }

  private static SnapshotInfo snapshotInfo(Decoder in) {
    in.begin("snapshot", 1);
    in.skip(Long.BYTES);
    Snapshot.Kind kind =
        switch (in.versioned("snapshot namespace", 1, (body, version) -> body.u32())) {
          case USER_SNAPSHOT -> Snapshot.Kind.USER;
          case TRASH_SNAPSHOT -> Snapshot.Kind.TRASH;
          default -> Snapshot.Kind.OTHER;
        };
    return new SnapshotInfo(kind, in.string(), in.u64(), in.time(), in.u32());
  }

  private static Snapshot.Protection protection(Decoder in) {
    int code = in.u8();
    for (Snapshot.Protection protection : Snapshot.Protection.values()) {
      if (protection.code == code) {
        return protection;
      }
    }
    throw in.malformed("unknown protection " + code);
  }

  private static Optional<Parent> parent(Decoder in) {
    in.begin("parent", 1);
    Parent parent = new Parent(new ImageRef(in.u64(), in.string(), in.string()), in.u64());
    return parent.image().pool() < 0 ? Optional.empty() : Optional.of(parent);
  }

  private static long overlap(Decoder in) {
    return in.optional(Decoder::u64).orElse(-1L);
  }
}
