package io.lazuli.s3.model;

import static io.lazuli.s3.error.S3Error.INVALID_ARGUMENT;
import static io.lazuli.s3.error.S3Error.INVALID_REQUEST;
import static io.lazuli.s3.error.S3Error.MALFORMED_XML;
import static io.lazuli.s3.error.S3Exception.require;
import static java.util.Objects.requireNonNullElse;

import io.lazuli.s3.error.S3Exception;
import io.lazuli.s3.text.Dates;
import io.lazuli.s3.text.XmlNode;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A bucket's rules for removing objects, old versions and unfinished uploads. */
public record Lifecycle(List<Lifecycle.Rule> rules) {
  public static final Lifecycle NONE = new Lifecycle(List.of());

  private static final String ROOT = "LifecycleConfiguration";
  private static final int MAX_RULES = 1000;
  private static final int MAX_ID_LENGTH = 255;
  private static final String LARGER = "ObjectSizeGreaterThan";
  private static final String SMALLER = "ObjectSizeLessThan";

  /** Which objects a rule is about. */
  public record Filter(String prefix, Tags tags, long largerThan, long smallerThan) {
    boolean covers(String key, Version version) {
      return key.startsWith(prefix)
          && version.attributes().tags().values().entrySet().containsAll(tags.values().entrySet())
          && version.size() > largerThan
          && version.size() < smallerThan;
    }
  }

  /** An enabled rule. A number of days is zero where the rule lacks that action. */
  public record Rule(
      String id,
      Filter filter,
      long days,
      @Nullable Instant date,
      boolean removesLoneMarkers,
      long noncurrentDays,
      long noncurrentKept,
      long uploadDays) {}

  /** When something is due, and by which rule. */
  public record Expiry(Instant time, String ruleId) {}

  /** Checks a document, and gives it with an ID in every rule. */
  public static String normalize(String document) {
    List<XmlNode> rules = new ArrayList<>();
    for (XmlNode rule : XmlNode.parse(document, ROOT).allowOnly("Rule").children()) {
      List<XmlNode> fields = new ArrayList<>(rule.children());
      if (rule.find("ID") == null) {
        fields.add(0, new XmlNode("ID", UUID.randomUUID().toString(), List.of()));
      }
      rules.add(new XmlNode(rule.name(), "", fields));
    }
    String normalized = new XmlNode(ROOT, "", rules).toDocument();
    parse(normalized);
    return normalized;
  }

  public static Lifecycle parse(String document) {
    List<XmlNode> nodes = XmlNode.parse(document, ROOT).children();
    require(
        !nodes.isEmpty() && nodes.size() <= MAX_RULES,
        MALFORMED_XML,
        "A lifecycle has 1 to 1,000 rules.");
    Set<String> ids = new HashSet<>();
    List<Rule> enabled = new ArrayList<>();
    for (XmlNode node : nodes) {
      String status = node.get("Status").text();
      require(
          status.equals("Enabled") || status.equals("Disabled"),
          MALFORMED_XML,
          "Status must be Enabled or Disabled.");
      Rule rule = rule(node);
      require(
          rule.id.length() <= MAX_ID_LENGTH && ids.add(rule.id),
          INVALID_ARGUMENT,
          "A rule's ID must be unique, and have 255 characters at most.");
      if (status.equals("Enabled")) {
        enabled.add(rule);
      }
    }
    return new Lifecycle(enabled);
  }

  private static Rule rule(XmlNode node) {
    node.all("Transition").forEach(Lifecycle::midnight);
    if (!node.all("Transition").isEmpty() || !node.all("NoncurrentVersionTransition").isEmpty()) {
      throw S3Exception.notImplemented("Transition between storage classes");
    }
    node.allowOnly(
        "ID",
        "Status",
        "Prefix",
        "Filter",
        "Expiration",
        "NoncurrentVersionExpiration",
        "AbortIncompleteMultipartUpload");
    XmlNode current =
        section(node, "Expiration").allowOnly("Days", "Date", "ExpiredObjectDeleteMarker");
    XmlNode noncurrent =
        section(node, "NoncurrentVersionExpiration")
            .allowOnly("NoncurrentDays", "NewerNoncurrentVersions");
    XmlNode uploads =
        section(node, "AbortIncompleteMultipartUpload").allowOnly("DaysAfterInitiation");
    require(
        Stream.of(current, noncurrent, uploads).anyMatch(action -> !action.children().isEmpty()),
        INVALID_REQUEST,
        "A rule needs at least one action.");
    Rule rule =
        new Rule(
            node.get("ID").text(),
            filter(node),
            positive(current, "Days"),
            midnight(current),
            current.flag("ExpiredObjectDeleteMarker"),
            positive(noncurrent, "NoncurrentDays"),
            positive(noncurrent, "NewerNoncurrentVersions"),
            positive(uploads, "DaysAfterInitiation"));
    require(
        rule.days == 0 || rule.date == null,
        MALFORMED_XML,
        "An Expiration has either Days or a Date.");
    require(
        rule.noncurrentKept == 0 || rule.noncurrentDays > 0,
        MALFORMED_XML,
        "NewerNoncurrentVersions needs NoncurrentDays.");
    require(
        rule.filter.tags.values().isEmpty() || (rule.uploadDays == 0 && !rule.removesLoneMarkers),
        INVALID_REQUEST,
        "Uploads and delete markers have no tags to filter by.");
    return rule;
  }

  private static Filter filter(XmlNode rule) {
    require(
        rule.find("Prefix") == null || rule.find("Filter") == null,
        MALFORMED_XML,
        "A rule has either a Prefix or a Filter.");
    XmlNode filter = section(rule, "Filter").allowOnly("And", "Prefix", "Tag", LARGER, SMALLER);
    List<XmlNode> all = new ArrayList<>(rule.all("Prefix"));
    all.addAll(filter.children());
    all.addAll(section(filter, "And").allowOnly("Prefix", "Tag", LARGER, SMALLER).children());
    XmlNode tests = new XmlNode("Filter", "", all);
    return new Filter(
        requireNonNullElse(tests.textOf("Prefix"), ""),
        Tags.fromElements(tests.all("Tag"), Tags.MAX_ON_OBJECT),
        requireNonNullElse(tests.numberOf(LARGER), -1L),
        requireNonNullElse(tests.numberOf(SMALLER), Long.MAX_VALUE));
  }

  private static XmlNode section(XmlNode parent, String name) {
    return requireNonNullElse(parent.find(name), new XmlNode(name, "", List.of()));
  }

  private static long positive(XmlNode parent, String name) {
    Long value = parent.numberOf(name);
    require(
        value == null || (value > 0 && value <= Integer.MAX_VALUE),
        INVALID_ARGUMENT,
        name + " must be a positive integer.");
    return requireNonNullElse(value, 0L);
  }

  private static @Nullable Instant midnight(XmlNode action) {
    String text = action.textOf("Date");
    if (text == null) {
      return null;
    }
    Instant date = Dates.parseIso(text.strip());
    require(
        date != null && date.equals(date.truncatedTo(ChronoUnit.DAYS)),
        INVALID_ARGUMENT,
        "A Date must be a midnight UTC, in ISO 8601.");
    return date;
  }

  /** When a current version expires. A delete marker does so only if it has no older versions. */
  public Optional<Expiry> ofCurrent(String key, Version version) {
    return earliest(
        rule -> {
          if (!rule.filter.covers(key, version)) {
            return null;
          }
          if (version.isDeleteMarker() && rule.removesLoneMarkers) {
            return version.modified();
          }
          return rule.date != null ? rule.date : after(version.modified(), rule.days);
        });
  }

  /** Takes when the version was superseded, and how many noncurrent versions are newer. */
  public Optional<Expiry> ofNoncurrent(
      String key, Version version, Instant superseded, long newer) {
    return earliest(
        rule ->
            rule.filter.covers(key, version) && newer >= rule.noncurrentKept
                ? after(superseded, rule.noncurrentDays)
                : null);
  }

  public Optional<Expiry> ofUpload(String key, Upload upload) {
    return earliest(
        rule ->
            key.startsWith(rule.filter.prefix) ? after(upload.initiated(), rule.uploadDays) : null);
  }

  private Optional<Expiry> earliest(Function<Rule, @Nullable Instant> due) {
    Expiry first = null;
    for (Rule rule : rules) {
      Instant time = due.apply(rule);
      if (time != null && (first == null || time.isBefore(first.time))) {
        first = new Expiry(time, rule.id);
      }
    }
    return Optional.ofNullable(first);
  }

  /** Amazon rounds up to the next midnight UTC. */
  private static @Nullable Instant after(Instant start, long days) {
    return days == 0 ? null : start.truncatedTo(ChronoUnit.DAYS).plus(days + 1, ChronoUnit.DAYS);
  }
}
