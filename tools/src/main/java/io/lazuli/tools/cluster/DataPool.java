package io.lazuli.tools.cluster;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.admin.Command;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.host.Operator;
import java.io.IOException;
import java.util.UUID;

/** The pool that {@code up} provides, and its proof that the cluster works. */
final class DataPool {
  static final String NAME = "data";
  private static final int PGS = 32;

  /** Keeps the probe apart from users' objects, even if it is left behind by a kill. */
  private static final String NAMESPACE = "lazuli";

  private static final String PROBE = "up";
  private static final String WHAT = "the pool " + NAME;

  private final Operator operator;

  private DataPool(Operator operator) {
    this.operator = operator;
  }

  /** Creates the pool unless it exists. */
  static DataPool create(Operator operator) throws IOException {
    if (!operator.await(WHAT, operator.rados().cluster().pools()).containsValue(NAME)) {
      operator.run(Command.of("osd pool create").with("pool", NAME).with("pg_num", PGS));
      operator.run(
          Command.of("osd pool application enable").with("pool", NAME).with("app", "rados"));
      operator.await(WHAT, operator.rados().cluster().refreshMap());
    }
    return new DataPool(operator);
  }

  /** Stores, reads back and removes an object, and says how that went. A full cluster is up too. */
  String probe() throws IOException {
    Pool pool = operator.rados().pool(NAME).withNamespace(NAMESPACE);
    Bytes contents = Bytes.of(UUID.randomUUID().toString());
    try {
      operator.await(WHAT, pool.execute(PROBE, evenIfFull().writeFull(contents)));
    } catch (IOException e) {
      if (e.getCause() != null && e.getCause().getCause() instanceof RadosException.NoSpace) {
        return "Lazuli is up, but full: it serves reads and deletes.";
      }
      throw e;
    }
    if (!operator.await(WHAT, pool.read(PROBE)).equals(contents)) {
      throw new IOException(WHAT + " gave back other bytes than it was given");
    }
    operator.await(WHAT, pool.execute(PROBE, evenIfFull().remove()));
    return "Lazuli is up.";
  }

  private static Operation evenIfFull() {
    return new Operation().with(OperationFlag.FULL_TRY);
  }
}
