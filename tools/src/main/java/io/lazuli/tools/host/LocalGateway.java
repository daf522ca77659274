package io.lazuli.tools.host;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.TextFiles;
import io.lazuli.protocol.entity.EntityName;
import io.lazuli.rados.Rados;
import io.lazuli.rados.admin.Command;
import io.lazuli.s3.access.Owner;
import io.lazuli.s3.catalog.Keys;
import io.lazuli.s3.catalog.User;
import io.lazuli.s3.catalog.Users;
import io.lazuli.s3.settings.S3Settings;
import io.lazuli.s3.store.Store;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;

/** The S3 gateway of a host's folder, with its key, its first user and {@code s3.env}. */
public final class LocalGateway {
  public static final EntityName NAME = EntityName.parse("client.s3");

  private static final Owner FIRST_USER = new Owner("lazuli", "Lazuli");

  private LocalGateway() {}

  /** Sets up what is missing, and waits until the gateway serves. The OSDs must be up. */
  public static void start(HostFolder folder, HostRecord record, Host host) throws IOException {
    Path keyring = folder.dataOf(NAME).resolve("keyring");
    if (!Files.exists(keyring)) {
      Command key =
          Command.of("auth get-or-create")
              .with("entity", NAME.toString())
              .with("caps", List.of("mon", "allow rw", "osd", "allow rwx"));
      Files.createDirectories(folder.dataOf(NAME));
      TextFiles.writeSecret(keyring, host.operator().run(key));
    }
    ConfFile.addGateway(folder, record, NAME);
    host.start(NAME);
    host.awaitReady(List.of(NAME));
    if (!Files.exists(folder.s3Environment())) {
      writeEnvironment(folder, host.operator().rados());
    }
  }

  /** Where the gateway listens, by its settings. */
  public static String endpoint(HostFolder folder) {
    Config config = Config.read(folder.conf(), NAME);
    String scheme = config.get(S3Settings.TLS_CERTIFICATE).isEmpty() ? "http://" : "https://";
    return scheme
        + NetUtil.toSocketAddressString(config.get(S3Settings.HOST), config.get(S3Settings.PORT));
  }

  private static void writeEnvironment(HostFolder folder, Rados rados) throws IOException {
    try (Store store = new Store(rados, Config.read(folder.conf(), NAME), Clock.systemUTC())) {
      Users users = store.users();
      String accessKey = Keys.newAccessKey();
      String secret = Keys.newSecret();
      if (users.find(FIRST_USER.id()).isPresent()) {
        users.update(FIRST_USER.id(), user -> user.withKey(accessKey, secret));
      } else {
        users.create(User.named(FIRST_USER).withKey(accessKey, secret));
      }
      TextFiles.writeSecret(
          folder.s3Environment(),
          """
          # Give every client the endpoint, as in: aws --endpoint-url "$S3_ENDPOINT" s3 ls
          export S3_ENDPOINT=%s
          export AWS_ACCESS_KEY_ID=%s
          export AWS_SECRET_ACCESS_KEY=%s
          export AWS_DEFAULT_REGION=us-east-1
          export AWS_EC2_METADATA_DISABLED=true
          """
              .formatted(endpoint(folder), accessKey, secret));
    }
  }
}
