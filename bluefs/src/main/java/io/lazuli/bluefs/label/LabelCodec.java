package io.lazuli.bluefs.label;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.lazuli.device.DamageException;
import io.lazuli.device.SealedBlock;
import io.netty.buffer.ByteBuf;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;

/** The stored form of a label: one sealed block. */
public final class LabelCodec {
  static final SealedBlock BLOCK = SealedBlock.of("device label", "LAZULI\0\0", 1);

  private static final List<DeviceRole> ROLE_CODES =
      List.of(DeviceRole.MAIN, DeviceRole.DB, DeviceRole.WAL);

  private LabelCodec() {}

  /**
   * Returns a heap buffer of one block.
   *
   * @throws IllegalArgumentException if the properties do not fit
   */
  public static ByteBuf encode(DeviceLabel label) {
    try {
      return BLOCK.seal(body -> encodeBody(label, body));
    } catch (IndexOutOfBoundsException e) {
      throw new IllegalArgumentException("the label's properties do not fit in one block", e);
    }
  }

  private static void encodeBody(DeviceLabel label, ByteBuf body) {
    StoreIdentity identity = label.identity();
    body.writeLong(identity.clusterId().getMostSignificantBits())
        .writeLong(identity.clusterId().getLeastSignificantBits())
        .writeInt(identity.osdId());
    body.writeLong(label.generation()).writeLong(label.revision()).writeLong(label.sizeBytes());
    body.writeByte(ROLE_CODES.indexOf(label.role())).writeByte(label.storeRoles().size());
    for (DeviceRole role : new TreeSet<>(label.storeRoles())) {
      body.writeByte(ROLE_CODES.indexOf(role));
    }
    body.writeShort(identity.properties().size());
    new TreeMap<>(identity.properties())
        .forEach((key, value) -> writeText(writeText(body, key), value));
  }

  static DeviceLabel decodeBody(ByteBuf body) throws DamageException {
    try {
      UUID clusterId = new UUID(body.readLong(), body.readLong());
      int osdId = body.readInt();
      long generation = body.readLong();
      long revision = body.readLong();
      long sizeBytes = body.readLong();
      DeviceRole role = ROLE_CODES.get(body.readUnsignedByte());
      Set<DeviceRole> storeRoles = EnumSet.noneOf(DeviceRole.class);
      for (int count = body.readUnsignedByte(); count > 0; count--) {
        storeRoles.add(ROLE_CODES.get(body.readUnsignedByte()));
      }
      Map<String, String> properties = new HashMap<>();
      for (int count = body.readUnsignedShort(); count > 0; count--) {
        properties.put(readText(body), readText(body));
      }
      return new DeviceLabel(
          new StoreIdentity(clusterId, osdId, properties),
          generation,
          revision,
          role,
          storeRoles,
          sizeBytes);
    } catch (IndexOutOfBoundsException e) {
      throw new DamageException("the device label is malformed", e);
    }
  }

  private static ByteBuf writeText(ByteBuf body, String text) {
    byte[] bytes = text.getBytes(UTF_8);
    return body.writeShort(bytes.length).writeBytes(bytes);
  }

  private static String readText(ByteBuf body) {
    return body.readSlice(body.readUnsignedShort()).toString(UTF_8);
  }
}
