package io.lazuli.tools.rbd;

import io.lazuli.block.format.Feature;
import io.lazuli.block.format.HeaderObject;
import io.lazuli.block.format.Layout;
import io.lazuli.block.image.Image;
import io.lazuli.block.image.ImageOptions;
import io.lazuli.tools.client.ClientCommand;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Progress;
import io.lazuli.tools.client.Quantities;
import io.lazuli.tools.client.Verb;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The flags of {@code lazuli rbd}. The exit code is the errno, as with the stock tool. */
@Command(
    name = "rbd",
    description = {
      "Manage block device images, in the words of the stock rbd command.",
      "IMAGE is [POOL/[NAMESPACE/]]NAME, and SNAP is IMAGE@NAME. An ID takes a pool likewise."
    },
    customSynopsis = "lazuli rbd [OPTIONS] COMMAND [ARGUMENTS]",
    sortOptions = false,
    usageHelpWidth = 100)
public final class RbdCommand extends ClientCommand {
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
      description = "Default: rbd.")
  private String pool = ImageSpec.DEFAULT_POOL;

  @Option(names = "--namespace", paramLabel = "NAME", description = "The pool's namespace.")
  private String namespace = "";

  @Option(names = "--snap", paramLabel = "NAME", description = "The snapshot, in place of @NAME.")
  private String snapshot = "";

  @Option(names = "--dest-pool", paramLabel = "POOL", description = "The pool of a new image.")
  private @Nullable String destinationPool;

  @Option(
      names = {"-s", "--size"},
      paramLabel = "SIZE",
      description = "In MiB, or with K, M, G or T.")
  private @Nullable String size;

  @Option(names = "--allow-shrink", description = "resize: allow the loss of data.")
  boolean allowShrink;

  @Option(
      names = "--object-size",
      paramLabel = "SIZE",
      description = "From 4K to 32M. Default: 4M.")
  private @Nullable String objectSize;

  @Option(
      names = "--stripe-unit",
      paramLabel = "SIZE",
      description = "Stripe in units of this size,")
  private @Nullable String stripeUnit;

  @Option(names = "--stripe-count", paramLabel = "N", description = "over so many objects.")
  private int stripeCount;

  @Option(
      names = "--image-feature",
      paramLabel = "NAME",
      split = ",",
      description =
          "Of layering, exclusive-lock, object-map, fast-diff, deep-flatten. Default: all.")
  private List<String> features = new ArrayList<>();

  @Option(names = "--data-pool", paramLabel = "POOL", description = "Another pool for the data.")
  private @Nullable String dataPool;

  @Option(
      names = {"-l", "--long"},
      description = "ls, trash ls: with details.")
  boolean detailed;

  @Option(names = "--from-snap", paramLabel = "NAME", description = "diff: since this snapshot.")
  @Nullable String fromSnapshot;

  @Option(names = "--whole-object", description = "diff: in whole objects.")
  boolean wholeObjects;

  @Option(
      names = {"-a", "--all"},
      description = "trash ls: also what no user put there.")
  boolean all;

  @Option(
      names = "--expires-at",
      paramLabel = "TIME",
      description = "trash mv: protect it until then.")
  String expiresAt = "now";

  @Option(
      names = "--expired-before",
      paramLabel = "TIME",
      description = "trash purge: in place of now.")
  String expiredBefore = "now";

  @Option(names = "--image", paramLabel = "NAME", description = "trash restore: a new name.")
  @Nullable String restoredName;

  @Option(names = "--force", description = "trash rm: even if it is protected.")
  boolean force;

  @Option(names = "--format", paramLabel = "FORMAT", description = "plain or json.")
  private String format = "plain";

  @Option(names = "--pretty-format", description = "Indent the JSON.")
  private boolean pretty;

  @Option(names = "--no-progress", description = "Draw no progress bar.")
  private boolean noProgress;

  @Option(names = "--io-type", paramLabel = "TYPE", description = "bench: read or write.")
  String ioType = "";

  @Option(
      names = "--io-size",
      paramLabel = "SIZE",
      description = "bench: of a request. Default: 4K.")
  String ioSize = "4K";

  @Option(names = "--io-threads", paramLabel = "N", description = "bench: in flight. Default: 16.")
  int ioDepth = 16;

  @Option(names = "--io-total", paramLabel = "SIZE", description = "bench: in all. Default: 1G.")
  String ioTotal = "1G";

  @Option(names = "--io-pattern", paramLabel = "PATTERN", description = "bench: seq or rand.")
  String ioPattern = "seq";

  public RbdCommand() {
    super("rbd");
  }

  @Override
  public List<Verb<RbdCommand>> verbs() {
    return RbdVerbs.ALL;
  }

  @Override
  protected int run() throws IOException {
    if (help && spec != null) {
      out().line(spec.commandLine().getUsageMessage());
      Verb.describe(RbdVerbs.ALL, out());
    } else if (restoredName != null && !String.join(" ", words).startsWith("trash restore ")) {
      throw new IllegalArgumentException(
          "--image is for trash restore; name the image as an argument");
    } else {
      Verb.run(RbdVerbs.ALL, this, words);
    }
    return 0;
  }

  ImageSpec defaults() {
    return new ImageSpec(pool, namespace, "", snapshot);
  }

  /** The pool and namespace that an optional argument names. */
  ImageSpec place(List<String> arguments) {
    return arguments.isEmpty() ? defaults() : imageOrSnapshot(arguments.get(0) + "/*");
  }

  ImageSpec imageOrSnapshot(String text) {
    return ImageSpec.parse(text, defaults());
  }

  ImageSpec image(String text) {
    return withoutSnapshot(imageOrSnapshot(text));
  }

  ImageSpec snapshot(String text) {
    ImageSpec named = imageOrSnapshot(text);
    if (!named.hasSnapshot()) {
      throw new IllegalArgumentException("name the snapshot, as in " + named + "@NAME");
    }
    return named;
  }

  /** The name of an image to be made. */
  ImageSpec destination(String text) {
    return withoutSnapshot(
        ImageSpec.parse(
            text,
            new ImageSpec(destinationPool == null ? pool : destinationPool, namespace, "", "")));
  }

  HeaderObject find(ImageSpec image) {
    return image.images(rados()).find(image.image());
  }

  void change(ImageSpec named, Consumer<Image> change) {
    try (Image image = named.images(rados()).open(named.image())) {
      change.accept(image);
    }
  }

  long size() {
    if (size == null) {
      throw new IllegalArgumentException("give the size with --size");
    }
    return Quantities.parseBytes("--size", size.matches("[0-9]+") ? size + "M" : size);
  }

  /** The base, changed by the flags. */
  ImageOptions options(ImageOptions base) {
    Layout layout = base.layout();
    if (objectSize != null) {
      long bytes = Quantities.parseBytes("--object-size", objectSize);
      layout = Layout.plain(Long.bitCount(bytes) == 1 ? Long.numberOfTrailingZeros(bytes) : 0);
    }
    if ((stripeUnit == null) != (stripeCount == 0)) {
      throw new IllegalArgumentException("give both --stripe-unit and --stripe-count, or neither");
    }
    if (stripeUnit != null) {
      long unit = Quantities.parseBytes("--stripe-unit", stripeUnit);
      layout = new Layout(layout.order(), (int) Math.min(unit, Integer.MAX_VALUE), stripeCount);
    }
    return new ImageOptions(
        layout,
        features.isEmpty()
            ? base.features()
            : features.stream().map(Feature::parse).collect(Collectors.toSet()),
        Optional.ofNullable(dataPool));
  }

  Format format() {
    Format chosen = Format.parse(format);
    return chosen.isJson() && pretty ? Format.JSON_PRETTY : chosen;
  }

  Progress progress(String task) {
    return new Progress(task, !noProgress);
  }

  private static ImageSpec withoutSnapshot(ImageSpec image) {
    if (image.hasSnapshot()) {
      throw new IllegalArgumentException("this takes an image, not the snapshot " + image);
    }
    return image;
  }
}
