package io.lazuli.tools.store;

import com.fasterxml.jackson.core.JsonGenerator;
import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.cache.MemoryBudget;
import io.lazuli.bluestore.engine.BlueStore;
import io.lazuli.tools.client.Printer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code lazuli objects}. */
@Command(
    name = "objects",
    mixinStandardHelpOptions = true,
    description = "List or export the objects of a stopped OSD, without writing to its device.")
public final class ObjectsCommand {
  private static final int PAGE = 1000;

  @FunctionalInterface
  private interface ObjectAction {
    void run(CollectionId collection, ObjectId object) throws IOException;
  }

  /** Which objects a verb works on. */
  static final class Selection {
    @Option(names = "--pool", paramLabel = "ID", description = "Only the pool with this number.")
    private @Nullable Long pool;

    @Option(names = "--name", paramLabel = "NAME", description = "Only objects of this name.")
    private @Nullable String name;

    @Option(names = "--all", description = "Also the OSD's own and temporary objects.")
    private boolean all;

    boolean includes(CollectionId collection, ObjectId.Kind kind) {
      return (pool == null || pool == collection.pool()) && (all || kind == ObjectId.Kind.USER);
    }

    boolean includes(ObjectId object) {
      return name == null || Bytes.of(name).equals(object.name());
    }
  }

  private long damaged;

  @Command(
      name = "list",
      mixinStandardHelpOptions = true,
      description = "Print one line of JSON for each object.")
  int list(@Mixin StoreOptions options, @Mixin Selection selection) throws IOException {
    JsonGenerator out = ObjectJson.linesTo(System.out);
    try (ObjectStore store = open(options)) {
      forEach(
          store,
          selection,
          (collection, object) -> {
            ObjectJson.start(out, collection, object, ObjectJson.stat(store, object));
            ObjectJson.end(out);
          });
    } finally {
      out.flush();
    }
    return damaged == 0 ? 0 : 1;
  }

  @Command(
      name = "export",
      mixinStandardHelpOptions = true,
      description =
          "Copy objects into a new folder: each one's data to a numbered file, and its name,"
              + " attributes and omap to a line of objects.jsonl.")
  int export(
      @Mixin StoreOptions options,
      @Mixin Selection selection,
      @Parameters(index = "1", paramLabel = "FOLDER", description = "Must not exist.") Path folder)
      throws IOException {
    try (ObjectStore store = open(options);
        Export export = new Export(store, folder)) {
      forEach(store, selection, export::add);
      Printer.remark("exported " + export.count() + " objects to " + folder);
    }
    return damaged == 0 ? 0 : 1;
  }

  private static ObjectStore open(StoreOptions options) throws IOException {
    MemoryBudget memory = options.memory();
    return BlueStore.openReadOnly(options.open(), memory);
  }

  private void forEach(ObjectStore store, Selection selection, ObjectAction action)
      throws IOException {
    for (CollectionId collection : store.collections().keySet()) {
      for (ObjectId.Kind kind : ObjectId.Kind.values()) {
        ObjectId from = selection.includes(collection, kind) ? collection.first(kind) : null;
        while (from != null) {
          List<ObjectId> page = store.list(collection, from, PAGE);
          for (ObjectId object : page) {
            if (selection.includes(object)) {
              runPastDamage(action, collection, object);
            }
          }
          from = page.size() < PAGE ? null : page.get(PAGE - 1).successor();
        }
      }
    }
  }

  /** These commands are for rescues, so one damaged object must not hide the others. */
  private void runPastDamage(ObjectAction action, CollectionId collection, ObjectId object)
      throws IOException {
    try {
      action.run(collection, object);
    } catch (StoreException e) {
      damaged++;
      Printer.remark(Printer.oneLine(String.valueOf(e.getMessage())));
    }
  }
}
