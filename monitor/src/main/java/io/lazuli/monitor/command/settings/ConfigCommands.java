package io.lazuli.monitor.command.settings;

import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.command.Json;
import io.lazuli.monitor.command.Reply;
import io.lazuli.monitor.command.TextTable;
import io.lazuli.monitor.settings.CentralSetting;
import io.lazuli.monitor.settings.MonitorSettings;
import io.lazuli.monitor.state.Table;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.config.Setting;
import io.lazuli.protocol.config.Spelling;
import io.lazuli.protocol.encoding.ByteString;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;

/** {@code ceph config}: settings that reach daemons and clients from the monitors. */
public final class ConfigCommands {
  private static final int MAX_SETTINGS = 4096;
  private static final int MAX_VALUE_LENGTH = 4096;
  private static final Pattern SECTION =
      Pattern.compile("global|(mon|osd|client|mgr|mds)(\\.[\\w.-]{1,255})?");
  private static final Pattern NAME = Pattern.compile("\\w{1,128}");

  private final Map<String, Setting<?>> known = new TreeMap<>();

  /** Values of the known settings are checked. Others are kept as they are, for stock clients. */
  public ConfigCommands(Collection<Setting<?>> settings) {
    settings.forEach(setting -> known.put(setting.name(), setting));
  }

  public List<Command> all() {
    return List.of(
        Command.of(
            "config r",
            "config dump",
            "Lists the central settings.",
            call -> table(CentralSetting.all(call.state()))),
        Command.of(
            "config r",
            "config get <who> [key]",
            "Shows the central settings that reach a daemon or client.",
            this::get),
        Command.of(
            "config r",
            "config ls",
            "Lists the names of Lazuli's settings.",
            call -> Reply.list(known.keySet())),
        Command.of("config r", "config help <key>", "Describes a setting.", this::help),
        Command.of(
            "config rw",
            "config set <who> <name> <value> [--force]",
            "Sets a value for `global`, a type such as `osd`, or one name. A value in ceph.conf wins over it.",
            this::set),
        Command.of(
            "config rw",
            "config rm <who> <name>",
            "Removes a central setting.",
            ConfigCommands::remove));
  }

  private Reply get(Invocation call) {
    Map<String, CentralSetting> reaching = CentralSetting.reaching(call.state(), section(call));
    if (!call.args().has("key")) {
      Json json = Json.object();
      reaching.forEach(
          (name, setting) ->
              json.put(name, Json.of("value", setting.value()).put("section", setting.section())));
      return new Reply("", json, table(reaching.values()).plain());
    }
    String name = name(call, "key");
    String value =
        Optional.ofNullable(reaching.get(name))
            .map(CentralSetting::value)
            .orElseGet(() -> definition(name).defaultText());
    return Reply.of(value, () -> value + "\n");
  }

  private Reply help(Invocation call) {
    Setting<?> setting = definition(name(call, "key"));
    Json json =
        Json.of("name", setting.name())
            .put("type", setting.unit())
            .put("desc", setting.description())
            .put("default", setting.defaultText())
            .put("range", setting.range())
            .put("can_update_at_runtime", isFollowed(setting));
    return Reply.of(
        json,
        () ->
            "%s - %s\n  (%s) %s\n  Default: %s\n  Can update at runtime: %s\n"
                .formatted(
                    setting.name(),
                    setting.description(),
                    setting.unit(),
                    setting.range(),
                    setting.defaultText(),
                    isFollowed(setting)));
  }

  private Reply set(Invocation call) {
    String name = name(call, "name");
    String value = call.args().text("value");
    String key = CentralSetting.key(section(call), name);
    if (value.length() > MAX_VALUE_LENGTH
        || (call.state().table(Table.CONFIG).size() >= MAX_SETTINGS
            && call.state().row(Table.CONFIG, key).isEmpty())) {
      throw new ErrnoException(
          Errno.E2BIG,
          "there can be %d settings of %d characters each"
              .formatted(MAX_SETTINGS, MAX_VALUE_LENGTH));
    }
    Setting<?> setting = known.get(name);
    if (setting != null) {
      setting.parse(value);
      requireReader(setting, call);
    } else if (!call.isConfirmed() && Spelling.nearest(name, known.keySet()).isPresent()) {
      throw new ErrnoException(
          Errno.EINVAL,
          unknown(name) + " To store it for stock clients all the same, pass --force");
    }
    call.draft().put(Table.CONFIG, key, ByteString.of(value));
    if (setting == null) {
      return Reply.status(name + " is no setting of Lazuli; it is passed on to stock clients");
    }
    return isFollowed(setting) ? Reply.done() : Reply.status("stored, but " + readAtStart(setting));
  }

  /** A stored value that nobody reads would show in {@code config get} as if it were in force. */
  private static void requireReader(Setting<?> setting, Invocation call) {
    boolean stockClientsReadIt = ProtocolSettings.ALL.contains(setting);
    if (!isFollowed(setting) && !stockClientsReadIt && !call.isConfirmed()) {
      throw new ErrnoException(
          Errno.EINVAL,
          readAtStart(setting) + ". To store it for stock clients all the same, pass --force");
    }
  }

  private static String readAtStart(Setting<?> setting) {
    return "Lazuli reads "
        + setting.name()
        + " before it has reached the monitors; set it in ceph.conf and restart the daemon";
  }

  /** The rest is needed before a daemon has reached the monitors. */
  private static boolean isFollowed(Setting<?> setting) {
    return MonitorSettings.ALL.contains(setting)
        ? !MonitorSettings.READ_AT_START.contains(setting)
        : setting.name().startsWith("osd_") && setting.defaultValue() instanceof Duration;
  }

  private static Reply remove(Invocation call) {
    call.draft().remove(Table.CONFIG, CentralSetting.key(section(call), name(call, "name")));
    return Reply.done();
  }

  private static Reply table(Collection<CentralSetting> settings) {
    TextTable table = new TextTable("WHO", "OPTION", "VALUE");
    settings.forEach(
        setting ->
            table.row(setting.section(), setting.name(), ByteString.printable(setting.value())));
    List<Json> json =
        settings.stream()
            .map(
                it ->
                    Json.of("section", it.section())
                        .put("name", it.name())
                        .put("value", it.value())
                        .put("mask", ""))
            .toList();
    return Reply.of(json, table::toString);
  }

  private Setting<?> definition(String name) {
    Setting<?> setting = known.get(name);
    if (setting == null) {
      throw new ErrnoException(Errno.ENOENT, unknown(name));
    }
    return setting;
  }

  private String unknown(String name) {
    return "unrecognized config option '"
        + name
        + "'"
        + Spelling.nearest(name, known.keySet())
            .map(nearest -> "; did you mean " + nearest + "?")
            .orElse("");
  }

  private static String section(Invocation call) {
    String who = call.args().text("who");
    if (!SECTION.matcher(who).matches()) {
      throw new ErrnoException(
          Errno.EINVAL,
          "unrecognized config target '"
              + who
              + "'; use global, a type such as osd, or a name such as osd.3");
    }
    return who;
  }

  private static String name(Invocation call, String argument) {
    String name = call.args().text(argument).strip().replaceAll("[ -]+", "_");
    if (!NAME.matcher(name).matches()) {
      throw new ErrnoException(Errno.EINVAL, "'" + name + "' cannot be the name of a setting");
    }
    return name;
  }
}
