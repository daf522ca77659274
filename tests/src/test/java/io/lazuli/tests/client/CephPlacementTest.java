package io.lazuli.tests.client;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.lazuli.crush.CrushMap;
import io.lazuli.crush.Weights;
import io.lazuli.protocol.map.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.data.Bytes;
import io.lazuli.tests.harness.Await;
import io.lazuli.tests.harness.TestCluster;
import java.io.IOException;
import org.junit.jupiter.api.Test;

/** Weighs two of real Ceph's OSDs so evenly for one PG that its logarithm and ours pick apart. */
class CephPlacementTest {
  private static final long FIRST_WEIGHT = 100L * Weights.ONE;

  @Test
  void whereCephPlacesAPgElsewhereTheClientDoesNotHang() throws IOException {
    try (TestCluster ceph = TestCluster.realCeph("--osds", 2, "--size", "512M", "--no-fill");
        Rados rados = Rados.connect(ceph.conf())) {
      run(
          rados,
          Command.of("osd pool create")
              .with("pool", "one")
              .with("pg_num", 1)
              .with("pgp_num", 1)
              .with("size", 1));
      long pool = rados.pool("one").id();
      reweight(rados, 0, FIRST_WEIGHT);
      long tipping = tippingWeight(pool);
      int disagreements = 0;
      for (long weight = tipping - 1; weight <= tipping; weight++) {
        reweight(rados, 1, weight);
        Bytes map =
            run(rados, Command.of("pg map").with("pgid", pool + ".0").with("format", "json"));
        if (new ObjectMapper().readTree(map.toArray()).at("/up/0").asInt()
            != ourChoice(pool, weight)) {
          disagreements++;
        }
        await(rados.cluster().refreshMap());
        await(rados.pool("one").append("o", Bytes.of("x")));
      }
      assertThat(disagreements).isOne();
      assertThat(await(rados.pool("one").read("o"))).isEqualTo(Bytes.of("xx"));

      run(rados, Command.of("osd crush weight-set create-compat"));
      Await.until(
          "the map with weight sets",
          () -> await(rados.cluster().refreshMap().handle((done, failure) -> failure != null)));
      assertThatThrownBy(() -> await(rados.pool("one").read("o")))
          .hasMessageContaining("weight sets");
      assertThatThrownBy(() -> Rados.connect(ceph.conf())).hasMessageContaining("weight sets");
    }
  }

  /** The least weight of the second OSD at which our CRUSH picks it. */
  private static long tippingWeight(long pool) {
    long low = 1;
    long high = 255L * Weights.ONE;
    while (low < high) {
      long middle = (low + high) / 2;
      if (ourChoice(pool, middle) == 1) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private static int ourChoice(long pool, long weight) {
    CrushMap crush =
        CrushMap.initial().edit().addToHost(0, FIRST_WEIGHT, "h").addToHost(1, weight, "h").build();
    int input = Pool.replicated(pool, "one", 1, 1).build().crushInput(0);
    return crush.select(CrushMap.DEFAULT_RULE, input, 1, osd -> Weights.ONE)[0];
  }

  private static void reweight(Rados rados, int osd, long weight) {
    run(
        rados,
        Command.of("osd crush reweight")
            .with("name", "osd." + osd)
            .with("weight", Weights.toDouble(weight)));
  }

  private static Bytes run(Rados rados, Command command) {
    return await(rados.cluster().command(command)).orThrow();
  }
}
