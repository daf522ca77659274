/** Not part of the API. One connection's services: pools, commands, listing, watch and notify. */
package io.lazuli.rados.internal;
