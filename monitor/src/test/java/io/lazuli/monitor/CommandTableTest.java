package io.lazuli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.RandomMaps;
import io.lazuli.protocol.map.ceph.CephMapDecoder;
import io.lazuli.protocol.map.ceph.StockMapEncoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandTableTest {
  private static final List<Object> VALUES =
      List.of(
          "",
          "data",
          "ec",
          "0",
          "osd.1",
          "1.0",
          "a",
          "default",
          "host",
          "host=a",
          "root=default",
          "ssd",
          "all",
          "client.admin",
          "client.x",
          "mon",
          "allow r",
          "127.0.0.1:0/1",
          "k=2",
          "mon_max_pg_per_osd",
          "replicated_rule",
          "%s%n",
          "\0\n",
          "é".repeat(300),
          0,
          1,
          3,
          -1,
          0.5,
          1e30,
          Integer.MAX_VALUE,
          Long.MAX_VALUE,
          999_999_999,
          true);

  private static Desk busyCluster() {
    Desk desk = Desk.withOsds("a", "b", "c", "d");
    desk.createPool("data", 3, 4);
    desk.ok("osd pool create", "pool", "ec", "pg_num", 4, "pool_type", "erasure");
    desk.pass(1);
    return desk;
  }

  private static List<JsonNode> descriptions(Desk desk) {
    List<JsonNode> all = new ArrayList<>();
    desk.data("get_command_descriptions").forEach(all::add);
    return all;
  }

  private static String prefixOf(JsonNode description) {
    List<String> words = new ArrayList<>();
    description.get("sig").forEach(part -> words.add(part.isTextual() ? part.asText() : ""));
    return String.join(" ", words).strip();
  }

  private static Object[] randomArguments(JsonNode description, Random random) {
    List<Object> arguments =
        new ArrayList<>(List.of("format", random.nextBoolean() ? "json" : "plain"));
    for (JsonNode part : description.get("sig")) {
      if (part.isObject() && (!part.has("req") || random.nextBoolean())) {
        List<?> choices =
            switch (part.get("type").asText()) {
              case "CephChoices" -> List.of(part.get("strings").asText().split("\\|"));
              case "CephBool" -> List.of(true, false);
              case "CephPoolname" -> List.of("data", "ec", "new");
              case "CephOsdName" -> List.of(0, 1, "osd.2", 3, 70_000);
              case "CephPgid" -> List.of("1.0", "2.3", "1.ffffffff", "9.0");
              case "CephInt", "CephFloat" -> List.of(0, 1, 2, 3, 0.5, 1e30, 999_999_999_999L, -1);
              default -> VALUES;
            };
        Supplier<Object> pick = () -> choices.get(random.nextInt(choices.size()));
        arguments.addAll(
            List.of(
                part.get("name").asText(),
                part.has("n")
                    ? Stream.generate(pick).limit(1 + random.nextInt(2)).toList()
                    : pick.get()));
      }
    }
    return arguments.toArray();
  }

  /**
   * A fault in a handler or in the upkeep that follows would be thrown here. Soak with
   * -Dlazuli.commands.
   */
  @Test
  void noCommandWithAnyArgumentsBreaksTheMonitorOrChangesAnythingWhenItFails() {
    List<JsonNode> all =
        descriptions(new Desk()).stream().filter(it -> !prefixOf(it).equals("mon add")).toList();
    for (int seed = 0; seed < Integer.getInteger("lazuli.commands", 6000) / 500; seed++) {
      Random random = new Random(seed);
      Desk desk = busyCluster();
      for (int step = 1; step <= 500; step++) {
        JsonNode description = all.get(random.nextInt(all.size()));
        Object[] arguments = randomArguments(description, random);
        String context = "seed " + seed + ": " + Desk.json(prefixOf(description), arguments);
        long before = desk.state().version();
        try {
          CommandResult result = desk.run(prefixOf(description), arguments);
          if (result.result() != 0 || !description.get("perm").asText().contains("w")) {
            assertThat(desk.state().version()).as(context).isEqualTo(before);
          }
          assertThat(result.result() == 0 || result.status().matches("\\P{Cc}{8,}"))
              .as(context + " " + result.status())
              .isTrue();
          desk.pass(step % 50 == 0 ? 1 : 0);
        } catch (RuntimeException e) {
          throw new AssertionError(context, e);
        }
      }
      assertThat(
              RandomMaps.placements(CephMapDecoder.decodeMap(StockMapEncoder.encode(desk.map()))))
          .isEqualTo(RandomMaps.placements(desk.map()));
    }
  }

  @Test
  void everyCommandNeedsItsCapability() {
    Desk desk = new Desk();
    MonCaps none = MonCaps.parse(EntityName.client("x"), "");
    MonCaps reader = MonCaps.parse(EntityName.client("x"), "allow r");

    for (JsonNode description : descriptions(desk)) {
      String prefix = prefixOf(description);
      boolean isPublic = prefix.equals("get_command_descriptions");
      boolean isHarmless =
          isPublic
              || (description.get("perm").asText().equals("r") && !prefix.startsWith("config-key"));
      assertThat(
              desk.runAs(none, Desk.json(prefix), ByteString.EMPTY).result()
                  != Errno.EACCES.result())
          .as(prefix)
          .isEqualTo(isPublic);
      assertThat(
              desk.runAs(reader, Desk.json(prefix), ByteString.EMPTY).result()
                  != Errno.EACCES.result())
          .as(prefix)
          .isEqualTo(isHarmless);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "nonsense; not valid JSON",
        "[1]; a JSON object",
        "{\"prefix\":; not valid JSON",
        "{\"prefix\":[[1]]}; lists of values",
        "{}; command not known",
        "{\"prefix\":\"osd tre\"}; did you mean 'osd tree'",
        "{\"prefix\":\"osd map\"}; missing required parameter pool",
        "{\"prefix\":\"status\",\"format\":\"xml\"}; the formats are",
        "{\"prefix\":\"osd dump\",\"epoch\":\"x\"}; not a valid int"
      })
  void malformedCommandsGetOneClearLine(String json, String reason) {
    CommandResult result = new Desk().runAs(MonCaps.ALL, json, ByteString.EMPTY);

    assertThat(result.result()).isEqualTo(Errno.EINVAL.result());
    assertThat(result.status()).contains(reason);
  }

  /** Run with -Dlazuli.updateDocs=true to write the table anew. */
  @Test
  void theManualListsEveryCommand() throws IOException {
    Path file = Path.of(System.getProperty("lazuli.checkout"), "docs", "commands.md");
    if (Boolean.getBoolean("lazuli.updateDocs")) {
      String text = Files.readString(file);
      Files.writeString(
          file, text.substring(0, text.indexOf("| Command | Needs |")) + Desk.COMMANDS.markdown());
    }
    assertThat(Files.readString(file)).endsWith(Desk.COMMANDS.markdown());
  }
}
