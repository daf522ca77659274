package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;
import static io.lazuli.tools.client.Quantities.formatBytes;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.rados.Cluster;
import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.admin.ClusterUsage;
import io.lazuli.rados.admin.PoolUsage;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.listing.ObjectRange;
import io.lazuli.tools.client.Absence;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.client.Table;
import io.lazuli.tools.client.Window;
import io.lazuli.tools.rados.load.RandomLoad;
import io.lazuli.tools.rados.striper.StripedObject;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;

/** The verbs that concern whole pools. */
final class PoolVerbs {
  private static final int OBJECTS_IN_FLIGHT = 64;

  private PoolVerbs() {}

  static void listPools(RadosCommand command, List<String> none) {
    await(command.rados().cluster().pools()).values().forEach(command.out()::line);
  }

  static void list(RadosCommand command, List<String> arguments) throws IOException {
    Format format = command.format();
    boolean all = command.allNamespaces && !command.defaultNamespace;
    Pool pool = all ? command.pool().withAllNamespaces() : command.pool();
    ObjectRange range =
        command.pg == null
            ? ObjectRange.ALL
            : await(command.rados().cluster().rangeOfPg(command.pg));
    Iterator<ObjectEntry> objects =
        (command.striped ? stripedAmong(pool.list(range)) : pool.list(range)).iterator();
    try (FileChannel file =
        Streams.openOutput(arguments.isEmpty() ? command.output : arguments.get(0))) {
      Printer out = new Printer(Channels.newOutputStream(file));
      if (format.isJson()) {
        listAsJson(objects, out, format == Format.JSON_PRETTY ? "\n    " : "");
      } else {
        objects.forEachRemaining(
            object ->
                out.line(
                    (all ? object.namespace() + "\t" : "")
                        + object.name()
                        + (object.locator().isEmpty() ? "" : "\t" + object.locator())));
      }
      out.flush();
    }
  }

  private static Stream<ObjectEntry> stripedAmong(Stream<ObjectEntry> pieces) {
    int cut = StripedObject.FIRST_SUFFIX.length();
    return pieces
        .filter(
            piece ->
                piece.name().length() > cut && piece.name().endsWith(StripedObject.FIRST_SUFFIX))
        .map(
            piece ->
                new ObjectEntry(
                    piece.namespace(),
                    piece.name().substring(0, piece.name().length() - cut),
                    piece.locator()));
  }

  /** An entry at a time, since a pool may hold more names than memory. */
  private static void listAsJson(Iterator<ObjectEntry> objects, Printer out, String indent) {
    out.text("[");
    while (objects.hasNext()) {
      ObjectEntry object = objects.next();
      ObjectNode entry =
          Format.object().put("namespace", object.namespace()).put("name", object.name());
      if (!object.locator().isEmpty()) {
        entry.put("locator", object.locator());
      }
      out.text(indent + entry + (objects.hasNext() ? "," : ""));
    }
    out.line(indent.isEmpty() ? "]" : "\n]");
  }

  static void usage(RadosCommand command, List<String> none) {
    Format format = command.format();
    Cluster cluster = command.rados().cluster();
    List<String> names =
        command.hasPool()
            ? List.of(command.pool().name())
            : List.copyOf(await(cluster.pools()).values());
    Map<String, PoolUsage> pools = new TreeMap<>(await(cluster.poolUsage(names)));
    ClusterUsage total = await(cluster.usage());
    if (format.isJson()) {
      command.out().json(usageAsJson(command, pools, total), format);
      return;
    }
    Table table =
        new Table(
            "POOL_NAME",
            ">USED",
            ">OBJECTS",
            ">CLONES",
            ">COPIES",
            ">MISSING_ON_PRIMARY",
            ">UNFOUND",
            ">DEGRADED",
            ">RD_OPS",
            ">RD",
            ">WR_OPS",
            ">WR",
            ">USED COMPR",
            ">UNDER COMPR");
    pools.forEach(
        (name, pool) ->
            table.add(
                name,
                formatBytes(pool.usedBytes()),
                pool.objects(),
                pool.clones(),
                pool.copies(),
                pool.missingOnPrimary(),
                pool.unfound(),
                pool.degraded(),
                pool.reads(),
                formatBytes(pool.readBytes()),
                pool.writes(),
                formatBytes(pool.writtenBytes()),
                formatBytes(pool.compressedBytes()),
                formatBytes(pool.compressedOriginalBytes())));
    Printer out = command.out();
    table.print(out);
    out.line("\ntotal_objects    " + total.objects());
    out.line("total_used       " + formatBytes(total.usedBytes()));
    out.line("total_avail      " + formatBytes(total.availableBytes()));
    out.line("total_space      " + formatBytes(total.totalBytes()));
  }

  private static JsonNode usageAsJson(
      RadosCommand command, Map<String, PoolUsage> pools, ClusterUsage total) {
    ObjectNode stats = Format.object();
    ArrayNode list = stats.putArray("pools");
    pools.forEach(
        (name, pool) ->
            list.addObject()
                .put("name", name)
                .put("id", command.rados().pool(name).id())
                .put("size_bytes", pool.usedBytes())
                .put("size_kb", (pool.usedBytes() + 1023) / 1024)
                .put("num_objects", pool.objects())
                .put("num_object_clones", pool.clones())
                .put("num_object_copies", pool.copies())
                .put("num_objects_missing_on_primary", pool.missingOnPrimary())
                .put("num_objects_unfound", pool.unfound())
                .put("num_objects_degraded", pool.degraded())
                .put("read_ops", pool.reads())
                .put("read_bytes", pool.readBytes())
                .put("write_ops", pool.writes())
                .put("write_bytes", pool.writtenBytes())
                .put("compress_bytes_used", pool.compressedBytes())
                .put("compress_under_bytes", pool.compressedOriginalBytes()));
    return stats
        .put("total_objects", total.objects())
        .put("total_used", total.usedBytes() / 1024)
        .put("total_avail", total.availableBytes() / 1024)
        .put("total_space", total.totalBytes() / 1024);
  }

  static void copy(RadosCommand command, List<String> arguments) throws IOException {
    Pool from = command.rados().pool(arguments.get(0));
    Pool to = command.rados().pool(arguments.get(1));
    if (from.id() == to.id()) {
      throw new IllegalArgumentException("cannot copy a pool into itself");
    }
    if (await(from.snapshots().areSelfManaged()) && !command.confirmed) {
      throw RadosException.of(
          Errno.EPERM,
          "pool "
              + from.name()
              + " has self-managed snapshots, which a copy loses; to copy it"
              + " anyway, add --yes-i-really-mean-it");
    }
    forEachObject(
        from.withAllNamespaces().list(),
        object ->
            viewOf(to, object)
                .execute(
                    object.name(), new Operation().copyFrom(viewOf(from, object), object.name())));
    command.out().line("successfully copied pool " + from.name());
  }

  static void purge(RadosCommand command, List<String> arguments) throws IOException {
    if (!command.confirmedTwice) {
      throw RadosException.of(
          Errno.EPERM,
          "this destroys every object of pool "
              + arguments.get(0)
              + "; to go on, add --yes-i-really-really-mean-it");
    }
    Pool pool = command.rados().pool(arguments.get(0));
    removeAll(command, pool, pool.withAllNamespaces().list());
    command.out().line("successfully purged pool " + pool.name());
  }

  static void generateLoad(RadosCommand command, List<String> none) throws IOException {
    command.load.check();
    new RandomLoad(command.pool(), command.load, command.out()).run();
  }

  /** Removes the objects that still exist, and gives their number. */
  static long removeAll(RadosCommand command, Pool pool, Stream<ObjectEntry> objects)
      throws IOException {
    return forEachObject(
        objects,
        object -> viewOf(pool, object).execute(object.name(), ObjectVerbs.removal(command)));
  }

  /** Skips an object that has vanished since it was listed, and counts the others. */
  private static long forEachObject(
      Stream<ObjectEntry> objects, Function<ObjectEntry, CompletableFuture<Long>> action)
      throws IOException {
    long[] count = {0};
    Window<Optional<Long>> window =
        new Window<>(OBJECTS_IN_FLIGHT, found -> count[0] += found.isPresent() ? 1 : 0);
    for (Iterator<ObjectEntry> rest = objects.iterator(); rest.hasNext(); ) {
      window.add(Absence.tolerated(action.apply(rest.next())));
    }
    window.drain();
    return count[0];
  }

  private static Pool viewOf(Pool pool, ObjectEntry object) {
    return pool.withNamespace(object.namespace()).withLocator(object.locator());
  }
}
