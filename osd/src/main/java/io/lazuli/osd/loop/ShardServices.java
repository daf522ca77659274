package io.lazuli.osd.loop;

import io.lazuli.bluestore.ObjectStore;
import io.lazuli.osd.links.PeerLinks;
import io.lazuli.osd.maps.MapStore;
import io.lazuli.osd.ops.OpsResources;
import io.lazuli.osd.scrub.ScrubSchedule;
import io.lazuli.protocol.map.OsdMap;
import io.lazuli.protocol.monclient.MonitorClient;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * What the process lends to all its shards. Everything here is thread-safe.
 *
 * @param parkedBytes memory for requests that are held up, on all shards together
 * @param isUp whether a map shows this very process as up
 * @param isSilent whether an OSD has stopped answering pings
 * @param onPartner told of each OSD that a shard dials
 * @param onFatal told of a broken invariant or a failed store, after which the shard does nothing
 */
public record ShardServices(
    int osd,
    ObjectStore store,
    MapStore maps,
    MonitorClient monitors,
    PeerLinks.Dialer dialer,
    OpsResources ops,
    long parkedBytes,
    Supplier<ScrubSchedule> scrubSchedule,
    Predicate<OsdMap> isUp,
    IntPredicate isSilent,
    IntConsumer onPartner,
    Consumer<Throwable> onFatal) {}
