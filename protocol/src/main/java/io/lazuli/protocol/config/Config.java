package io.lazuli.protocol.config;

import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.entity.EntityName;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one participant. Immutable. A value comes from the first of: {@link #with}, the
 * file's sections {@code [type.id]}, {@code [type]} and {@code [global]}, {@link #withFallbacks},
 * the setting's default. Methods throw {@link ConfigException} with the place and the cause.
 */
public final class Config {
  private static final Pattern VARIABLE = Pattern.compile("\\$(?:\\{(\\w+)\\}|(\\w+))");
  private static final int MAX_EXPANSION_DEPTH = 8;
  private static final int MAX_VALUE_LENGTH = 64 * 1024;

  private final EntityName name;
  private final List<IniFile.Entry> file;
  private final Map<String, IniFile.Entry> values;

  private Config(EntityName name, List<IniFile.Entry> file, Map<String, IniFile.Entry> values) {
    this.name = name;
    this.file = file;
    this.values = values;
  }

  /** Every setting at its default. */
  public static Config empty(EntityName name) {
    return new Config(name, List.of(), Map.of());
  }

  public static Config read(Path file, EntityName name) {
    return parse(TextFiles.read(file), file.toString(), name);
  }

  /** Reads the text of a ceph.conf; {@code source} names it in errors. */
  public static Config parse(String text, String source, EntityName name) {
    List<IniFile.Entry> file = IniFile.parse(text, source);
    Map<String, IniFile.Entry> values = new LinkedHashMap<>();
    for (String section : List.of(IniFile.GLOBAL, name.type().word(), name.toString())) {
      file.stream()
          .filter(entry -> entry.section().equals(section))
          .forEach(entry -> values.put(entry.key(), entry));
    }
    return new Config(name, file, values);
  }

  /**
   * Reads the file that a command should use: the one named, else {@code CEPH_CONF}, else the first
   * that exists of /etc/ceph/ceph.conf, ~/.ceph/ceph.conf and {@code lastResorts}. With no file,
   * every setting has its default. {@code CEPH_KEYRING} overrides the file's {@code keyring}.
   */
  public static Config find(
      @Nullable Path named,
      EntityName name,
      Map<String, String> environment,
      List<Path> lastResorts) {
    Path home = Path.of(environment.getOrDefault("HOME", System.getProperty("user.home")));
    Stream<Path> usual = Stream.of(Path.of("/etc/ceph/ceph.conf"), home.resolve(".ceph/ceph.conf"));
    Config config =
        Optional.ofNullable(named)
            .or(
                () ->
                    Optional.ofNullable(environment.get("CEPH_CONF"))
                        .filter(path -> !path.isEmpty())
                        .map(Path::of))
            .or(() -> Stream.concat(usual, lastResorts.stream()).filter(Files::exists).findFirst())
            .map(path -> read(path, name))
            .orElseGet(() -> empty(name));
    String keyring = environment.getOrDefault("CEPH_KEYRING", "");
    return keyring.isEmpty() ? config : config.with(ProtocolSettings.KEYRING, keyring);
  }

  /** Whose settings these are. */
  public EntityName name() {
    return name;
  }

  /** With one value overridden, as by a command-line flag. */
  public Config with(String key, String value) {
    Map<String, IniFile.Entry> changed = new LinkedHashMap<>(values);
    IniFile.Entry entry = entry(key, value, "option");
    changed.put(entry.key(), entry);
    return new Config(name, file, changed);
  }

  public Config with(Setting<?> setting, String value) {
    return with(setting.name(), value);
  }

  /** With the monitors' central values for whatever is not set here. */
  public Config withFallbacks(Map<String, String> central) {
    Map<String, IniFile.Entry> changed = new LinkedHashMap<>(values);
    central.forEach(
        (key, value) ->
            changed.putIfAbsent(IniFile.normalizeKey(key), entry(key, value, "ceph config")));
    return new Config(name, file, changed);
  }

  /** Parses on every call: read a setting once, not for each request. */
  public <T> T get(Setting<T> setting) {
    IniFile.Entry entry = values.get(setting.name());
    if (entry == null) {
      boolean hasVariables = setting.defaultText().contains("$");
      return hasVariables
          ? setting.parse(expand(entry(setting.name(), setting.defaultText(), "default"), 0))
          : setting.defaultValue();
    }
    String text = expand(entry, 0);
    try {
      return setting.parse(text);
    } catch (ConfigException e) {
      throw new ConfigException(entry.place() + ": " + e.getMessage(), e);
    }
  }

  /** The text of any key, with its variables expanded. */
  public Optional<String> text(String key) {
    return Optional.ofNullable(values.get(IniFile.normalizeKey(key)))
        .map(entry -> expand(entry, 0));
  }

  /**
   * Checks the value of every known setting, and returns a warning for each other key, with the
   * nearest name. Unknown keys are no error because stock clients read the same file.
   */
  public List<String> check(Collection<Setting<?>> known) {
    known.forEach(this::get);
    List<String> names = known.stream().map(Setting::name).toList();
    return values.values().stream()
        .filter(entry -> !names.contains(entry.key()))
        .map(
            entry ->
                entry.place()
                    + ": unknown setting "
                    + entry.key()
                    + Spelling.nearest(entry.key(), names)
                        .map(nearest -> "; did you mean " + nearest + "?")
                        .orElse(""))
        .toList();
  }

  /** The monitors from {@code mon_host}, or else from each {@code [mon.ID] mon_addr}. */
  public List<EntityAddress> monitorAddresses() {
    IniFile.Entry hosts = values.get(ProtocolSettings.MON_HOST.name());
    List<IniFile.Entry> entries =
        hosts != null
            ? List.of(hosts)
            : file.stream()
                .filter(
                    entry -> entry.section().startsWith("mon.") && entry.key().equals("mon_addr"))
                .toList();
    if (entries.isEmpty()) {
      throw new ConfigException(
          "no monitors are configured; name a ceph.conf that sets mon_host with -c, or start a cluster with 'lazuli up'");
    }
    return entries.stream().flatMap(entry -> at(entry, MonitorHosts::parse).stream()).toList();
  }

  /** Our own key, from {@code key}, {@code keyfile} or the first {@code keyring} that exists. */
  public CryptoKey key() {
    IniFile.Entry inline = values.get(ProtocolSettings.KEY.name());
    if (inline != null && !inline.value().isEmpty()) {
      return at(inline, CryptoKey::fromBase64);
    }
    IniFile.Entry keyfile = values.get(ProtocolSettings.KEYFILE.name());
    if (keyfile != null && !keyfile.value().isEmpty()) {
      return at(keyfile, path -> CryptoKey.fromBase64(TextFiles.read(Path.of(path))));
    }
    String paths = get(ProtocolSettings.KEYRING);
    // A path may hold commas, so the whole value is tried before its parts.
    Path keyring =
        Stream.concat(Stream.of(paths), Arrays.stream(paths.split("[,;]", -1)))
            .map(String::strip)
            .filter(path -> !path.isEmpty())
            .map(Config::keyringPath)
            .filter(path -> !Files.notExists(path))
            .findFirst()
            .orElseThrow(() -> new ConfigException("no keyring for " + name + " at " + paths));
    return Keyring.read(keyring)
        .find(name)
        .orElseThrow(() -> new ConfigException(keyring + " has no key for " + name))
        .key();
  }

  private static Path keyringPath(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      throw new ConfigException(
          "keyring = " + text + ": not a file name in this locale; use a UTF-8 one", e);
    }
  }

  private <T> T at(IniFile.Entry entry, Function<String, T> parser) {
    try {
      return parser.apply(expand(entry, 0));
    } catch (IllegalArgumentException e) {
      throw new ConfigException(entry.place() + ": " + entry.key() + ": " + e.getMessage(), e);
    }
  }

  private String expand(IniFile.Entry entry, int depth) {
    if (depth > MAX_EXPANSION_DEPTH) {
      throw new ConfigException(
          entry.place() + ": " + entry.key() + " is defined in terms of itself");
    }
    StringBuilder expanded = new StringBuilder();
    Matcher use = VARIABLE.matcher(entry.value());
    while (use.find()) {
      String variable = use.group(1) != null ? use.group(1) : use.group(2);
      use.appendReplacement(
          expanded, Matcher.quoteReplacement(variable(variable, depth).orElse(use.group())));
      if (expanded.length() > MAX_VALUE_LENGTH) {
        throw new ConfigException(
            entry.place()
                + ": "
                + entry.key()
                + " expands to more than "
                + MAX_VALUE_LENGTH
                + " characters");
      }
    }
    return use.appendTail(expanded).toString();
  }

  private Optional<String> variable(String variable, int depth) {
    return switch (variable) {
      case "cluster" -> Optional.of("ceph");
      case "type" -> Optional.of(name.type().word());
      case "id", "num" -> Optional.of(name.id());
      case "name" -> Optional.of(name.toString());
      case "pid" -> Optional.of(Long.toString(ProcessHandle.current().pid()));
      case "home" -> Optional.of(System.getProperty("user.home"));
      case "host" ->
          Optional.of(values.containsKey("host") ? values.get("host").value() : shortHostName());
      default -> Optional.ofNullable(values.get(variable)).map(entry -> expand(entry, depth + 1));
    };
  }

  /** This host's name up to the first dot, found without a look-up. */
  public static String shortHostName() {
    Path kernel = Path.of("/proc/sys/kernel/hostname");
    String hostName = Files.isReadable(kernel) ? TextFiles.read(kernel).strip() : "localhost";
    return hostName.split("\\.", 2)[0];
  }

  private static IniFile.Entry entry(String key, String value, String place) {
    return new IniFile.Entry(IniFile.GLOBAL, IniFile.normalizeKey(key), value, place);
  }
}
