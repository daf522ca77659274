package io.lazuli.tests.client;

import static io.lazuli.rados.Rados.await;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.rados.Operation;
import io.lazuli.rados.Pool;
import io.lazuli.rados.Rados;
import io.lazuli.rados.data.Bytes;
import io.lazuli.rados.data.OperationFlag;
import io.lazuli.tests.harness.Command;
import io.lazuli.tests.harness.TestCluster;
import io.lazuli.tools.rados.archive.PoolExport;
import io.lazuli.tools.rados.archive.PoolImport;
import io.lazuli.tools.rados.striper.StripedObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** Exports and striped objects pass between {@code lazuli rados} and the stock tool. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class StockFormatsTest {
  private static final String POOL = "formats";

  private final TestCluster cluster = TestCluster.sharedLazuli();
  private final Random random = new Random(1);
  private Rados rados;
  private Pool pool;
  private Path file;

  @BeforeAll
  void connect() {
    rados = Rados.connect(cluster.conf());
    Pools.create(rados, POOL);
    pool = rados.pool(POOL);
  }

  @AfterAll
  void disconnect() {
    await(rados.cluster().deletePool(POOL));
    rados.close();
  }

  @BeforeEach
  void startEmpty(@TempDir Path folder) {
    file = folder.resolve("file");
    purge();
  }

  private void purge() {
    pool.withAllNamespaces()
        .list()
        .forEach(
            object ->
                await(
                    pool.withNamespace(object.namespace())
                        .withLocator(object.locator())
                        .remove(object.name())));
  }

  private Command stock(Object... words) {
    return cluster.stock("rados", "-p", POOL).with(words);
  }

  private byte[] randomBytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }

  private byte[] stockExport() throws IOException {
    stock("export", file).ok();
    return Files.readAllBytes(file);
  }

  private List<String> importBytes(byte[] export, boolean overwrite, boolean dryRun)
      throws IOException {
    List<String> report = new ArrayList<>();
    new PoolImport(pool, overwrite, dryRun, report::add)
        .read(new ByteArrayInputStream(export), "export");
    return report;
  }

  @Test
  void eitherToolImportsTheOthersExport() throws IOException {
    Map<Bytes, Bytes> omap = new HashMap<>();
    IntStream.range(0, 1100).forEach(i -> omap.put(Bytes.wrap(randomBytes(9)), Bytes.of("v" + i)));
    await(pool.execute("empty", new Operation().create()));
    await(
        pool.withNamespace("é")
            .withLocator("key")
            .execute(
                "large",
                new Operation()
                    .write(9 << 20, Bytes.wrap(randomBytes(5000)))
                    .setXattr("_a", Bytes.of("1"))
                    .setOmapHeader(Bytes.of("header"))
                    .setOmap(omap)));
    byte[] original = stockExport();

    cluster.ours("rados", "-p", POOL, "export", file).ok();
    purge();
    stock("import", file).ok();
    assertThat(Arrays.mismatch(stockExport(), original)).isEqualTo(-1);

    purge();
    await(
        pool.execute(
            "empty", new Operation().append(Bytes.of("old")).setXattr("old", Bytes.EMPTY)));
    assertThat(cluster.ours("rados", "-p", POOL, "import", "-").input(original).ok().lines())
        .containsExactlyInAnyOrder("***Overwrite*** empty", "Write é/large");
    assertThat(Arrays.mismatch(stockExport(), original)).isEqualTo(-1);
  }

  @Test
  void anImportThatIsCutShortOrHeldBackChangesNothing() throws IOException {
    await(pool.writeFull("o", Bytes.of("exported")));
    byte[] export = stockExport();
    await(pool.writeFull("o", Bytes.of("newer")));
    int endOfPoolBytes = 18;

    for (int length = 0; length < export.length - endOfPoolBytes; length += 7) {
      byte[] part = Arrays.copyOf(export, length);
      assertThatThrownBy(() -> importBytes(part, true, false))
          .hasMessageStartingWith("export: at byte ");
    }
    assertThat(importBytes(export, true, true)).containsExactly("***Overwrite*** o");
    assertThat(importBytes(export, false, false)).containsExactly("Skipping existing o");
    assertThat(await(pool.read("o")).toUtf8()).isEqualTo("newer");
  }

  @Test
  void anImportThatStoppedInsideALargeObjectIsFinishedEvenWithoutOverwriting() throws IOException {
    await(pool.writeFull("large", Bytes.wrap(new byte[13 << 20])));
    byte[] export = stockExport();
    await(pool.remove("large"));
    assertThatThrownBy(() -> importBytes(Arrays.copyOf(export, export.length - 1000), false, false))
        .hasMessageStartingWith("export: at byte ");

    assertThat(importBytes(export, false, false)).containsExactly("***Overwrite*** large");

    assertThat(Arrays.mismatch(stockExport(), export)).isEqualTo(-1);
  }

  @Test
  void anObjectThatChangesDuringAnExportIsLeftOutWhole() throws IOException {
    List<String> names = List.of("a", "b");
    names.forEach(name -> await(pool.writeFull(name, Bytes.wrap(new byte[5 << 20]))));
    ByteArrayOutputStream export =
        new ByteArrayOutputStream() {
          private boolean hasChanged;

          @Override
          public synchronized void write(byte[] bytes, int offset, int length) {
            super.write(bytes, offset, length);
            if (size() > 1 << 20 && !hasChanged) {
              hasChanged = true;
              names.forEach(name -> await(pool.write(name, 0, Bytes.of("x"))));
            }
          }
        };
    List<String> complaints = new ArrayList<>();

    PoolExport.write(pool, export, changed -> complaints.add(changed.getMessage()));

    assertThat(complaints).singleElement().asString().contains("is left out");
    assertThat(importBytes(export.toByteArray(), true, true)).hasSize(1);
  }

  @Test
  void aStripedObjectOfAnyLayoutReadsAsAPlainArrayInBothTools() throws IOException {
    StripedObject object = new StripedObject(pool, "o");
    object.create();
    await(
        pool.execute(
            object.firstPiece(),
            new Operation()
                .setXattr("striper.layout.stripe_unit", Bytes.of("65536"))
                .setXattr("striper.layout.stripe_count", Bytes.of("3"))
                .setXattr("striper.layout.object_size", Bytes.of("131072"))));
    byte[] model = new byte[0];

    for (int round = 0; round < 30; round++) {
      int position = random.nextInt(1 << 20);
      if (round % 3 == 1) {
        object.truncate(position);
        model = Arrays.copyOf(model, position);
      } else {
        byte[] data = randomBytes(1 + random.nextInt(300_000));
        object.write(position, new ByteArrayInputStream(data), 100_000);
        model = Arrays.copyOf(model, Math.max(model.length, position + data.length));
        System.arraycopy(data, 0, model, position, data.length);
      }
      assertThat(Arrays.mismatch(read(object), model)).as("round %d", round).isEqualTo(-1);
    }
    stock("get", "o", file, "--striper").ok();
    assertThat(file).hasBinaryContent(model);
    stock("put", "theirs", file, "--striper").ok();
    assertThat(Arrays.mismatch(read(new StripedObject(pool, "theirs")), model)).isEqualTo(-1);

    object.remove(OperationFlag.FULL_TRY);
    stock("rm", "theirs", "--striper").ok();
    assertThat(pool.list()).isEmpty();
  }

  private static byte[] read(StripedObject object) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    object.read(0, bytes, 50_000);
    return bytes.toByteArray();
  }
}
