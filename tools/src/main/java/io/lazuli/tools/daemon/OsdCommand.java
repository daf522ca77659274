package io.lazuli.tools.daemon;

import com.fasterxml.jackson.databind.JsonNode;
import io.lazuli.osd.daemon.Osd;
import io.lazuli.osd.settings.OsdSettings;
import io.lazuli.protocol.config.Config;
import io.lazuli.protocol.config.ConfigException;
import io.lazuli.protocol.config.ProtocolSettings;
import io.lazuli.protocol.entity.EntityType;
import io.lazuli.tools.device.LabelSearch;
import io.lazuli.tools.device.OsdDevices;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;

/** {@code lazuli osd}. */
@Command(name = "osd", description = "Run one OSD in the foreground.")
public final class OsdCommand extends DaemonCommand {
  private static final Duration SHARD_TIMEOUT = Duration.ofSeconds(5);

  public OsdCommand() {
    super(EntityType.OSD);
  }

  @Override
  protected Running start(Config config) throws IOException {
    String id = config.name().id();
    if (!id.matches("0|[1-9][0-9]{0,8}")) {
      throw new ConfigException("an OSD's id is a number, not '" + id + "'");
    }
    JvmLimits.require(Osd.memoryBudget(config).jvmFlags());
    Path folder = Path.of(config.get(OsdSettings.OSD_DATA));
    String fsid = config.get(ProtocolSettings.FSID);
    if (!fsid.isEmpty()) {
      new LabelSearch(UUID.fromString(fsid), Integer.parseInt(id)).relink(folder);
    }
    Osd osd = Osd.start(config, OsdDevices.in(folder).paths());
    return new Running(osd, osd.booted(), osd.ended(), metrics -> metrics.osd(perfDump(osd)));
  }

  private static JsonNode perfDump(Osd osd) throws IOException {
    try {
      return osd.perfDump().orTimeout(SHARD_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS).join();
    } catch (CompletionException e) {
      throw new IOException("The OSD's shards do not answer; it may hang or be stopping.", e);
    }
  }
}
