/**
 * A monitor's connections to clients and OSDs: capabilities, subscriptions, and passing requests to
 * the leader. One thread owns all sessions.
 */
package io.lazuli.monitor.session;
