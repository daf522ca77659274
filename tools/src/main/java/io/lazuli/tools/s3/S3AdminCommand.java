package io.lazuli.tools.s3;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.Rados;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.s3.catalog.Quota;
import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.store.Store;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Verb;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags of {@code lazuli s3-admin}. It works on the cluster itself, and needs no gateway. */
@Command(
    name = "s3-admin",
    description = "Manage S3 users, keys, quotas and buckets, in the words of radosgw-admin.",
    customSynopsis = "lazuli s3-admin COMMAND [OPTIONS]",
    sortOptions = false,
    usageHelpWidth = 100)
public final class S3AdminCommand extends ClientCommand {
  /** Whose quota is meant. */
  enum Scope {
    USER,
    BUCKET
  }

  private static final List<Verb<S3AdminCommand>> VERBS =
      Stream.concat(UserVerbs.ALL.stream(), BucketVerbs.ALL.stream()).toList();

  @Option(names = "--uid", paramLabel = "ID", description = "The user.")
  @Nullable String uid;

  @Option(
      names = "--display-name",
      paramLabel = "NAME",
      description = "The user's name in listings and ACLs.")
  @Nullable String displayName;

  @Option(
      names = "--email",
      paramLabel = "ADDRESS",
      description = "By which ACLs can name the user.")
  @Nullable String email;

  @Option(names = "--access-key", paramLabel = "KEY", description = "Default: a random one.")
  @Nullable String accessKey;

  @Option(
      names = {"--secret-key", "--secret"},
      paramLabel = "SECRET",
      description = "Default: a random one.")
  @Nullable String secretKey;

  @Option(names = "--gen-access-key", description = "As by default.")
  boolean generateAccessKey;

  @Option(names = "--gen-secret", description = "As by default.")
  boolean generateSecret;

  @Option(names = "--key-type", paramLabel = "s3", description = "The only type.")
  String keyType = "s3";

  @Option(
      names = "--max-buckets",
      paramLabel = "N",
      description = "0 for any number, -1 for none. Default: 1000.")
  @Nullable Integer maxBuckets;

  @Option(
      names = {"-b", "--bucket"},
      paramLabel = "NAME",
      description = "The bucket.")
  @Nullable String bucket;

  @Option(
      names = "--max-entries",
      paramLabel = "N",
      description = "How many objects to list. Default: 1000.")
  int maxEntries = 1000;

  @Option(
      names = "--quota-scope",
      paramLabel = "user|bucket",
      description = "With --uid: all of the user's buckets together, or each.")
  @Nullable Scope scope;

  @Option(names = "--max-size", paramLabel = "SIZE", description = "Such as 10G; -1 for no limit.")
  @Nullable String maxSize;

  @Option(names = "--max-objects", paramLabel = "N", description = "-1 for no limit.")
  @Nullable Long maxObjects;

  @Option(
      names = {"--purge-data", "--purge-objects"},
      description = "Remove a user's buckets, or a bucket's objects, too.")
  boolean purge;

  @Option(names = "--format", paramLabel = "json", description = "The only format.")
  private String format = "json";

  @Option(
      names = {"-h", "--help"},
      description = "Show this help.")
  private boolean help;

  @Parameters(hidden = true)
  private List<String> words = new ArrayList<>();

  @Spec private @Nullable CommandSpec spec;

  private @Nullable Store store;

  public S3AdminCommand() {
    super("s3-admin");
  }

  @Override
  public List<Verb<S3AdminCommand>> verbs() {
    return VERBS;
  }

  @Override
  protected int run() throws IOException {
    if (help) {
      out().line(requireNonNull(spec).commandLine().getUsageMessage());
      Verb.describe(VERBS, out());
      return 0;
    }
    if (!keyType.equals("s3") || !format.equals("json")) {
      throw new IllegalArgumentException("the only --key-type is s3, and the only --format json");
    }
    try {
      Verb.run(VERBS, this, words);
      return 0;
    } catch (S3Exception e) {
      throw RadosException.of(
          e.error() == S3Error.NO_SUCH_BUCKET ? Errno.ENOENT : Errno.EAGAIN,
          String.valueOf(e.getMessage()));
    } finally {
      if (store != null) {
        store.close();
      }
    }
  }

  /** Opened with the settings of the gateway {@code client.s3}, which say where the pools are. */
  Store store() {
    if (store == null) {
      Rados rados = rados();
      EntityName gateway = EntityName.parse("client.s3");
      store =
          new Store(
              rados,
              Files.exists(confFile()) ? Config.read(confFile(), gateway) : Config.empty(gateway),
              Clock.systemUTC());
    }
    return store;
  }

  void print(JsonNode value) {
    out().json(value, Format.JSON_PRETTY);
  }

  /** The quota with the limits that the flags give. */
  Quota limited(Quota old) {
    long bytes =
        maxSize == null
            ? old.maxBytes()
            : maxSize.startsWith("-") ? -1 : Quantities.parseBytes(maxSize);
    return new Quota(old.enabled(), bytes, requireNonNullElse(maxObjects, old.maxObjects()));
  }

  static <T> T needed(@Nullable T value, String flag) {
    if (value == null) {
      throw new IllegalArgumentException("this command needs " + flag);
    }
    return value;
  }
}
