package io.lazuli.tools.rbd;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.lazuli.block.format.TrashList.Entry;
import io.lazuli.block.format.TrashList.Source;
import io.lazuli.block.image.Trash;
import io.lazuli.rados.error.Errno;
import io.lazuli.rados.error.RadosException;
import io.lazuli.tools.client.Format;
import io.lazuli.tools.client.Progress;
import io.lazuli.tools.client.Table;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The verbs that put images aside, and bring them back or remove them. */
final class TrashVerbs {
  /** The format holds seconds since 1970 in 32 bits. */
  private static final Instant LAST_TIME = Instant.ofEpochSecond(0xffff_ffffL);

  private TrashVerbs() {}

  static void move(RbdCommand command, List<String> arguments) {
    ImageSpec image = command.image(arguments.get(0));
    Instant keptUntil = time("--expires-at", command.expiresAt);
    trashAt(command, image).move(image.image(), keptUntil);
  }

  static void list(RbdCommand command, List<String> arguments) {
    Table table = new Table("ID", "NAME", "SOURCE", "DELETED_AT", "STATUS");
    List<String> lines = new ArrayList<>();
    ArrayNode json = Format.array();
    for (Map.Entry<String, Entry> row :
        trashAt(command, command.place(arguments)).list().entrySet()) {
      Entry entry = row.getValue();
      if (!command.all && !isUsers(entry)) {
        continue;
      }
      ObjectNode fields = json.addObject().put("id", row.getKey()).put("name", entry.name());
      lines.add(row.getKey() + " " + entry.name());
      if (command.detailed) {
        String deleted = Descriptions.date(entry.deleted());
        String status =
            (entry.keptUntil().isAfter(Instant.now()) ? "protected until " : "expired at ")
                + Descriptions.date(entry.keptUntil());
        fields
            .put("source", entry.source().name())
            .put("deleted_at", deleted)
            .put("status", status);
        table.add(row.getKey(), entry.name(), entry.source(), deleted, status);
      }
    }
    if (command.detailed) {
      Listings.print(command, table, json);
    } else {
      Listings.printLines(command, lines, json);
    }
  }

  static void restore(RbdCommand command, List<String> arguments) {
    ImageSpec id = command.image(arguments.get(0));
    trashAt(command, id).restore(id.image(), Optional.ofNullable(command.restoredName));
  }

  static void remove(RbdCommand command, List<String> arguments) {
    ImageSpec id = command.image(arguments.get(0));
    try (Progress progress = command.progress("trash rm")) {
      trashAt(command, id).remove(id.image(), command.force, progress::update);
    }
  }

  /** Goes round again while that helps, since removing a clone may free its parent. */
  static void purge(RbdCommand command, List<String> arguments) {
    Instant limit = time("--expired-before", command.expiredBefore);
    Trash trash = trashAt(command, command.place(arguments));
    List<String> left = new ArrayList<>();
    trash
        .list()
        .forEach(
            (id, entry) -> {
              if (isUsers(entry) && !entry.keptUntil().isAfter(limit)) {
                left.add(id);
              }
            });
    boolean hasRemovedAny = true;
    while (hasRemovedAny) {
      hasRemovedAny = left.removeIf(id -> tryToRemove(command, trash, id));
    }
    if (!left.isEmpty()) {
      throw RadosException.of(
          Errno.ENOTEMPTY,
          "these images are open, or have snapshots or clones, and stay: "
              + String.join(" ", left));
    }
  }

  private static boolean tryToRemove(RbdCommand command, Trash trash, String id) {
    try (Progress progress = command.progress("purge " + id)) {
      trash.remove(id, true, progress::update);
      return true;
    } catch (RadosException e) {
      if (e.errno() == Errno.ENOTEMPTY || e.errno() == Errno.EBUSY) {
        return false;
      }
      throw e;
    }
  }

  private static boolean isUsers(Entry entry) {
    return entry.source() == Source.USER || entry.source() == Source.USER_PARENT;
  }

  private static Trash trashAt(RbdCommand command, ImageSpec place) {
    return place.images(command.rados()).trash();
  }

  private static Instant time(String flag, String text) {
    if (text.equals("now")) {
      return Instant.now();
    }
    try {
      String full = text.contains(":") ? text.replace(' ', 'T') : text + "T00:00";
      Instant time = LocalDateTime.parse(full).atZone(ZoneId.systemDefault()).toInstant();
      if (time.isBefore(Instant.EPOCH) || time.isAfter(LAST_TIME)) {
        throw new IllegalArgumentException(flag + " must be from 1970 to 2105");
      }
      return time;
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          flag + " takes now, or a local time such as 2030-01-31 or '2030-01-31 18:00'", e);
    }
  }
}
