package dev.beandeck.connector.oauth;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.beandeck.connector.BeanName;
import java.lang.management.ManagementFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.ObjectName;
import javax.management.openmbean.CompositeData;

/** Calls the bean through the MBean server, and so sees the open types that Jolokia would. */
final class TokensBean {

  private static final ObjectName NAME = BeanName.ofType("Tokens").toObjectName();

  private TokensBean() {}

  static boolean isRegistered() {
    return ManagementFactory.getPlatformMBeanServer().isRegistered(NAME);
  }

  static String snapshot() {
    try {
      return (String) ManagementFactory.getPlatformMBeanServer().getAttribute(NAME, "Snapshot");
    } catch (JMException failure) {
      throw new AssertionError(failure);
    }
  }

  static void awaitSnapshot(String part) {
    Wait.until(() -> assertThat(snapshot()).contains(part));
  }

  static CompositeData call(String operation, String... arguments) {
    return (CompositeData) invoke("Tokens", operation, arguments);
  }

  static String text(String bean, String operation, String... arguments) {
    return (String) invoke(bean, operation, arguments);
  }

  static Object invoke(String bean, String operation, String... arguments) {
    String[] signature =
        Stream.of(arguments).map(text -> String.class.getName()).toArray(String[]::new);
    try {
      return ManagementFactory.getPlatformMBeanServer()
          .invoke(BeanName.ofType(bean).toObjectName(), operation, arguments, signature);
    } catch (JMException failure) {
      throw new AssertionError(failure);
    }
  }

  static List<CompositeData> search(String options) {
    CompositeData page = call("search", options);
    assertThat(page.get("refusal")).isNull();
    return List.of((CompositeData[]) page.get("tokens"));
  }

  static CompositeData revoke(String selector) {
    return call("revoke", selector, "");
  }

  static Object statusOf(String token) {
    return search("id=" + idOf(token)).get(0).get("status");
  }

  static String idOf(String token) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(token.getBytes(UTF_8)))
          .substring(0, 32);
    } catch (NoSuchAlgorithmException failure) {
      throw new AssertionError(failure);
    }
  }
}
