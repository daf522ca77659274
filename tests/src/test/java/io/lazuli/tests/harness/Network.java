package io.lazuli.tests.harness;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Hosts in network namespaces of their own, joined by a bridge in one more. Needs root. */
public final class Network implements AutoCloseable {
  private final String prefix = "lazuli" + ProcessHandle.current().pid() + "-";
  private final List<String> namespaces = new ArrayList<>();
  private final Map<String, String> addresses = new HashMap<>();

  public Network() {
    addNamespace("hub");
    ip("hub", "link", "add", "bridge", "type", "bridge", "mcast_snooping", "0");
    ip("hub", "link", "set", "bridge", "up");
  }

  /** Adds a host, and returns its IPv6 address. */
  public String addHost(String host) {
    String address = "fd4c:617a::" + namespaces.size();
    addresses.put(host, address);
    addNamespace(host);
    ip("hub", "link", "add", "to-" + host, "type", "veth", "peer", "eth0", "netns", prefix + host);
    ip("hub", "link", "set", "to-" + host, "master", "bridge");
    ip("hub", "link", "set", "to-" + host, "up");
    ip(host, "address", "add", address + "/64", "dev", "eth0", "nodad");
    ip(host, "link", "set", "eth0", "up");
    ip(host, "link", "set", "lo", "up");
    return address;
  }

  public String addressOf(String host) {
    return addresses.get(host);
  }

  /** From now on packets between the host and these others vanish, with no error to anybody. */
  public void cutOff(String host, String... others) {
    for (String other : others) {
      misdirect(host, other);
      misdirect(other, host);
    }
  }

  /** Ends every cut. */
  public void heal() {
    addresses
        .keySet()
        .forEach(host -> ip(host, "neigh", "flush", "dev", "eth0", "nud", "permanent"));
  }

  private void misdirect(String from, String to) {
    ip(from, "neigh", "replace", addressOf(to), "lladdr", "02:00:00:00:00:00", "dev", "eth0");
  }

  public Command on(String host, Object... words) {
    return Command.of("ip", "netns", "exec", prefix + host).with(words);
  }

  private void addNamespace(String name) {
    Command.of("ip", "netns", "add", prefix + name).ok();
    namespaces.add(prefix + name);
  }

  private void ip(String namespace, Object... words) {
    Command.of("ip", "-n", prefix + namespace).with(words).ok();
  }

  @Override
  public void close() {
    namespaces.forEach(name -> Command.of("ip", "netns", "delete", name).ok());
  }
}
