package io.lazuli.tools.zones;

import io.lazuli.bluestore.zoned.ZoneUse;
import io.lazuli.zoned.Zone;

/** What the map calls a zone, and the letter that it draws for it. */
enum ZoneRole {
  ANCHOR('J', "label and journal"),
  METADATA('M', "metadata"),
  NEW_DATA('D', "new data"),
  MOVED_DATA('R', "relocated data"),
  FREE('.', "free"),
  CONVENTIONAL('C', "conventional"),
  WORN_OUT('X', "worn out");

  final char letter;
  final String word;

  ZoneRole(char letter, String word) {
    this.letter = letter;
    this.word = word;
  }

  static ZoneRole of(ZoneUse use) {
    return switch (use.owner()) {
      case ANCHOR -> ANCHOR;
      case METADATA -> METADATA;
      case DATA -> use.relocated() ? MOVED_DATA : NEW_DATA;
      case FREE -> FREE;
      case NOBODY -> use.zone().state() == Zone.State.CONVENTIONAL ? CONVENTIONAL : WORN_OUT;
    };
  }
}
