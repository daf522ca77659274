package io.lazuli.tools.rados;

import io.lazuli.rados.Pool;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.client.Streams;
import io.lazuli.tools.client.Verb;
import io.lazuli.tools.rados.striper.StripedObject;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What the verbs do under {@code --striper}. */
final class StripedVerbs {
  private static final Map<String, Verb.Action<RadosCommand>> ACTIONS =
      Map.ofEntries(
          Map.entry("ls", PoolVerbs::list),
          Map.entry("put", StripedVerbs::put),
          Map.entry("append", StripedVerbs::append),
          Map.entry("get", StripedVerbs::get),
          Map.entry("truncate", StripedVerbs::truncate),
          Map.entry("rm", StripedVerbs::remove),
          Map.entry("stat", (command, arguments) -> stat(command, arguments, false)),
          Map.entry("stat2", (command, arguments) -> stat(command, arguments, true)),
          Map.entry(
              "listxattr",
              (command, arguments) ->
                  open(command, arguments).xattrNames().forEach(command.out()::line)),
          Map.entry("getxattr", onFirstPiece(MetadataVerbs::getXattr)),
          Map.entry("setxattr", onFirstPiece(MetadataVerbs::setXattr)),
          Map.entry("rmxattr", onFirstPiece(MetadataVerbs::removeXattr)));

  private StripedVerbs() {}

  /** The verb for striped objects. One that knows nothing of them is refused. */
  static Verb<RadosCommand> of(Verb<RadosCommand> plain) {
    Verb.Action<RadosCommand> refusal =
        (command, arguments) -> {
          throw new IllegalArgumentException("'" + plain.words() + "' does not take --striper");
        };
    return new Verb<>(
        plain.words(),
        plain.arguments(),
        plain.summary(),
        ACTIONS.getOrDefault(plain.words(), refusal));
  }

  private static void put(RadosCommand command, List<String> arguments) throws IOException {
    long offset = command.offsetBytes();
    int blockBytes = command.blockBytes();
    try (FileChannel file = Streams.openInput(arguments.get(1))) {
      StripedObject object = open(command, arguments);
      object.create();
      if (command.offset == null) {
        object.truncate(0);
      }
      object.write(offset, Streams.buffered(file), blockBytes);
    }
  }

  private static void append(RadosCommand command, List<String> arguments) throws IOException {
    int blockBytes = command.blockBytes();
    try (FileChannel file = Streams.openInput(arguments.get(1))) {
      StripedObject object = open(command, arguments);
      object.create();
      object.write(object.stat().size(), Streams.buffered(file), blockBytes);
    }
  }

  private static void get(RadosCommand command, List<String> arguments) throws IOException {
    long offset = command.offsetBytes();
    int blockBytes = command.blockBytes();
    StripedObject object = existing(command, arguments);
    try (FileChannel file = Streams.openOutput(arguments.get(1))) {
      object.read(offset, Channels.newOutputStream(file), blockBytes);
    }
  }

  private static void truncate(RadosCommand command, List<String> arguments) throws IOException {
    long size = Quantities.parseBytes("the size", arguments.get(1));
    open(command, arguments).truncate(size);
  }

  private static void remove(RadosCommand command, List<String> names) throws IOException {
    Pool pool = command.pool();
    for (String name : names) {
      try {
        new StripedObject(pool, name).remove(ObjectVerbs.whenFull(command));
      } catch (RadosException.NotFound e) {
        command.failedOne(e);
      }
    }
  }

  private static void stat(RadosCommand command, List<String> arguments, boolean exactly) {
    ObjectVerbs.printStat(command, arguments.get(0), open(command, arguments).stat(), exactly);
  }

  private static Verb.Action<RadosCommand> onFirstPiece(Verb.Action<RadosCommand> plain) {
    return (command, arguments) -> {
      List<String> renamed = new ArrayList<>(arguments);
      renamed.set(0, existing(command, arguments).firstPiece());
      plain.run(command, renamed);
    };
  }

  private static StripedObject existing(RadosCommand command, List<String> arguments) {
    StripedObject object = open(command, arguments);
    object.stat();
    return object;
  }

  private static StripedObject open(RadosCommand command, List<String> arguments) {
    return new StripedObject(command.pool(), arguments.get(0));
  }
}
