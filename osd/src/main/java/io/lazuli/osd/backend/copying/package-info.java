/** The part of recovery that all back ends share: moving one object to one copy, piece by piece. */
package io.lazuli.osd.backend.copying;
