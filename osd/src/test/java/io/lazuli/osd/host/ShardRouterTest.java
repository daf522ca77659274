package io.lazuli.osd.host;

import static org.assertj.core.api.Assertions.assertThat;

import io.lazuli.bluestore.CollectionId;
import io.lazuli.bluestore.CollectionInfo;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.map.PgId;
import io.lazuli.protocol.map.Pool;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class ShardRouterTest {
  @Test
  void childrenStayOnTheirParentsShardUntilTheNextStart() {
    for (int before = 1; before <= 20; before++) {
      OsdMap small =
          OsdMap.empty(new UUID(0, 1))
              .edit()
              .putPool(Pool.replicated(1, "data", 1, before).build())
              .build();
      OsdMap large = small.edit().updatePool(1, pool -> pool.pgCount(64)).build();
      ShardRouter router = new ShardRouter(3, Map.of());
      assertThat(router.knows(1)).isFalse();
      router.observe(small);
      router.observe(large);
      for (int hash = 0; hash < 256; hash++) {
        int shard = router.shardOf(1, hash);
        assertThat(router.shardOf(1, small.pool(1).orElseThrow().pgOf(hash).seed()))
            .isEqualTo(shard);
        assertThat(router.shardOf(1, large.pool(1).orElseThrow().pgOf(hash).seed()))
            .isEqualTo(shard);
      }
    }
  }

  @Test
  void aStoredPgThatHasYetToSplitKeepsItsChildren() {
    OsdMap map =
        OsdMap.empty(new UUID(0, 1))
            .edit()
            .putPool(Pool.replicated(1, "data", 1, 64).build())
            .build();
    ShardRouter router =
        new ShardRouter(
            3,
            Map.of(CollectionId.of(1, 1), new CollectionInfo(1, CollectionInfo.Compression.NONE)));
    router.observe(map);
    assertThat(new PgId(1, 1).children(2, 64))
        .allMatch(child -> router.shardOf(1, child.seed()) == router.shardOf(1, 1));
    assertThat(router.shardOf(1, 0)).isNotEqualTo(router.shardOf(1, 1));
  }

  @Test
  void anObjectGoesToTheShardOfItsPgEvenIfOnlyPgsOfMoreBitsAreStored() {
    Pool pool = Pool.replicated(1, "data", 1, 12).build();
    ShardRouter router =
        new ShardRouter(
            3,
            Map.of(CollectionId.of(1, 8), new CollectionInfo(4, CollectionInfo.Compression.NONE)));
    router.observe(OsdMap.empty(new UUID(0, 1)).edit().putPool(pool).build());
    for (int hash = 0; hash < 256; hash++) {
      assertThat(router.shardOf(1, hash)).isEqualTo(router.shardOf(1, pool.pgOf(hash).seed()));
    }
  }
}
