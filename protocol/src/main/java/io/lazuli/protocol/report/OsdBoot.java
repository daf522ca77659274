package io.lazuli.protocol.report;

import io.lazuli.protocol.encoding.Decoder;
import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.entity.EntityAddress;
import io.lazuli.protocol.map.Epoch;
import io.lazuli.protocol.message.MessageType;
import java.util.Map;
import java.util.UUID;

/**
 * Asks to be marked up, and registers an OSD that the map does not know. It has worked when the map
 * shows the OSD up at this address. An OSD that finds itself marked down boots again, with a new
 * nonce or the old one.
 *
 * @param uuid of its device; another device may take the id only after {@code ceph osd purge} or
 *     {@code ceph osd destroy}
 * @param newestMap the newest epoch that it has
 * @param capacityBytes gives a new OSD its CRUSH weight
 * @param deviceClass such as "ssd" or "hdd"
 * @param metadata for {@code ceph osd metadata}, by Ceph's keys; "ceph_version" for {@code ceph
 *     versions}
 */
public record OsdBoot(
    UUID fsid,
    int osd,
    UUID uuid,
    EntityAddress address,
    Epoch newestMap,
    long capacityBytes,
    String host,
    String deviceClass,
    Map<String, String> metadata)
    implements OsdRequest {
  public static final MessageType<OsdBoot> TYPE =
      MessageType.of(0x4001, "osd_boot", got -> read(got.front()));

  @Override
  public MessageType<?> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    address.encode(out.uuid(fsid).u32(osd).uuid(uuid));
    out.u32(newestMap.value()).u64(capacityBytes).string(host).string(deviceClass);
    out.map(metadata, Encoder::string, Encoder::string);
  }

  private static OsdBoot read(Decoder in) {
    return new OsdBoot(
        in.uuid(),
        in.u32(),
        in.uuid(),
        EntityAddress.decode(in),
        Epoch.decode(in),
        in.u64(),
        in.string(),
        in.string(),
        in.map(Decoder::string, Decoder::string));
  }
}
