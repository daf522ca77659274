/** Not part of the API. A request, its steps, and each step's encoding and output. */
package io.lazuli.rados.internal.step;
