package io.lazuli.protocol.mon;

import io.lazuli.protocol.encoding.Encoder;
import io.lazuli.protocol.message.Message;
import io.lazuli.protocol.message.MessageType;
import io.lazuli.protocol.message.ServiceHeader;
import java.util.List;
import java.util.UUID;

/**
 * Entries of the cluster log, on their way to the monitors or to a subscriber.
 *
 * @param version towards a subscriber, the log's version after these entries
 */
public record LogMessage(UUID fsid, long version, List<LogEntry> entries) implements Message {
  public static final MessageType<LogMessage> TYPE =
      MessageType.of(
          52,
          "log",
          in -> {
            long version = ServiceHeader.decode(in.front());
            return new LogMessage(in.front().uuid(), version, in.front().list(LogEntry::decode));
          });

  @Override
  public MessageType<LogMessage> type() {
    return TYPE;
  }

  @Override
  public void encodeFront(Encoder out) {
    ServiceHeader.encode(out, version)
        .uuid(fsid)
        .list(entries, (item, entry) -> entry.encode(item));
  }
}
