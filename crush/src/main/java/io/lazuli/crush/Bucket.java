package io.lazuli.crush;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An inner node of the hierarchy, such as a host or a rack. Immutable. */
public final class Bucket {
  /**
   * A child and its weight.
   *
   * @param id a device's id, or a bucket's, which is negative
   */
  public record Item(int id, long weight) {}

  private final int id;
  private final String name;
  private final int type;
  private final int[] itemIds;
  private final long[] itemWeights;

  /** A straw2 bucket with a negative id, and a type that the map names. */
  public Bucket(int id, String name, int type, List<Item> items) {
    if (id >= 0 || type <= CrushMap.DEVICE_TYPE) {
      throw new IllegalArgumentException("bucket '" + name + "' has id " + id + ", type " + type);
    }
    this.id = id;
    this.name = name;
    this.type = type;
    this.itemIds = items.stream().mapToInt(Item::id).toArray();
    this.itemWeights = items.stream().mapToLong(Item::weight).toArray();
  }

  public int id() {
    return id;
  }

  public String name() {
    return name;
  }

  public int type() {
    return type;
  }

  public List<Item> items() {
    return IntStream.range(0, itemIds.length)
        .mapToObj(i -> new Item(itemIds[i], itemWeights[i]))
        .toList();
  }

  /** The sum of the items' weights. */
  public long weight() {
    return Arrays.stream(itemWeights).sum();
  }

  public boolean isEmpty() {
    return itemIds.length == 0;
  }

  Bucket withItems(List<Item> items) {
    return new Bucket(id, name, type, items);
  }

  int draw(int input, int attempt) {
    return Straw2.draw(itemIds, itemWeights, input, attempt);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Bucket that
        && id == that.id
        && type == that.type
        && name.equals(that.name)
        && Arrays.equals(itemIds, that.itemIds)
        && Arrays.equals(itemWeights, that.itemWeights);
  }

  @Override
  public int hashCode() {
    return Objects.hash(id, name, type, Arrays.hashCode(itemIds));
  }

  @Override
  public String toString() {
    return name + items();
  }
}
