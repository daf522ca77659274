package io.lazuli.tests.harness;

import java.util.ArrayList;
import java.util.List;

/** Hosts in network namespaces of their own, joined by a bridge in one more. Needs root. */
public final class Network implements AutoCloseable {
  private final String prefix = "lazuli" + ProcessHandle.current().pid() + "-";
  private final List<String> namespaces = new ArrayList<>();

  public Network() {
    addNamespace("hub");
    ip("hub", "link", "add", "bridge", "type", "bridge", "mcast_snooping", "0");
    ip("hub", "link", "set", "bridge", "up");
  }

  /** Adds a host, and returns its IPv6 address. */
  public String addHost(String host) {
    String address = "fd4c:617a::" + namespaces.size();
    addNamespace(host);
    ip("hub", "link", "add", "to-" + host, "type", "veth", "peer", "eth0", "netns", prefix + host);
    plugIn(host);
    ip("hub", "link", "set", "to-" + host, "up");
    ip(host, "address", "add", address + "/64", "dev", "eth0", "nodad");
    ip(host, "link", "set", "eth0", "up");
    ip(host, "link", "set", "lo", "up");
    return address;
  }

  /** From now on the host's packets vanish, with no error to anybody. */
  public void cutOff(String host) {
    ip("hub", "link", "set", "to-" + host, "nomaster");
  }

  public void plugIn(String host) {
    ip("hub", "link", "set", "to-" + host, "master", "bridge");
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
