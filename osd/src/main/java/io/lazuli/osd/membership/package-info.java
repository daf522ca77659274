/** An OSD's standing with the monitors: being marked up, staying up, and leaving. */
package io.lazuli.osd.membership;
