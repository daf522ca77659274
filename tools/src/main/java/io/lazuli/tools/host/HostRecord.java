package io.lazuli.tools.host;

import io.lazuli.protocol.config.TextFiles;
import java.io.IOException;
import java.io.StringReader;
import java.net.InetAddress;
import java.nio.file.Path;
import java.util.Properties;
import java.util.UUID;

/**
 * What later commands must know of how a host's folder was set up.
 *
 * @param root where the folder was when its ceph.conf was written
 * @param operator the key with which this host creates OSDs
 * @param standalone whether the whole cluster is in this folder
 * @param files how OSDs are made that are given no device
 */
public record HostRecord(
    UUID fsid,
    Path root,
    Ports ports,
    String operator,
    boolean standalone,
    FileDevices files,
    boolean s3) {
  private static final int VERSION = 1;

  public HostRecord withFiles(FileDevices changed) {
    return new HostRecord(fsid, root, ports, operator, standalone, changed, s3);
  }

  public HostRecord withS3() {
    return new HostRecord(fsid, root, ports, operator, standalone, files, true);
  }

  HostRecord movedTo(Path newRoot) {
    return new HostRecord(fsid, newRoot, ports, operator, standalone, files, s3);
  }

  public static HostRecord read(HostFolder folder) throws IOException {
    if (!folder.isSetUp()) {
      throw new IOException("no cluster in " + folder.root() + "; start one with lazuli up");
    }
    Properties fields = new Properties();
    try {
      fields.load(new StringReader(TextFiles.read(folder.record())));
      int version = Integer.parseInt(field(fields, "version"));
      if (version > VERSION) {
        throw new IOException(
            "%s has format %d, and this release knows %d; use a newer release"
                .formatted(folder.record(), version, VERSION));
      }
      return new HostRecord(
          UUID.fromString(field(fields, "fsid")),
          Path.of(field(fields, "root")),
          new Ports(
              InetAddress.getByName(field(fields, "address")),
              Integer.parseInt(field(fields, "port"))),
          field(fields, "operator"),
          Boolean.parseBoolean(field(fields, "standalone")),
          new FileDevices(
              Long.parseLong(field(fields, "size")),
              FileDevices.Kind.valueOf(field(fields, "kind")),
              Boolean.parseBoolean(field(fields, "fill"))),
          Boolean.parseBoolean(field(fields, "s3")));
    } catch (IllegalArgumentException e) {
      throw new IOException(folder.record() + " is damaged: " + e.getMessage(), e);
    }
  }

  private static String field(Properties fields, String name) {
    String value = fields.getProperty(name);
    if (value == null) {
      throw new IllegalArgumentException("it has no " + name);
    }
    return value;
  }

  public void write(HostFolder folder) throws IOException {
    TextFiles.writeSecret(
        folder.record(),
        """
        # Kept by the lazuli command. The settings that you may change are in ceph.conf.
        version = %s
        fsid = %s
        root = %s
        address = %s
        port = %s
        operator = %s
        standalone = %s
        size = %s
        kind = %s
        fill = %s
        s3 = %s
        """
            .formatted(
                VERSION,
                fsid,
                root,
                ports.address().getHostAddress(),
                ports.base(),
                operator,
                standalone,
                files.sizeBytes(),
                files.kind(),
                files.fill(),
                s3));
  }
}
