package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.data.Extent;
import io.lazuli.rados.data.ObjectStat;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.client.Times;
import java.time.Instant;
import java.util.List;
import java.util.Set;

/** The verbs that take one request for one object. */
final class ObjectVerbs {
  private static final long MAX_SECONDS = 0xFFFF_FFFFL;

  private ObjectVerbs() {}

  static void create(RadosCommand command, List<String> arguments) {
    await(command.pool().execute(arguments.get(0), new Operation().createExclusive()));
  }

  static void truncate(RadosCommand command, List<String> arguments) {
    long size = Quantities.parseBytes("the size", arguments.get(1));
    await(command.pool().execute(arguments.get(0), new Operation().truncate(size)));
  }

  static void remove(RadosCommand command, List<String> objects) {
    Pool pool = command.pool();
    for (String object : objects) {
      try {
        await(pool.execute(object, removal(command)));
      } catch (RadosException.NotFound e) {
        command.failedOne(e);
      }
    }
  }

  /** A removal frees space, so it is worth trying in a full pool. */
  static Operation removal(RadosCommand command) {
    return new Operation().remove().with(whenFull(command));
  }

  static OperationFlag whenFull(RadosCommand command) {
    return command.forceFull ? OperationFlag.FULL_FORCE : OperationFlag.FULL_TRY;
  }

  static void copy(RadosCommand command, List<String> arguments) {
    String source = arguments.get(0);
    String copy = arguments.get(arguments.size() - 1);
    Pool from = command.pool();
    Pool to =
        command
            .rados()
            .pool(command.targetPool == null ? from.name() : command.targetPool)
            .withNamespace(command.targetNamespace)
            .withLocator(command.targetLocator);
    if (from.id() == to.id() && from.namespace().equals(to.namespace()) && source.equals(copy)) {
      throw new IllegalArgumentException("cannot copy " + source + " onto itself");
    }
    // Without this, a missing source would be reported under the name of the copy.
    await(from.stat(source));
    await(to.execute(copy, new Operation().copyFrom(from, source)));
  }

  static void stat(RadosCommand command, List<String> arguments) {
    printStat(command, arguments.get(0), await(command.pool().stat(arguments.get(0))), false);
  }

  static void statExactly(RadosCommand command, List<String> arguments) {
    printStat(command, arguments.get(0), await(command.pool().stat(arguments.get(0))), true);
  }

  static void touch(RadosCommand command, List<String> arguments) {
    Operation operation = new Operation().create();
    if (arguments.size() > 1) {
      long seconds = Quantities.parseCount("the time", arguments.get(1));
      if (seconds > MAX_SECONDS) {
        throw new IllegalArgumentException("the time must be at most " + MAX_SECONDS);
      }
      operation.modifiedAt(Instant.ofEpochSecond(seconds));
    }
    await(command.pool().execute(arguments.get(0), operation));
  }

  static void mapExtents(RadosCommand command, List<String> arguments) {
    Pool pool = command.pool();
    for (Extent extent : await(pool.query(arguments.get(0), op -> op.mapExtents(0, 1L << 32)))) {
      command
          .out()
          .line(Long.toHexString(extent.offset()) + "\t" + Long.toHexString(extent.length()));
    }
  }

  static void hint(RadosCommand command, List<String> arguments) {
    long objectSize = Quantities.parseBytes("the object size", arguments.get(1));
    long writeSize = Quantities.parseBytes("the write size", arguments.get(2));
    Operation operation = new Operation().allocationHint(objectSize, writeSize, Set.of());
    await(command.pool().execute(arguments.get(0), operation));
  }

  static void printStat(RadosCommand command, String object, ObjectStat stat, boolean exactly) {
    Instant time =
        exactly ? stat.modified() : Instant.ofEpochSecond(stat.modified().getEpochSecond());
    command
        .out()
        .line(
            command.pool().name()
                + "/"
                + object
                + " mtime "
                + Times.stamp(time)
                + ", size "
                + stat.size());
  }
}
