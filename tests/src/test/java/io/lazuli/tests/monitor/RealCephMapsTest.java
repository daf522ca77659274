package io.lazuli.tests.monitor;

import static io.lazuli.protocol.testing.Eventually.result;
import static io.lazuli.protocol.testing.Eventually.take;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.message.OsdMapMessage;
import io.lazuli.protocol.messenger.Messenger;
import io.lazuli.protocol.mon.Subscribe;
import io.lazuli.protocol.monclient.HuntingMonitorClient;
import io.lazuli.protocol.monclient.MonitorClient;
import io.lazuli.protocol.msgr2.Msgr2Messenger;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.Outcome;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Real Ceph's maps and JSON beside ours. */
class RealCephMapsTest {
  /** What Lazuli adds to Ceph's output, or Ceph 16 shows only in other states or with "detail". */
  private static final Pattern ADDITIONS =
      Pattern.compile(
          ".*/(raft_port|pool_id|pool|exists|primary_affinity|advice|quota_\\w+|(rd|wr)(_bytes)?|compress_\\w+|stored_raw|num_(read|write)_bytes|\\w+_sec|(degraded|misplaced|unfound)_\\w+)"
              // Of "osd pool stats" alone, from which the metrics take each pool's PG states.
              + "|\\[]/pgs_by_state");

  /** Objects whose keys are names rather than fields. */
  private static final Pattern KEYED_BY_NAME =
      Pattern.compile(
          ".*/(checks|stats_by_class|blocklist|erasure_code_profiles|application_metadata|options|services|progress_events|caps)");

  private static final class Admin implements AutoCloseable {
    final BlockingQueue<OsdMapMessage> maps = new LinkedBlockingQueue<>();
    final Messenger messenger;
    final MonitorClient monitors;

    Admin(TestCluster cluster) throws Exception {
      Config config = Config.read(cluster.conf(), EntityName.ADMIN);
      messenger = Msgr2Messenger.forClient(config);
      monitors = new HuntingMonitorClient(messenger, config);
      monitors.on(OsdMapMessage.TYPE, maps::add);
      result(monitors.start());
    }

    /** Runs a command written with single quotes and without the braces. */
    String run(String prefix, String arguments) throws Exception {
      String json =
          "{'prefix':'" + prefix + "'" + (arguments.isEmpty() ? "" : "," + arguments) + "}";
      CommandResult answer = result(monitors.command(json.replace('\'', '"'), ByteString.EMPTY));
      assertThat(answer.result()).as(prefix + ": " + answer.status()).isZero();
      return answer.output().text().strip();
    }

    OsdMap newestMap() throws Exception {
      monitors.subscribe(Subscribe.OSDMAP, 0, true);
      OsdMap map = take(maps).advance(null).get(0).map();
      monitors.delivered(Subscribe.OSDMAP, map.epoch().value());
      return map;
    }

    @Override
    public void close() {
      monitors.close();
      messenger.close();
    }
  }

  @Test
  void followingCephsIncrementsGivesItsWholeMap() throws Exception {
    try (Admin ceph = new Admin(TestCluster.sharedCeph());
        Admin follower = new Admin(TestCluster.sharedCeph())) {
      OsdMap followed = follower.newestMap();
      String osd = ceph.run("osd create", "");
      ceph.run(
          "osd crush add", "'id':" + osd + ",'weight':0.0,'args':['host=spare','root=spare-root']");
      ceph.run("osd reweight", "'id':" + osd + ",'weight':0.5");
      ceph.run("osd pool create", "'pool':'increments','pg_num':2");
      ceph.run("osd pool mksnap", "'pool':'increments','snap':'s'");
      ceph.run("osd pool application enable", "'pool':'increments','app':'rbd'");
      ceph.run("osd blocklist", "'blocklistop':'add','addr':'127.0.0.1:0/12345'");
      follower.monitors.subscribe(Subscribe.OSDMAP, followed.epoch().next().value(), false);
      followed = catchUp(follower, followed, ceph.newestMap());
      assertThat(followed.pool("increments").orElseThrow().snapshots().find("s")).isPresent();
      assertThat(followed.weight(Integer.parseInt(osd))).isEqualTo(Weights.ONE / 2);

      ceph.run("osd purge-actual", "'id':" + osd + ",'yes_i_really_mean_it':true");
      ceph.run("osd blocklist", "'blocklistop':'rm','addr':'127.0.0.1:0/12345'");
      ceph.run(
          "osd pool rm",
          "'pool':'increments','pool2':'increments','yes_i_really_really_mean_it':true");
      assertThat(catchUp(follower, followed, ceph.newestMap()).osd(Integer.parseInt(osd)))
          .isEmpty();
    }
  }

  private static OsdMap catchUp(Admin follower, OsdMap from, OsdMap whole)
      throws InterruptedException {
    List<OsdMap> seen = new ArrayList<>(List.of(from));
    while (seen.get(seen.size() - 1).epoch().isBefore(whole.epoch())) {
      for (OsdMapMessage.Step step : take(follower.maps).advance(seen.get(seen.size() - 1))) {
        assertThat(step.increment()).isPresent();
        seen.add(step.map());
      }
    }
    assertThat(seen.get(whole.epoch().value() - from.epoch().value()).contents())
        .isEqualTo(whole.contents());
    return seen.get(seen.size() - 1);
  }

  @Test
  void ourJsonHasCephsFieldsWithCephsTypes() throws Exception {
    List<String> commands =
        List.of(
            "status",
            "health",
            "df",
            "osd dump",
            "osd tree",
            "osd df",
            "osd stat",
            "osd find 0",
            "osd map shapes x",
            "osd pool ls detail",
            "osd pool get shapes size",
            "osd pool get-quota shapes",
            "osd pool stats shapes",
            "osd crush dump",
            "osd lspools",
            "pg ls",
            "pg stat",
            "mon dump",
            "quorum_status",
            "auth get client.admin",
            "log last");
    List<String> ours = answers(TestCluster.sharedLazuli(), commands);
    List<String> cephs = answers(TestCluster.sharedCeph(), commands);

    for (int i = 0; i < commands.size(); i++) {
      Set<String> known = shapeOf(cephs.get(i));
      assertThat(shapeOf(ours.get(i)))
          .as(commands.get(i))
          .filteredOn(field -> hasContents(field, known))
          .isSubsetOf(known);
    }
  }

  /** Runs commands through the stock tool's own parser, in one process. */
  private static List<String> answers(TestCluster cluster, List<String> commands) {
    String script =
        """
        import json, rados, sys, time
        from ceph_argparse import json_command, parse_json_funcsigs, validate_command
        with rados.Rados(conffile=sys.argv[1]) as cluster:
            signatures = parse_json_funcsigs(json_command(cluster, prefix='get_command_descriptions')[1].decode(), 'cli')
            def run(words):
                return json_command(cluster, argdict={**validate_command(signatures, words.split()), 'format': 'json'})
            run('osd pool create shapes 1')
            while run('osd pool get-quota shapes')[0] != 0:
                time.sleep(0.2)
            for words in sys.argv[2:]:
                code, output, status = run(words)
                assert code == 0 and output, (words, code, status)
                print(json.dumps(json.loads(output)))
        """;
    Outcome outcome =
        Command.of("/usr/bin/python3", "-c", script, cluster.conf()).with(commands.toArray()).run();
    assertThat(outcome.exitCode())
        .as("after %d commands: %s", outcome.lines().size(), outcome.err())
        .isZero();
    return outcome.lines();
  }

  private static Set<String> shapeOf(String json) throws IOException {
    Set<String> shape = new TreeSet<>();
    collect("", new ObjectMapper().readTree(json), shape);
    return shape;
  }

  /** Nothing can be learned from a list that is empty in Ceph's cluster. */
  private static boolean hasContents(String field, Set<String> shape) {
    String list = field.substring(0, field.lastIndexOf("[]") + 2);
    return !field.contains("[]") || shape.stream().anyMatch(other -> other.startsWith(list));
  }

  private static void collect(String path, JsonNode node, Set<String> shape) {
    if (ADDITIONS.matcher(path).matches()) {
      return;
    }
    shape.add(path + " " + node.getNodeType());
    if (node.isArray()) {
      node.forEach(item -> collect(path + "[]", item, shape));
    } else if (!KEYED_BY_NAME.matcher(path).matches()) {
      node.properties()
          .forEach(field -> collect(path + "/" + field.getKey(), field.getValue(), shape));
    }
  }
}
