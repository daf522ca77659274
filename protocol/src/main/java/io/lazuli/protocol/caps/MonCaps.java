package io.lazuli.protocol.caps;

import io.lazuli.protocol.entity.EntityName;
import java.net.InetAddress;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.PatternSyntaxException;

/** What a key may do at the monitors. Immutable. */
public final class MonCaps {
  public static final MonCaps ALL =
      new MonCaps(List.of(new Limited(new MonGrant.Everything(), Network.ANY)));

  private record Limited(MonGrant grant, Network network) {}

  private final List<Limited> grants;

  private MonCaps(List<Limited> grants) {
    this.grants = grants;
  }

  /**
   * Reads a capability such as {@code allow r, profile rbd}.
   *
   * @throws IllegalArgumentException with the place at which the text stops making sense
   */
  public static MonCaps parse(EntityName holder, String text) {
    return new MonCaps(
        new CapScanner("mon", text)
            .grants(
                in -> {
                  List<MonGrant> grants = clause(in, holder);
                  Network network = in.network();
                  return grants.stream().map(grant -> new Limited(grant, network)).toList();
                }));
  }

  /** Whether a message may use a service ({@code mon}, {@code osd}, {@code pg}, {@code log}). */
  public boolean allows(String service, Access access) {
    return allowsCommand(service, "", Map.of(), Set.of(access));
  }

  /**
   * Whether a command may run.
   *
   * @param service the {@code module} of the command's description
   * @param arguments its arguments as text, with lists joined by spaces; a command that takes
   *     {@code caps} gives each as {@code caps_SERVICE}
   * @param needed the {@code perm} of its description; see {@link Access#of}
   */
  public boolean allowsCommand(
      String service, String prefix, Map<String, String> arguments, Set<Access> needed) {
    Set<Access> allowed = EnumSet.noneOf(Access.class);
    for (Limited limited : grants) {
      allowed.addAll(limited.grant().allowed(service, prefix, arguments));
    }
    return allowed.containsAll(needed);
  }

  /** Whether this is {@code allow *}. */
  public boolean allowsEverything() {
    return grants().contains(new MonGrant.Everything());
  }

  MonCaps from(InetAddress address) {
    return new MonCaps(
        grants.stream().filter(limited -> limited.network().contains(address)).toList());
  }

  List<MonGrant> grants() {
    return grants.stream().map(Limited::grant).toList();
  }

  private static List<MonGrant> clause(CapScanner in, EntityName holder) {
    boolean allow = in.keyword("allow");
    Optional<String> profile = in.option("profile");
    if (profile.isPresent()) {
      return MonProfiles.expand(profile.get(), holder);
    }
    if (!allow) {
      throw in.expected("'allow' or 'profile'");
    }
    return List.of(grant(in));
  }

  private static MonGrant grant(CapScanner in) {
    if (in.wildcard()) {
      return new MonGrant.Everything();
    }
    Optional<String> service = in.option("service");
    if (service.isPresent()) {
      return new MonGrant.Service(service.get(), in.wildcard() ? MonGrant.FULL : access(in));
    }
    Optional<String> command = in.option("command");
    if (command.isPresent()) {
      return new MonGrant.Command(command.get(), in.keyword("with") ? constraints(in) : Map.of());
    }
    return new MonGrant.AnyService(access(in));
  }

  private static Set<Access> access(CapScanner in) {
    Set<Access> access = in.letters();
    if (access.isEmpty()) {
      throw in.expected("r, w, x or *");
    }
    return access;
  }

  private static Map<String, Predicate<String>> constraints(CapScanner in) {
    Map<String, Predicate<String>> constraints = new HashMap<>();
    do {
      constraints.merge(in.nonEmptyValue(), constraint(in), Predicate::and);
    } while (in.hasValue() && !in.peek().equals("network"));
    return constraints;
  }

  private static Predicate<String> constraint(CapScanner in) {
    if (in.symbol('=')) {
      return in.nonEmptyValue()::equals;
    }
    if (in.keyword("prefix")) {
      String prefix = in.nonEmptyValue();
      return argument -> argument.startsWith(prefix);
    }
    if (!in.keyword("regex")) {
      throw in.expected("=, 'prefix' or 'regex'");
    }
    try {
      return new BoundedRegex(in.nonEmptyValue());
    } catch (PatternSyntaxException e) {
      throw in.expected("a valid regular expression before this (" + e.getDescription() + ")");
    }
  }
}
