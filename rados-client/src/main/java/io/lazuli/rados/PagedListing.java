package io.lazuli.rados;

import io.lazuli.rados.listing.ObjectEntry;
import io.lazuli.rados.listing.ObjectPage;
import io.lazuli.rados.listing.ObjectRange;
import java.util.Collections;
import java.util.Iterator;
import java.util.Spliterators;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** Turns the pages of a listing into a stream, fetching one page ahead. */
final class PagedListing extends Spliterators.AbstractSpliterator<ObjectEntry> {
  private static final int PAGE_SIZE = 1024;

  private final Pool pool;
  private Iterator<ObjectEntry> current = Collections.emptyIterator();
  private @Nullable CompletableFuture<ObjectPage> next;

  private PagedListing(Pool pool, ObjectRange range) {
    super(Long.MAX_VALUE, ORDERED | NONNULL);
    this.pool = pool;
    this.next = pool.listPage(range, PAGE_SIZE);
  }

  static Stream<ObjectEntry> stream(Pool pool, ObjectRange range) {
    return StreamSupport.stream(new PagedListing(pool, range), false);
  }

  @Override
  public boolean tryAdvance(Consumer<? super ObjectEntry> action) {
    while (!current.hasNext()) {
      if (next == null) {
        return false;
      }
      ObjectPage page = Rados.await(next);
      current = page.objects().iterator();
      next = page.rest().isEmpty() ? null : pool.listPage(page.rest(), PAGE_SIZE);
    }
    action.accept(current.next());
    return true;
  }
}
