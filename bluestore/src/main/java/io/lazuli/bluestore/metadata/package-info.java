/**
 * The stored records and their keys: objects, extent maps, reference counts, collections and usage.
 */
package io.lazuli.bluestore.metadata;
