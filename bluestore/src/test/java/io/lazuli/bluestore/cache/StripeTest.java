package io.lazuli.bluestore.cache;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.Bytes;
import org.junit.jupiter.api.Test;

class StripeTest {
  private static final int MIB = 1 << 20;
  private static final int BLOCK = 4096;

  @Test
  void blocksThatAreReadOnceTakeOnlySpareRoom() {
    Stripe stripe = new Stripe(null, MIB, () -> 0);
    stripe.maxBytes = MIB;
    stripe.lock.lock();
    try {
      for (int block = 0; block < 1000; block++) {
        assertThat(read(stripe, block)).isFalse();
      }
      assertThat(read(stripe, 0)).as("the first, which nothing pushed out").isTrue();
      assertThat(read(stripe, 999)).as("the last, for which there was no room").isFalse();
      assertThat(read(stripe, 999)).as("the last, after its second miss").isTrue();
    } finally {
      stripe.cache().clear();
      stripe.lock.unlock();
    }
  }

  /** Returns whether the block was in the cache. */
  private static boolean read(Stripe stripe, long block) {
    if (stripe.cachedBlock(block * BLOCK) != null) {
      return true;
    }
    BlockReservation reservation = stripe.reserveBlock(block * BLOCK);
    if (reservation != null) {
      reservation.fill(Bytes.wrap(new byte[BLOCK]));
    }
    return false;
  }
}
