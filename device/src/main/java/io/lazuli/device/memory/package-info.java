/** Memory outside the heap, and what Linux says about how much this process has and may have. */
package io.lazuli.device.memory;
