package io.lazuli.s3;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lazuli.s3.error.S3Error;
import io.lazuli.s3.error.S3Exception;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Assertions on what a client is told. */
public final class Refusals {
  private Refusals() {}

  public static void assertRefused(S3Error error, ThrowingCallable step) {
    assertThatThrownBy(step)
        .isInstanceOfSatisfying(S3Exception.class, e -> assertThat(e.error()).isEqualTo(error));
  }

  /** Runs a step that may be refused, but must not fail in any other way. */
  public static boolean isAccepted(ThrowingCallable step) {
    try {
      step.call();
      return true;
    } catch (S3Exception refusal) {
      assertThat(refusal.error().status()).isNotEqualTo(500);
      return false;
    } catch (Throwable other) {
      throw new AssertionError(other);
    }
  }
}
