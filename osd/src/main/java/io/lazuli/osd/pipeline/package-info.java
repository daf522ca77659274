/** The way of a request through an active primary, from its object's queue to its answer. */
package io.lazuli.osd.pipeline;
