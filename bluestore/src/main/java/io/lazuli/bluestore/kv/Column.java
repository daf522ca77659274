package io.lazuli.bluestore.kv;

/**
 * RocksDB's column families, divided by how long their keys live. No key occurs in two of them,
 * because each kind of key starts with a letter of its own.
 */
public enum Column {
  /** The format record, collections and usage: few keys, rewritten all the time. */
  STORE("default"),
  /** One record for each object. */
  OBJECTS("objects"),
  /** Extent map shards and reference counts. */
  EXTENTS("extents"),
  /** Clients' omaps. */
  OMAP("omap"),
  /** PG logs and deferred writes, most of which are deleted before they leave memory. */
  SHORT_LIVED("short-lived"),
  /** The space policy's keys, with RocksDB's XOR merge operator. */
  SPACE("space");

  private final String familyName;

  Column(String familyName) {
    this.familyName = familyName;
  }

  String familyName() {
    return familyName;
  }
}
