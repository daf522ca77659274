package io.lazuli.tests.client;

import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;

/** Makes the small pools that tests on a shared cluster keep to. */
public final class Pools {
  private Pools() {}

  public static void create(Rados rados, String name) {
    Command create =
        Command.of("osd pool create").with("pool", name).with("pg_num", 8).with("pgp_num", 8);
    Rados.await(rados.cluster().command(create)).orThrow();
  }
}
