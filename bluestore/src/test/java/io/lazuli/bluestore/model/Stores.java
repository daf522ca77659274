package io.lazuli.bluestore.model;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.lazuli.bluestore.Bytes;
import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.ObjectId;
import io.lazuli.bluestore.ObjectStore;
import io.lazuli.bluestore.SparseData;
import io.lazuli.bluestore.StoreException;
import io.lazuli.bluestore.Transaction;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** Short ways for tests to use a store, and to compare it with the model. */
public final class Stores {
  private Stores() {}

  public static byte[] randomBytes(long seed, int length) {
    byte[] bytes = new byte[length];
    new SplittableRandom(seed).nextBytes(bytes);
    return bytes;
  }

  public static Transaction writing(ObjectId object, long offset, byte[] bytes) {
    return new Transaction().write(object, offset, Unpooled.wrappedBuffer(bytes));
  }

  public static byte[] readAll(ObjectStore store, ObjectId object) {
    return bytes(store.read(object, 0, Long.MAX_VALUE));
  }

  public static byte[] bytes(CompletableFuture<ByteBuf> read) {
    ByteBuf data = read.join();
    byte[] bytes = ByteBufUtil.getBytes(data);
    data.release();
    return bytes;
  }

  /** Returns why the store refused or failed the action, or null if it succeeded. */
  public static StoreException.Reason refusal(Runnable action) {
    try {
      action.run();
      return null;
    } catch (StoreException e) {
      return e.reason();
    } catch (CompletionException e) {
      if (e.getCause() instanceof StoreException cause) {
        return cause.reason();
      }
      throw e;
    }
  }

  /** Copies a transaction as replication does. */
  public static Transaction replicated(Transaction transaction) {
    ByteBuf steps = Unpooled.buffer();
    transaction.encodeSteps(steps);
    ByteBuf payloads = transaction.payloads();
    try {
      return Transaction.decode(steps, payloads);
    } finally {
      payloads.release();
    }
  }

  public static NavigableMap<Bytes, Bytes> omap(ObjectStore store, ObjectId object) {
    return store.omapRange(object, Bytes.EMPTY, null, Integer.MAX_VALUE, Long.MAX_VALUE);
  }

  /** Lists everything, in small pages. */
  public static List<ObjectId> listAll(ObjectStore store) {
    List<ObjectId> all = new ArrayList<>();
    for (CollectionId collection : store.collections().keySet()) {
      for (ObjectId.Kind kind : ObjectId.Kind.values()) {
        List<ObjectId> page = store.list(collection, collection.first(kind), 4);
        all.addAll(page);
        while (page.size() == 4) {
          page = store.list(collection, page.get(3).successor(), 4);
          all.addAll(page);
        }
      }
    }
    return all;
  }

  public static void assertSameContents(ObjectStore store, ObjectStore model) {
    assertThat(store.collections()).isEqualTo(model.collections());
    List<ObjectId> objects = listAll(model);
    assertThat(listAll(store)).isEqualTo(objects);
    objects.forEach(object -> assertSameObject(store, model, object));
  }

  public static void assertSameObject(ObjectStore store, ObjectStore model, ObjectId object) {
    assertEquals(model.stat(object), store.stat(object), object::toString);
    if (model.stat(object) != null) {
      assertEquals(model.omapHeader(object), store.omapHeader(object), object::toString);
      assertEquals(omap(model, object), omap(store, object), object::toString);
      assertArrayEquals(readAll(model, object), readAll(store, object), object::toString);
    }
  }

  /** Returns the dense bytes from an offset that a sparse read stands for. */
  public static byte[] expand(SparseData sparse, long offset, int length) {
    byte[] dense = new byte[length];
    for (SparseData.Range range : sparse.ranges()) {
      sparse.data().readBytes(dense, (int) (range.offset() - offset), (int) range.length());
    }
    assertThat(sparse.data().isReadable()).isFalse();
    sparse.data().release();
    return dense;
  }
}
