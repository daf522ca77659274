/**
 * The leader's work. Whichever monitor a request reaches checks it and passes it here, through
 * Raft's own connection if another monitor leads. One thread then drafts, commits and answers.
 */
package io.lazuli.monitor.leader;
