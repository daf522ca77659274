package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import io.lazuli.rados.Operation;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OmapPage;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Printer;
import io.lazuli.tools.client.Streams;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;

/** The verbs for extended attributes and omaps. */
final class MetadataVerbs {
  private static final int PAGE = 512;

  private MetadataVerbs() {}

  /** An omap key, from the command line or a file, and the arguments that follow it. */
  private record Keyed(String object, Bytes key, List<String> rest) {
    static Keyed of(RadosCommand command, List<String> arguments) throws IOException {
      String object = arguments.get(0);
      if (command.omapKeyFile != null) {
        Bytes key = Streams.readValue(command.omapKeyFile);
        return new Keyed(object, key, arguments.subList(1, arguments.size()));
      }
      if (arguments.size() < 2) {
        throw new IllegalArgumentException("name the key, or give --omap-key-file");
      }
      return new Keyed(object, Bytes.of(arguments.get(1)), arguments.subList(2, arguments.size()));
    }
  }

  static void listXattrs(RadosCommand command, List<String> arguments) {
    await(command.pool().query(arguments.get(0), Operation::getXattrs))
        .keySet()
        .forEach(command.out()::line);
  }

  static void getXattr(RadosCommand command, List<String> arguments) {
    command
        .out()
        .bytes(await(command.pool().query(arguments.get(0), op -> op.getXattr(arguments.get(1)))));
  }

  static void setXattr(RadosCommand command, List<String> arguments) throws IOException {
    Bytes value = value(command, arguments.subList(2, arguments.size()));
    change(command, arguments.get(0), new Operation().setXattr(arguments.get(1), value));
  }

  static void removeXattr(RadosCommand command, List<String> arguments) {
    change(command, arguments.get(0), new Operation().removeXattr(arguments.get(1)));
  }

  static void listKeys(RadosCommand command, List<String> arguments) {
    Bytes last = Bytes.EMPTY;
    OmapPage<List<Bytes>> page;
    do {
      Bytes after = last;
      page = await(command.pool().query(arguments.get(0), op -> op.listOmapKeys(after, PAGE)));
      for (Bytes key : page.entries()) {
        command.out().line(key.toUtf8());
        last = key;
      }
    } while (page.more());
  }

  static void listValues(RadosCommand command, List<String> arguments) {
    Printer out = command.out();
    Bytes last = Bytes.EMPTY;
    OmapPage<SortedMap<Bytes, Bytes>> page;
    do {
      Bytes after = last;
      page =
          await(
              command.pool().query(arguments.get(0), op -> op.listOmap(after, Bytes.EMPTY, PAGE)));
      for (Map.Entry<Bytes, Bytes> entry : page.entries().entrySet()) {
        last = entry.getKey();
        if (HexDump.isPrintable(last)) {
          out.line(last.toUtf8());
        } else {
          out.line("key (" + last.length() + " bytes):\n" + HexDump.of(last));
        }
        dump(out, "value", entry.getValue());
      }
    } while (page.more());
  }

  static void getValue(RadosCommand command, List<String> arguments) throws IOException {
    Keyed keyed = Keyed.of(command, arguments);
    Bytes value =
        await(command.pool().query(keyed.object(), op -> op.getOmap(List.of(keyed.key()))))
            .get(keyed.key());
    if (value == null) {
      throw RadosException.of(
          Errno.ENOENT,
          "No such key: "
              + command.pool().name()
              + "/"
              + keyed.object()
              + "/"
              + keyed.key().toUtf8());
    }
    show(command, "value", value, keyed.rest());
  }

  static void setValue(RadosCommand command, List<String> arguments) throws IOException {
    Keyed keyed = Keyed.of(command, arguments);
    Bytes value = value(command, keyed.rest());
    change(command, keyed.object(), new Operation().setOmap(Map.of(keyed.key(), value)));
  }

  static void removeKey(RadosCommand command, List<String> arguments) throws IOException {
    Keyed keyed = Keyed.of(command, arguments);
    change(command, keyed.object(), new Operation().removeOmap(List.of(keyed.key())));
  }

  static void clear(RadosCommand command, List<String> objects) {
    for (String object : objects) {
      change(command, object, new Operation().clearOmap());
    }
  }

  static void getHeader(RadosCommand command, List<String> arguments) throws IOException {
    Bytes header = await(command.pool().query(arguments.get(0), Operation::getOmapHeader));
    show(command, "header", header, arguments.subList(1, arguments.size()));
  }

  static void setHeader(RadosCommand command, List<String> arguments) throws IOException {
    Bytes header = value(command, arguments.subList(1, arguments.size()));
    change(command, arguments.get(0), new Operation().setOmapHeader(header));
  }

  private static Bytes value(RadosCommand command, List<String> given) throws IOException {
    return given.isEmpty() ? Streams.readValue(command.inputFile) : Bytes.of(given.get(0));
  }

  private static void show(RadosCommand command, String label, Bytes value, List<String> file)
      throws IOException {
    if (file.isEmpty()) {
      dump(command.out(), label, value);
    } else {
      Streams.writeValue(file.get(0), value);
    }
  }

  private static void dump(Printer out, String label, Bytes value) {
    out.line(label + " (" + value.length() + " bytes) :\n" + HexDump.of(value));
  }

  private static void change(RadosCommand command, String object, Operation operation) {
    await(command.pool().execute(object, operation));
  }
}
