package io.lazuli.tests.client;

import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;

/** Makes the small pools that tests on a shared cluster keep to. */
public final class Pools {
  public static final int PG_COUNT = 8;

  private Pools() {}

  public static void create(Rados rados, String name) {
    Command create =
        Command.of("osd pool create")
            .with("pool", name)
            .with("pg_num", PG_COUNT)
            .with("pgp_num", PG_COUNT);
    Rados.await(rados.cluster().command(create)).orThrow();
  }
}
