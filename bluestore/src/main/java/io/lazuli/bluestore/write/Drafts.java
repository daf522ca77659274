package io.lazuli.bluestore.write;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.cache.Stripe;
import io.lazuli.bluestore.codec.DecodeException;
import io.lazuli.bluestore.commit.PreparedTransaction;
import io.lazuli.bluestore.kv.Column;
import io.lazuli.bluestore.metadata.ObjectKeys;
import io.lazuli.bluestore.metadata.Onode;
import io.lazuli.bluestore.metadata.Records;
import io.lazuli.bluestore.metadata.References;
import io.lazuli.bluestore.metadata.UsageTable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The records that one transaction has looked at or changed, kept aside until it is accepted. */
final class Drafts {
  private static final class Slot {
    final ObjectId id;
    final Bytes key;
    boolean wasStored;
    @Nullable Draft draft;

    /** Why the stored record cannot be used, as long as it has not been removed. */
    @Nullable DecodeException damage;

    Slot(ObjectId id) {
      this.id = id;
      this.key = ObjectKeys.encode(id);
    }
  }

  private record Update(Stripe stripe, Bytes key, @Nullable Bytes value) {}

  private final WriteContext context;
  private final PreparedTransaction prepared;
  private final Map<ObjectId, Slot> slots = new HashMap<>(4);
  private final Map<Integer, References> references = new HashMap<>(2);
  private final List<Update> updates = new ArrayList<>(2);
  private @Nullable Slot latest;

  Drafts(WriteContext context, PreparedTransaction prepared) {
    this.context = context;
    this.prepared = prepared;
  }

  @Nullable Draft find(ObjectId id) {
    Slot slot = slot(id);
    if (slot.damage != null) {
      throw slot.damage;
    }
    return slot.draft;
  }

  /**
   * Deletes an object's record if that cannot be decoded, and tells whether it did. What the record
   * referred to is unknown, and stays allocated until fsck repairs the store.
   */
  boolean deleteIfUndecodable(ObjectId id) {
    Slot slot = slot(id);
    if (slot.damage == null) {
      return false;
    }
    slot.damage = null;
    usageOf(id).objects--;
    return true;
  }

  /** Creates an object that does not exist. */
  Draft create(ObjectId id) {
    Draft draft =
        draft(id, new Onode(context.serials().next(), id.kind() == ObjectId.Kind.INTERNAL));
    draft.usage.objects++;
    draft.changed = true;
    slot(id).draft = draft;
    return draft;
  }

  /** Deletes an object whose data and omap have been removed. */
  void delete(Draft draft) {
    draft.extents.save(sink(draft.stripe));
    draft.usage.objects--;
    slot(draft.id).draft = null;
  }

  /** Gives an object a name that is not in use. */
  void move(Draft draft, ObjectId target) {
    slot(draft.id).draft = null;
    slot(target).draft = draft;
    draft.id = target;
    draft.changed = true;
  }

  References references(Draft draft) {
    return references.computeIfAbsent(draft.id.hash(), hash -> new References(hash, draft.stripe));
  }

  /** Returns how many objects the transaction has looked at. */
  int count() {
    return slots.size();
  }

  boolean anyExists(Predicate<ObjectId> filter) {
    return slots.values().stream()
        .anyMatch(slot -> (slot.draft != null || slot.damage != null) && filter.test(slot.id));
  }

  /** Adds all changed records to the transaction's batch. */
  void save() {
    for (Slot slot : slots.values()) {
      Draft draft = slot.draft;
      Records.Sink sink = sink(context.stripes().of(slot.id.hash()));
      if (draft != null && draft.changed) {
        draft.extents.save(sink);
        sink.set(Column.OBJECTS, slot.key, draft.onode.encode());
      } else if (draft == null && slot.wasStored && slot.damage == null) {
        sink.set(Column.OBJECTS, slot.key, null);
      }
    }
    references.forEach((hash, counts) -> counts.save(sink(context.stripes().of(hash))));
  }

  /** Shows the saved records to later reads and transactions. */
  void publish(long sequence) {
    for (Update update : updates) {
      update.stripe.put(update.key, update.value, sequence);
    }
  }

  private Records.Sink sink(Stripe stripe) {
    return (column, key, value) -> {
      updates.add(new Update(stripe, key, value));
      if (value == null) {
        prepared.batch.delete(column, key);
      } else {
        prepared.batch.put(column, key, value);
      }
    };
  }

  private Slot slot(ObjectId id) {
    if (latest == null || !latest.id.equals(id)) {
      latest = slots.computeIfAbsent(id, this::load);
    }
    return latest;
  }

  private Slot load(ObjectId id) {
    Slot slot = new Slot(id);
    Bytes value = context.stripes().of(id.hash()).get(Column.OBJECTS, slot.key);
    if (value != null) {
      slot.wasStored = true;
      try {
        slot.draft = draft(id, Onode.decode(value));
      } catch (DecodeException e) {
        slot.damage = e;
      }
    }
    return slot;
  }

  private Draft draft(ObjectId id, Onode onode) {
    return new Draft(id, context.stripes().of(id.hash()), onode, usageOf(id));
  }

  private UsageTable.Change usageOf(ObjectId id) {
    return prepared.usage.computeIfAbsent(id.pool(), pool -> new UsageTable.Change());
  }
}
