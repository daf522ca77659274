package io.lazuli.tools.ceph;

import static io.lazuli.rados.Rados.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.rados.Cluster;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.admin.CommandReply;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Who a command goes to. */
record Target(String name, Function<Command, CompletableFuture<CommandReply>> channel) {
  static Target monitors(Cluster cluster) {
    return new Target("mon", cluster::command);
  }

  static Target pg(Cluster cluster, String pg) {
    return new Target(pg, command -> cluster.tellPg(pg, command.with("pgid", pg)));
  }

  /** The daemons that the word after {@code tell} names. */
  static List<Target> parse(Cluster cluster, String word) throws IOException {
    List<Target> targets = new ArrayList<>();
    if (word.equals("mon")) {
      targets.add(monitors(cluster));
    } else if (word.startsWith("mon.")) {
      for (String monitor : monitorNames(cluster, word)) {
        targets.add(new Target("mon." + monitor, command -> cluster.tellMonitor(monitor, command)));
      }
    } else if (word.equals("osd.*")) {
      query(cluster, "osd ls").forEach(id -> targets.add(osd(cluster, id.asInt())));
    } else if (word.matches("osd\\.[0-9]{1,9}")) {
      targets.add(osd(cluster, Integer.parseInt(word.substring("osd.".length()))));
    } else if (Parameter.isPg(word)) {
      targets.add(pg(cluster, word));
    } else {
      throw new IllegalArgumentException(
          "cannot tell '" + word + "': name osd.N, mon.NAME or a PG");
    }
    return targets;
  }

  /** The names that {@code mon.NAME} or {@code mon.*} stands for. */
  static List<String> monitorNames(Cluster cluster, String word) throws IOException {
    return word.equals("mon.*")
        ? query(cluster, "mon dump").path("mons").findValuesAsText("name")
        : List.of(word.substring("mon.".length()));
  }

  CommandReply send(Command command) {
    return await(channel.apply(command));
  }

  private static Target osd(Cluster cluster, int id) {
    return new Target("osd." + id, command -> cluster.tellOsd(id, command));
  }

  private static JsonNode query(Cluster cluster, String prefix) throws IOException {
    CommandReply reply = await(cluster.command(Command.of(prefix).with("format", "json")));
    return new ObjectMapper().readTree(reply.orThrow().toArray());
  }
}
