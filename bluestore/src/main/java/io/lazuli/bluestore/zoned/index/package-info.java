/** Which data is live, where each address is, and which addresses each zone holds. */
package io.lazuli.bluestore.zoned.index;
