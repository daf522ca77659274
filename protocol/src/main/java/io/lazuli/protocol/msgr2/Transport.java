package io.lazuli.protocol.msgr2;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.IoEventLoopGroup;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.util.concurrent.DefaultThreadFactory;

/** Netty's epoll transport where its native library loads, and the JDK's otherwise. */
final class Transport {
  private Transport() {}

  static EventLoopGroup newLoops(int threads, String name, boolean preferNative) {
    IoHandlerFactory handlers =
        preferNative && Epoll.isAvailable()
            ? EpollIoHandler.newFactory()
            : NioIoHandler.newFactory();
    return new MultiThreadIoEventLoopGroup(threads, new DefaultThreadFactory(name, true), handlers);
  }

  static Channel newSocket(EventLoopGroup loops) {
    return isNative(loops) ? new EpollSocketChannel() : new NioSocketChannel();
  }

  static ServerChannel newListener(EventLoopGroup loops) {
    return isNative(loops) ? new EpollServerSocketChannel() : new NioServerSocketChannel();
  }

  private static boolean isNative(EventLoopGroup loops) {
    return !((IoEventLoopGroup) loops.iterator().next()).isIoType(NioIoHandler.class);
  }
}
