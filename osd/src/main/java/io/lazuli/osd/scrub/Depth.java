package io.lazuli.osd.scrub;

/** How far a scrub goes, the most thorough last. Each repairs what it can be certain about. */
public enum Depth {
  /** Compares which objects exist, their sizes and their attributes. */
  SHALLOW("scrub"),
  /** Also reads and compares data and omaps. */
  DEEP("deep-scrub"),
  /** As {@link #DEEP}, and where sound copies differ with no majority, takes the likeliest. */
  REPAIR("repair");

  private final String word;

  Depth(String word) {
    this.word = word;
  }

  /** Ceph's word, in commands and in the cluster log. */
  public String word() {
    return word;
  }

  boolean readsData() {
    return this != SHALLOW;
  }
}
