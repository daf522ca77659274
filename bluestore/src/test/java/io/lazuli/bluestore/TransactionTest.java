package io.lazuli.bluestore;

import static io.lazuli.bluestore.model.Stores.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.StoreException.Reason;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import org.junit.jupiter.api.Test;

/**
 * That encoding keeps every step's meaning is shown by the model test, which sends all through it.
 */
class TransactionTest {
  private static final ObjectId OBJECT = ObjectId.of(1, 5, "name");

  @Test
  void payloadsAreSharedThroughEncodingAndReleasedOnClose() {
    ByteBuf data = Unpooled.buffer().writeZero(100);
    Transaction sent = new Transaction().write(OBJECT, 0, data).truncate(OBJECT, 50);
    ByteBuf steps = Unpooled.buffer();
    sent.encodeSteps(steps);
    assertThat(steps.readableBytes()).isLessThan(32);
    ByteBuf payloads = sent.payloads();
    Transaction received = Transaction.decode(steps, payloads);
    payloads.release();
    sent.close();

    data.setByte(3, 42);
    ByteBuf seen = received.payloads();
    assertThat(seen.getByte(3)).isEqualTo((byte) 42);
    seen.release();
    received.close();
    assertThat(data.refCnt()).isEqualTo(1);
  }

  @Test
  void aTruncatedEncodingIsRefusedAndHoldsNoPayload() {
    ByteBuf data = Unpooled.buffer().writeZero(100);
    ByteBuf steps = Unpooled.buffer();
    try (Transaction sent = new Transaction().write(OBJECT, 0, data).write(OBJECT, 200, data)) {
      sent.encodeSteps(steps);
    }
    assertThat(refusal(() -> Transaction.decode(steps, data))).isEqualTo(Reason.INVALID);
    assertThat(data.refCnt()).isEqualTo(1);
  }

  @Test
  void argumentsBeyondTheLimitsAreRefusedAndAddNoStep() {
    Transaction none = new Transaction();
    Bytes longKey = Bytes.wrap(new byte[ObjectStore.MAX_KEY_BYTES + 1]);
    assertThat(refusal(() -> none.zero(OBJECT, Long.MAX_VALUE, 2))).isEqualTo(Reason.TOO_LARGE);
    assertThat(refusal(() -> none.truncate(OBJECT, -1))).isEqualTo(Reason.TOO_LARGE);
    assertThat(refusal(() -> none.omapRemove(OBJECT, longKey))).isEqualTo(Reason.TOO_LARGE);
    assertThat(refusal(() -> none.rename(OBJECT, OBJECT))).isEqualTo(Reason.INVALID);
    assertThat(refusal(() -> none.cloneObject(OBJECT, ObjectId.of(1, 6, "other"))))
        .isEqualTo(Reason.INVALID);
    assertThat(refusal(() -> none.createCollection(CollectionId.of(1, 4), 2)))
        .isEqualTo(Reason.INVALID);
    assertThat(none.isEmpty()).isTrue();
  }
}
