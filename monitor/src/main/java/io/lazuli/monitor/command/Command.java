package io.lazuli.monitor.command;

import io.lazuli.protocol.caps.Access;
import io.lazuli.protocol.caps.MonCaps;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.encoding.Errno;
import io.lazuli.protocol.encoding.ErrnoException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A command, declared once: the tools' parsers, the help, the manual and the checks derive from it.
 */
public final class Command {
  /** Refuses by throwing {@link ErrnoException}, or {@link IllegalArgumentException} for EINVAL. */
  @FunctionalInterface
  public interface Handler {
    Reply run(Invocation call);
  }

  private final List<String> prefixes;
  private final List<Parameter> parameters;
  private final String service;
  private final String permission;
  private final String help;
  private final Handler handler;
  private final boolean isLocal;

  private Command(
      List<String> prefixes,
      List<Parameter> parameters,
      String service,
      String permission,
      String help,
      Handler handler,
      boolean isLocal) {
    this.prefixes = prefixes;
    this.parameters = parameters;
    this.service = service;
    this.permission = permission;
    this.help = help;
    this.handler = handler;
    this.isLocal = isLocal;
  }

  /**
   * Declares a command.
   *
   * @param needs the capability's service and letters, such as "osd rw"; no letters for none
   * @param signature its words, of which the last may list synonyms as {@code rm|delete}, and then
   *     its {@link Parameter}s
   */
  public static Command of(String needs, String signature, String help, Handler handler) {
    Map<Boolean, List<String>> isParameter =
        Arrays.stream(signature.split(" ", -1))
            .collect(Collectors.partitioningBy(part -> "<[".indexOf(part.charAt(0)) >= 0));
    String words = String.join(" ", isParameter.getOrDefault(false, List.of()));
    String head = words.substring(0, words.lastIndexOf(' ') + 1);
    List<String> prefixes =
        Arrays.stream(words.substring(head.length()).split("\\|", -1))
            .map(last -> head + last)
            .toList();
    List<Parameter> parameters =
        isParameter.getOrDefault(true, List.of()).stream().map(Parameter::parse).toList();
    String[] capability = needs.split(" ", 2);
    return new Command(
        prefixes,
        parameters,
        capability[0],
        capability.length > 1 ? capability[1] : "",
        help,
        handler,
        false);
  }

  /** The same, answered by whichever monitor is asked, with or without a quorum. */
  public Command local() {
    return new Command(prefixes, parameters, service, permission, help, handler, true);
  }

  public boolean isLocal() {
    return isLocal;
  }

  /** The service that a capability must name. */
  public String service() {
    return service;
  }

  /** Refuses a caller who lacks the capability, and arguments that do not fit. */
  public void check(Arguments args, MonCaps caps) {
    Map<String, String> constrained = args.forCapabilities();
    parameters.stream()
        .filter(parameter -> parameter.type() == Parameter.Type.FLAG)
        .forEach(flag -> constrained.put(flag.name(), String.valueOf(args.flag(flag.name()))));
    if (!caps.allowsCommand(service, args.prefix(), constrained, Access.of(permission))) {
      throw new ErrnoException(
          Errno.EACCES,
          "access denied: '%s' needs the monitor capability '%s' for the service '%s'"
              .formatted(args.prefix(), permission, service));
    }
    parameters.forEach(parameter -> parameter.check(args.list(parameter.name())));
  }

  /** Runs the handler of a checked command. */
  public CommandResult run(Invocation call) {
    return handler.run(call).render(call.args().format());
  }

  List<String> prefixes() {
    return prefixes;
  }

  Json describe(String prefix) {
    List<Object> signature = new ArrayList<>(List.of(prefix.split(" ", -1)));
    parameters.forEach(parameter -> signature.add(parameter.describe()));
    // Flags would send stock tools to a manager.
    return Json.of("sig", signature)
        .put("help", help)
        .put("module", service)
        .put("perm", permission)
        .put("flags", 0);
  }

  String manualRow() {
    String usage =
        Stream.concat(Stream.of(prefixes.get(0)), parameters.stream().map(Parameter::usage))
            .collect(Collectors.joining(" "));
    String synonyms =
        prefixes.stream()
            .skip(1)
            .map(prefix -> " Also `" + prefix + "`.")
            .collect(Collectors.joining());
    return "| `%s` | %s | %s%s |"
        .formatted(
            usage.replace("|", "\\|"),
            permission.isEmpty() ? "" : service + " " + permission,
            help,
            synonyms);
  }
}
