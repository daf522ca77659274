package io.lazuli.protocol.caps;

import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** One clause of a monitor capability. */
sealed interface MonGrant {
  Set<Access> FULL = Access.of("rwx");

  /** What this clause allows of a request; {@code command} is empty if it is none. */
  Set<Access> allowed(String service, String command, Map<String, String> arguments);

  /** {@code allow *}. */
  record Everything() implements MonGrant {
    @Override
    public Set<Access> allowed(String service, String command, Map<String, String> arguments) {
      return FULL;
    }
  }

  /** {@code allow rw}: every service but the store of secrets. */
  record AnyService(Set<Access> access) implements MonGrant {
    @Override
    public Set<Access> allowed(String service, String command, Map<String, String> arguments) {
      return service.equals("config-key") ? Set.of() : access;
    }
  }

  /** {@code allow service osd r}. */
  record Service(String name, Set<Access> access) implements MonGrant {
    @Override
    public Set<Access> allowed(String service, String command, Map<String, String> arguments) {
      return service.equals(name) ? access : Set.of();
    }
  }

  /** {@code allow command "osd blocklist" with blocklistop=add}. */
  record Command(String prefix, Map<String, Predicate<String>> constraints) implements MonGrant {
    @Override
    public Set<Access> allowed(String service, String command, Map<String, String> arguments) {
      boolean matches =
          command.equals(prefix)
              && constraints.entrySet().stream()
                  .allMatch(
                      constraint -> {
                        String argument = arguments.get(constraint.getKey());
                        return argument != null && constraint.getValue().test(argument);
                      });
      return matches ? FULL : Set.of();
    }
  }
}
