package dev.beandeck.released;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Everything in public-classes.txt still holds. A class may gain whatever it needs. */
class PublicClassesTest {
  private static final Path RELEASED = Path.of("src/test/resources/public-classes.txt");

  @Test
  void keepsEveryReleasedClassAndMember() throws IOException, ClassNotFoundException {
    List<String> released = Files.readAllLines(RELEASED);
    List<String> current = new ArrayList<>();
    for (String name : released.stream().map(PublicClassesTest::classOf).distinct().toList()) {
      Signatures.of(Class.forName(name)).forEach(current::add);
    }

    assertThat(released).isNotEmpty();
    assertThat(released.stream().filter(line -> !current.contains(line)))
        .as("released, and now missing or changed")
        .isEmpty();
    if (System.getProperty("release") != null) {
      Files.write(RELEASED, current);
    }
  }

  private static String classOf(String line) {
    return line.substring(0, line.indexOf(' '));
  }
}
