package io.lazuli.tools.daemon;

import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.rados.Rados;
import io.lazuli.s3.Gateway;
import io.lazuli.tools.metrics.GatewayMeter;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;

/** {@code lazuli s3}. The gateway is the cluster's client {@code client.ID}. */
@Command(name = "s3", description = "Run one S3 gateway in the foreground.")
public final class S3Command extends DaemonCommand {
  private static final Duration TIME_FOR_MONITORS = Duration.ofMinutes(5);

  public S3Command() {
    super(EntityType.CLIENT);
  }

  @Override
  protected Running start(Config config) throws IOException {
    Rados rados =
        Gateway.connection(config)
            .configFile(confFile())
            .user(config.name().toString())
            .connectTimeout(TIME_FOR_MONITORS)
            .connect();
    try {
      GatewayMeter meter = new GatewayMeter();
      Gateway gateway = new Gateway(rados, config, Clock.systemUTC(), meter);
      LoggerFactory.getLogger(S3Command.class)
          .info("serving S3 on {}", NetUtil.toSocketAddressString(gateway.address()));
      AutoCloseable both =
          () -> {
            try (rados) {
              gateway.close();
            }
          };
      return new Running(
          both,
          CompletableFuture.completedFuture(true),
          new CompletableFuture<>(),
          metrics -> metrics.gateway(meter));
    } catch (IOException | RuntimeException e) {
      rados.close();
      throw e;
    }
  }
}
