/**
 * An object in the middle of a request: the stored object with the request's earlier steps laid
 * over it. Nothing here changes the store.
 */
package io.lazuli.osd.ops.draft;
