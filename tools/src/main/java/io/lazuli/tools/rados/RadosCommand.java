package io.lazuli.tools.rados;

import static io.lazuli.rados.Rados.await;

import io.lazuli.protocol.map.PgId;
import io.lazuli.rados.Pool;
import io.lazuli.rados.RadosOptions;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.client.Verb;
import io.lazuli.tools.rados.load.LoadOptions;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags of {@code lazuli rados}, which, as in the stock tool, all its verbs share. */
@Command(
    name = "rados",
    description = "Read, write and inspect objects, in the words of the stock rados command.",
    customSynopsis = "lazuli rados [OPTIONS] COMMAND [ARGUMENTS]",
    sortOptions = false,
    usageHelpWidth = 100)
public final class RadosCommand extends ClientCommand {
  private static final int MAX_BLOCK_BYTES = 64 << 20;
  private static final Set<String> UNSUPPORTED =
      Set.of(
          "set-redirect",
          "set-chunk",
          "tier-promote",
          "tier-flush",
          "tier-evict",
          "unset-manifest",
          "cache-flush",
          "cache-try-flush",
          "cache-evict",
          "cache-flush-evict-all",
          "cache-try-flush-evict-all");

  @Spec private @Nullable CommandSpec spec;

  @Parameters(hidden = true)
  private List<String> words = new ArrayList<>();

  @Option(
      names = {"-h", "--help"},
      description = "Show this help.")
  private boolean help;

  @Option(
      names = {"-p", "--pool"},
      paramLabel = "POOL",
      description = "The pool to work in.")
  private @Nullable String poolName;

  @Option(
      names = {"-C", "--create", "--create-pool"},
      description = "Create the pool first.")
  private boolean createPool;

  @Option(
      names = {"-N", "--namespace"},
      paramLabel = "NAME",
      description = "The namespace.")
  private String namespace = "";

  @Option(
      names = "--pgid",
      paramLabel = "PG",
      description = "The pool of this placement group; ls lists the group alone.")
  @Nullable String pg;

  @Option(
      names = "--striper",
      description = "Cut objects of any size into pieces, as libradosstriper does.")
  boolean striped;

  @Option(names = "--object-locator", paramLabel = "KEY", description = "The locator key.")
  String locator = "";

  @Option(
      names = {"-s", "--snap"},
      paramLabel = "NAME",
      description = "Read at a pool snapshot.")
  private @Nullable String snapshot;

  @Option(
      names = {"-S", "--snapid"},
      paramLabel = "ID",
      description = "Read at a snapshot id.")
  private @Nullable String snapshotId;

  @Option(
      names = {"-f", "--format"},
      paramLabel = "FORMAT",
      description = "plain, json or json-pretty.")
  private String format = "plain";

  @Option(
      names = {"-b", "--block-size"},
      paramLabel = "SIZE",
      description = "The size of one request of put, get and bench. Default: 4M.")
  private String blockSize = "4M";

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "ls: write to this file.")
  String output = "-";

  @Option(names = "--all", description = "ls: list all namespaces.")
  boolean allNamespaces;

  @Option(names = "--default", description = "ls: list the default namespace, despite --all.")
  boolean defaultNamespace;

  @Option(names = "--offset", paramLabel = "SIZE", description = "put, get: start here.")
  @Nullable String offset;

  @Option(names = "--force-full", description = "rm, purge: go on in a full pool.")
  boolean forceFull;

  @Option(names = "--target-pool", paramLabel = "POOL", description = "cp: the copy's pool.")
  @Nullable String targetPool;

  @Option(names = "--target-nspace", paramLabel = "NAME", description = "cp: its namespace.")
  String targetNamespace = "";

  @Option(names = "--target-locator", paramLabel = "KEY", description = "cp: its locator key.")
  String targetLocator = "";

  @Option(names = "--input-file", paramLabel = "FILE", description = "Take the value from a file.")
  String inputFile = "-";

  @Option(names = "--omap-key-file", paramLabel = "FILE", description = "Take the key from a file.")
  @Nullable String omapKeyFile;

  @Option(names = "--lock-cookie", paramLabel = "TEXT", description = "lock: the holder's cookie.")
  String lockCookie = "";

  @Option(names = "--lock-tag", paramLabel = "TEXT", description = "lock: the holders' tag.")
  String lockTag = "";

  @Option(names = "--lock-description", paramLabel = "TEXT", description = "lock: a note.")
  String lockDescription = "";

  @Option(names = "--lock-duration", paramLabel = "SECONDS", description = "lock: when it lapses.")
  int lockSeconds;

  @Option(names = "--lock-type", paramLabel = "TYPE", description = "lock: exclusive or shared.")
  String lockType = "exclusive";

  @Option(names = "--yes-i-really-really-mean-it", description = "purge: confirm.")
  boolean confirmedTwice;

  @Option(names = "--yes-i-really-mean-it", description = "cppool: confirm.")
  boolean confirmed;

  @Option(names = "--no-overwrite", description = "import: keep the objects that exist.")
  boolean noOverwrite;

  @Option(names = "--dry-run", description = "import: only say what would be done.")
  boolean dryRun;

  @Mixin BenchOptions bench = new BenchOptions();

  @Mixin LoadOptions load = new LoadOptions();

  private @Nullable Pool pool;
  private boolean someFailed;

  public RadosCommand() {
    super("rados");
  }

  @Override
  public List<Verb<RadosCommand>> verbs() {
    return RadosVerbs.ALL;
  }

  @Override
  protected int run() throws IOException {
    if (help && spec != null) {
      out().line(spec.commandLine().getUsageMessage());
      Verb.describe(RadosVerbs.ALL, out());
      return 0;
    }
    if (!words.isEmpty() && UNSUPPORTED.contains(words.get(0))) {
      throw new IllegalArgumentException("'" + words.get(0) + "' is not supported");
    }
    Verb.run(
        striped ? RadosVerbs.ALL.stream().map(StripedVerbs::of).toList() : RadosVerbs.ALL,
        this,
        words);
    return someFailed ? 1 : 0;
  }

  /** The stock tool exits with 1 whatever the cause. */
  @Override
  protected int exitCode(int errno) {
    return 1;
  }

  @Override
  protected RadosOptions connection() {
    return super.connection().maxInFlight(Math.max(1024, bench.concurrency), 1L << 30);
  }

  /** The view that the flags select. */
  Pool pool() {
    if (pool == null) {
      pool = namedPool().withNamespace(namespace).withLocator(locator);
      if (snapshot != null) {
        pool = pool.atSnapshot(await(pool.snapshots().find(snapshot)).id());
      } else if (snapshotId != null) {
        pool = pool.atSnapshot(Quantities.parseCount("--snapid", snapshotId));
      }
    }
    return pool;
  }

  private Pool namedPool() {
    PgId group = pg == null ? null : PgId.parse(pg);
    if (poolName == null) {
      if (group == null) {
        throw new IllegalArgumentException("name the pool with -p POOL");
      }
      return rados().pool(group.pool());
    }
    if (createPool) {
      await(rados().cluster().createPool(poolName));
    }
    Pool named = rados().pool(poolName);
    if (group != null && group.pool() != named.id()) {
      throw new IllegalArgumentException("PG " + group + " is not in the pool " + poolName);
    }
    return named;
  }

  long offsetBytes() {
    return offset == null ? 0 : Quantities.parseBytes("--offset", offset);
  }

  boolean hasPool() {
    return poolName != null || pg != null;
  }

  Format format() {
    return Format.parse(format);
  }

  int blockBytes() {
    long bytes = Quantities.parseBytes("the block size", blockSize);
    if (bytes < 1 || bytes > MAX_BLOCK_BYTES) {
      throw new IllegalArgumentException("the block size must be from 1 to 64M, not " + blockSize);
    }
    return (int) bytes;
  }

  /** Reports one failure among several objects; the command goes on, and exits with 1. */
  void failedOne(RuntimeException failure) {
    complain(String.valueOf(failure.getMessage()));
    someFailed = true;
  }
}
