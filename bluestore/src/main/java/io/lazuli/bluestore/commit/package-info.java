/** The commit thread: groups, their crash ordering, and deferred writes. */
package io.lazuli.bluestore.commit;
