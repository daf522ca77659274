package io.lazuli.protocol.config;

import io.lazuli.protocol.auth.Credentials;
import io.lazuli.protocol.auth.CryptoKey;
import io.lazuli.protocol.entity.EntityName;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Keys and capabilities by name, in Ceph's keyring format. Immutable. */
public final class Keyring {
  private static final String CAPS_PREFIX = "caps_";

  private final Map<EntityName, Credentials> entries = new LinkedHashMap<>();

  private Keyring(Collection<Credentials> all) {
    all.forEach(credentials -> entries.put(credentials.name(), credentials));
  }

  public static Keyring of(Collection<Credentials> entries) {
    return new Keyring(entries);
  }

  public static Keyring of(Credentials... entries) {
    return new Keyring(List.of(entries));
  }

  /**
   * Reads a file.
   *
   * @throws ConfigException with the file, the line and the cause
   */
  public static Keyring read(Path file) {
    return parse(TextFiles.read(file), file.toString());
  }

  /** Reads a keyring's text; {@code source} names it in errors. */
  public static Keyring parse(String text, String source) {
    Map<String, List<IniFile.Entry>> sections =
        IniFile.parse(text, source).stream()
            .collect(
                Collectors.groupingBy(
                    IniFile.Entry::section, LinkedHashMap::new, Collectors.toList()));
    return new Keyring(sections.values().stream().map(Keyring::readSection).toList());
  }

  public Optional<Credentials> find(EntityName name) {
    return Optional.ofNullable(entries.get(name));
  }

  public List<Credentials> entries() {
    return List.copyOf(entries.values());
  }

  /** With one more entry, which replaces any of its name. */
  public Keyring with(Credentials credentials) {
    return new Keyring(Stream.concat(entries.values().stream(), Stream.of(credentials)).toList());
  }

  /** The file's text, secrets included. */
  public String toText() {
    StringBuilder text = new StringBuilder();
    for (Credentials entry : entries.values()) {
      text.append('[')
          .append(entry.name())
          .append("]\n\tkey = ")
          .append(entry.key().toBase64())
          .append('\n');
      entry
          .caps()
          .forEach(
              (service, caps) ->
                  text.append("\tcaps ")
                      .append(service)
                      .append(" = ")
                      .append(quote(caps))
                      .append('\n'));
    }
    return text.toString();
  }

  /** Writes the file atomically, readable by its owner alone. */
  public void write(Path file) throws IOException {
    TextFiles.writeSecret(file, toText());
  }

  /** A line break is only a space in a capability, but would end the entry in the file. */
  private static String quote(String caps) {
    return '"' + caps.replace("\\", "\\\\").replace("\"", "\\\"").replaceAll("\\R", " ") + '"';
  }

  private static Credentials readSection(List<IniFile.Entry> lines) {
    IniFile.Entry first = lines.get(0);
    if (first.section().equals(IniFile.GLOBAL)) {
      throw new ConfigException(
          first.place() + ": expected a heading such as [client.admin] before this line");
    }
    EntityName name = at(first, () -> EntityName.parse(first.section()));
    CryptoKey key = null;
    Map<String, String> caps = new TreeMap<>();
    for (IniFile.Entry line : lines) {
      if (line.key().equals("key")) {
        key = at(line, () -> CryptoKey.fromBase64(line.value()));
      } else if (line.key().startsWith(CAPS_PREFIX)) {
        caps.put(line.key().substring(CAPS_PREFIX.length()), line.value());
      } else if (!line.key().equals("auid")) {
        throw new ConfigException(line.place() + ": expected 'key = ...' or 'caps SERVICE = ...'");
      }
    }
    if (key == null) {
      throw new ConfigException(first.place() + ": [" + name + "] has no key");
    }
    return new Credentials(name, key, caps);
  }

  private static <T> T at(IniFile.Entry line, Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException e) {
      throw new ConfigException(line.place() + ": " + e.getMessage(), e);
    }
  }
}
