package dev.beandeck.connector.boot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

/** The faults of a console. The browser tests register with a real one. */
class RegistrationTest {

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final ApplicationContextRunner application =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(BeandeckAutoConfiguration.class))
          .withPropertyValues(
              "spring.application.name=web shop",
              "beandeck.registration.token=t0ken",
              "beandeck.registration.node=one",
              "beandeck.registration.jolokia.url=http://127.0.0.1:8778/jolokia");

  @Test
  void itTriesAgainUntilTheConsoleTakesTheNode() throws Exception {
    var requests = new LinkedBlockingQueue<String>();
    var status = new AtomicInteger(503);
    var console = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    console.createContext(
        "/",
        exchange -> {
          String body = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
          String token = exchange.getRequestHeaders().getFirst("Authorization");
          requests.add(exchange.getRequestURI() + " " + token + " " + body);
          exchange.sendResponseHeaders(status.getAndSet(200), -1);
          exchange.close();
        });
    console.start();
    try {
      withConsoleAt(console.getAddress().getPort())
          .run(
              context -> {
                String refused = requests.poll(20, SECONDS);
                assertThat(refused)
                    .startsWith("/api/v1/apps/web%20shop/registrations Bearer t0ken")
                    .contains("\"node\":\"one\"");
                assertThat(requests.poll(20, SECONDS)).isEqualTo(refused);
              });
    } finally {
      console.stop(0);
    }
  }

  @Test
  void aConsoleThatNeverAnswersHoldsUpNeitherStartNorStop() throws Exception {
    try (var frozen = new ServerSocket(0, 1, LOOPBACK)) {
      frozen.setSoTimeout(20_000);
      long started = System.nanoTime();
      var callers = new LinkedBlockingQueue<AutoCloseable>();
      withConsoleAt(frozen.getLocalPort()).run(context -> callers.add(frozen.accept()));
      // A request is given 15 seconds.
      assertThat(Duration.ofNanos(System.nanoTime() - started)).isLessThan(Duration.ofSeconds(14));
      callers.remove().close();
    }
  }

  @Test
  void aMistakeInThePropertiesDoesNotStopTheApplication() {
    application
        .withPropertyValues("beandeck.registration.console=${NOT_SET}")
        .run(context -> assertThat(context).hasNotFailed().hasSingleBean(Registration.class));
  }

  @Test
  void withoutAConsoleNothingRuns() {
    application.run(context -> assertThat(context).doesNotHaveBean(Registration.class));
  }

  private ApplicationContextRunner withConsoleAt(int port) {
    return application.withPropertyValues("beandeck.registration.console=http://127.0.0.1:" + port);
  }
}
