package io.lazuli.monitor.session;

import io.lazuli.monitor.command.Arguments;
import io.lazuli.monitor.command.Command;
import io.lazuli.monitor.command.CommandTable;
import io.lazuli.monitor.command.Invocation;
import io.lazuli.monitor.leader.Commands;
import io.lazuli.monitor.leader.Views;
import io.lazuli.monitor.live.ClusterView;
import io.lazuli.monitor.state.Draft;
import io.lazuli.protocol.command.CommandResult;
import io.lazuli.protocol.command.MonCommand;
import java.time.Instant;
import java.util.Optional;

/** The part of running a command that needs no leader. */
record CommandGate(CommandTable commands, Views views) {
  /** A refusal or a local command's answer; empty for a command that may go on to the leader. */
  Optional<CommandResult> screen(Session session, MonCommand message) {
    try {
      Arguments args = Arguments.parse(message.json(), message.input());
      Command command = commands.find(args);
      Permissions.check(session, command, args);
      return command.isLocal() ? Optional.of(runLocally(command, args)) : Optional.empty();
    } catch (RuntimeException e) {
      return Optional.of(Commands.refusal(e));
    }
  }

  private CommandResult runLocally(Command command, Arguments args) {
    ClusterView view = views.local();
    Draft neverCommitted = new Draft(view.state(), view.quorum().self(), Instant.now());
    return command.run(new Invocation(args, view, neverCommitted, members -> false));
  }
}
