package io.lazuli.protocol.message;

import io.netty.util.collection.IntObjectHashMap;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An immutable set of message types, looked up by code. */
public final class MessageTypes {
  private final IntObjectHashMap<MessageType<?>> byCode = new IntObjectHashMap<>();

  private MessageTypes(Collection<? extends MessageType<?>> types) {
    for (MessageType<?> type : types) {
      MessageType<?> earlier = byCode.put(type.code(), type);
      if (earlier != null && !earlier.equals(type)) {
        throw new IllegalArgumentException(
            earlier + " and " + type + " share the code " + type.code());
      }
    }
  }

  public static MessageTypes of(MessageType<?>... types) {
    return of(List.of(types));
  }

  public static MessageTypes of(Collection<? extends MessageType<?>> types) {
    return new MessageTypes(types);
  }

  public MessageTypes and(MessageType<?>... more) {
    return and(of(more));
  }

  public MessageTypes and(MessageTypes more) {
    List<MessageType<?>> all = new ArrayList<>(byCode.values());
    all.addAll(more.byCode.values());
    return of(all);
  }

  public @Nullable MessageType<?> find(int code) {
    return byCode.get(code);
  }
}
