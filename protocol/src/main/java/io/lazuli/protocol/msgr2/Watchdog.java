package io.lazuli.protocol.msgr2;

import io.lazuli.protocol.config.Quantities;
import io.lazuli.protocol.frame.Tag;
import io.lazuli.protocol.handshake.Link;
import io.lazuli.protocol.messenger.CloseReason;
import io.netty.channel.Channel;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Ends a connection whose peer has stopped. It ticks only while something is owed. */
final class Watchdog {
  private static final Duration LONGEST_TICK = Duration.ofSeconds(1);

  /** Less than this in a whole time-out is no progress. */
  private static final int MIN_PROGRESS_BYTES = 16 << 10;

  private final Channel channel;
  private final Link link;
  private final Receiver receiver;
  private final Sender sender;
  private final Limits limits;

  private @Nullable ScheduledFuture<?> timer;
  private Duration keepAliveTimeout = Duration.ZERO;
  private Duration silence = Duration.ZERO;
  private Duration receiveStall = Duration.ZERO;
  private Duration sendStall = Duration.ZERO;
  private long receivedAtLastTick;
  private long receivedAtLastProgress;
  private long sentAtLastTick;
  private boolean isClient;
  private boolean isEstablished;

  Watchdog(Channel channel, Link link, Receiver receiver, Sender sender, Limits limits) {
    this.channel = channel;
    this.link = link;
    this.receiver = receiver;
    this.sender = sender;
    this.limits = limits;
  }

  void awaitHandshake() {
    schedule(
        limits.handshakeTimeout(), () -> giveUp("no handshake within", limits.handshakeTimeout()));
  }

  void established(boolean withClient) {
    stop();
    isClient = withClient;
    isEstablished = true;
    watch();
  }

  void keepAlive(Duration timeout) {
    keepAliveTimeout = timeout;
    watch();
  }

  void frameReceived() {
    receiveStall = Duration.ZERO;
  }

  void becameWritable() {
    sendStall = Duration.ZERO;
  }

  /** Starts ticking if there is a reason to. */
  void watch() {
    if (timer == null
        && isEstablished
        && (!keepAliveTimeout.isZero() || receiver.isInsideFrame() || !channel.isWritable())) {
      Duration shortest =
          keepAliveTimeout.isZero()
              ? limits.stallTimeout()
              : Collections.min(List.of(keepAliveTimeout, limits.stallTimeout()));
      Duration period = Collections.min(List.of(shortest.dividedBy(4), LONGEST_TICK));
      sentAtLastTick = sender.progress();
      schedule(period, () -> tick(period));
    }
  }

  void stop() {
    isEstablished = false;
    if (timer != null) {
      timer.cancel(false);
      timer = null;
    }
  }

  /** Time is counted in ticks, so that a pause of this process is not blamed on the peer. */
  private void tick(Duration period) {
    timer = null;
    checkSilence(period);
    checkReceiving(period);
    checkSending(period);
    watch();
  }

  private void checkSilence(Duration period) {
    boolean isSilent =
        !keepAliveTimeout.isZero()
            && receiver.wantsInput()
            && receiver.receivedBytes() == receivedAtLastTick;
    receivedAtLastTick = receiver.receivedBytes();
    silence = isSilent ? silence.plus(period) : Duration.ZERO;
    if (isSilent && silence.compareTo(keepAliveTimeout) >= 0) {
      giveUp("silent for", keepAliveTimeout);
    } else if (isSilent) {
      link.send(Tag.KEEPALIVE, out -> out.time(Instant.now()));
    }
  }

  private void checkReceiving(Duration period) {
    if (!receiver.isInsideFrame()
        || receiver.receivedBytes() - receivedAtLastProgress >= MIN_PROGRESS_BYTES) {
      receivedAtLastProgress = receiver.receivedBytes();
      receiveStall = Duration.ZERO;
      return;
    }
    receiveStall = receiveStall.plus(period);
    if (receiveStall.compareTo(limits.stallTimeout()) >= 0) {
      giveUp("left a message unfinished for", limits.stallTimeout());
    }
  }

  private void checkSending(Duration period) {
    boolean isStalled = !channel.isWritable() && sender.progress() <= sentAtLastTick;
    sendStall = isStalled ? sendStall.plus(period) : Duration.ZERO;
    // The first tick may have begun while the channel was writable, and so proves nothing.
    boolean holdsTooMuch =
        isClient
            && sendStall.compareTo(period) > 0
            && sender.backlogBytes() > limits.messageBytes();
    if (holdsTooMuch || sendStall.compareTo(limits.stallTimeout()) >= 0) {
      giveUp("read nothing for", sendStall);
    }
  }

  private void giveUp(String what, Duration time) {
    link.fail(CloseReason.Kind.TIMED_OUT, what + " " + Quantities.formatDuration(time));
  }

  private void schedule(Duration delay, Runnable task) {
    timer = channel.eventLoop().schedule(task, delay.toNanos(), TimeUnit.NANOSECONDS);
  }
}
