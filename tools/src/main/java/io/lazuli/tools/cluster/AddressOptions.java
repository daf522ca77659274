package io.lazuli.tools.cluster;

import io.lazuli.protocol.config.Config;
import io.lazuli.tools.host.Ports;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import picocli.CommandLine.Option;

/** How other hosts know and reach this one. */
final class AddressOptions {
  @Option(
      names = "--address",
      paramLabel = "IP|NAME",
      required = true,
      description = "This host's address that the others and the clients can reach.")
  private String address = "";

  @Option(
      names = "--port",
      paramLabel = "PORT",
      description = "The first of 100 ports. Default: ${DEFAULT-VALUE}.")
  private int port = Ports.DEFAULT_BASE;

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "This host's name as a failure domain. Default: ${DEFAULT-VALUE}.")
  private String name = Config.shortHostName();

  String name() {
    if (!name.matches("[A-Za-z0-9][\\w-]{0,62}")) {
      throw new IllegalArgumentException("--name takes up to 63 letters, digits, - and _");
    }
    return name;
  }

  Ports freePorts() throws IOException {
    try {
      Ports ports = new Ports(InetAddress.getByName(address), port);
      ports.requireFree();
      return ports;
    } catch (UnknownHostException e) {
      throw new IOException("no address is known for " + address + "; give an IP address", e);
    }
  }
}
