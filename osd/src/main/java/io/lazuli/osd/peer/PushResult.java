package io.lazuli.osd.peer;

/** What became of a piece of an object that was sent to a copy. */
public enum PushResult {
  DURABLE,
  NO_SPACE,
  /** It built on something that is damaged there; a push that keeps nothing will succeed. */
  DAMAGED
}
