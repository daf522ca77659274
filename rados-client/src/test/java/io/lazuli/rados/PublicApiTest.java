package io.lazuli.rados;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PublicApiTest {
  private static final Pattern TYPE_NAME = Pattern.compile("\\b(?:[a-z]\\w*\\.)+[A-Z][\\w$]*");

  @Test
  void nothingReachableFromRadosNamesAnInternalType() throws ClassNotFoundException {
    Set<String> named = new TreeSet<>();
    Deque<String> open =
        new ArrayDeque<>(List.of(Rados.class.getName(), "io.lazuli.rados.error.RadosException"));
    while (!open.isEmpty()) {
      String name = open.remove();
      if (named.add(name) && name.startsWith("io.lazuli.rados.")) {
        for (String signature : signatures(Class.forName(name))) {
          TYPE_NAME.matcher(signature).results().forEach(match -> open.add(match.group()));
        }
      }
    }

    assertThat(named)
        .contains("io.lazuli.rados.watch.Notification")
        .filteredOn(name -> !name.startsWith("java."))
        .filteredOn(name -> !name.startsWith("io.lazuli.rados.") || name.contains(".internal."))
        .containsExactly("io.netty.buffer.ByteBuf");
  }

  private static List<String> signatures(Class<?> type) {
    List<String> all = new ArrayList<>();
    Stream.<Executable[]>of(type.getMethods(), type.getConstructors())
        .flatMap(Stream::of)
        .map(Executable::toGenericString)
        .forEach(all::add);
    Stream.of(type.getFields()).map(Field::toGenericString).forEach(all::add);
    Stream.of(type.getGenericInterfaces()).map(Type::getTypeName).forEach(all::add);
    Stream.of(type.getDeclaredClasses())
        .filter(nested -> Modifier.isPublic(nested.getModifiers()))
        .forEach(nested -> all.add(nested.getName()));
    return all;
  }
}
