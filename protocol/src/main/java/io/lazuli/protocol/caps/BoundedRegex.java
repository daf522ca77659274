package io.lazuli.protocol.caps;

import java.util.function.Predicate;
import java.util.regex.Pattern;

/** A regular expression that gives up, without a match, on an argument that makes it crawl. */
final class BoundedRegex implements Predicate<String> {
  private static final int MAX_ARGUMENT_LENGTH = 1024;
  private static final int MAX_STEPS = 100_000;

  private final Pattern pattern;

  BoundedRegex(String expression) {
    pattern = Pattern.compile(expression);
  }

  @Override
  public boolean test(String argument) {
    try {
      return argument.length() <= MAX_ARGUMENT_LENGTH
          && pattern.matcher(new Metered(argument)).matches();
    } catch (TooManySteps | StackOverflowError gaveUp) {
      return false;
    }
  }

  private static final class TooManySteps extends RuntimeException {
    private static final long serialVersionUID = 1L;
  }

  private static final class Metered implements CharSequence {
    private final String text;
    private int steps;

    Metered(String text) {
      this.text = text;
    }

    @Override
    public char charAt(int index) {
      if (++steps > MAX_STEPS) {
        throw new TooManySteps();
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text;
    }
  }
}
