package dev.beandeck.connector.boot;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.beandeck.connector.discovery.Threads;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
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
  @Timeout(120)
  void itSignsOffWhenTheContextClosesAndDoesNotWaitForAConsoleThatHangs() throws Exception {
    var signOff = new CompletableFuture<String>();
    var console = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    console.createContext(
        "/api/v1/apps",
        exchange -> {
          exchange.sendResponseHeaders(200, -1);
          exchange.close();
        });
    console.createContext(
        "/api/v1/sign-offs",
        exchange -> signOff.complete(new String(exchange.getRequestBody().readAllBytes(), UTF_8)));
    console.start();
    try {
      withConsoleAt(console.getAddress().getPort())
          .run(
              context ->
                  await()
                      .untilAsserted(
                          () ->
                              assertThat(context.getBean(Registration.class))
                                  .extracting("registeredWith")
                                  .isNotNull()));

      assertThat(signOff.get())
          .contains("\"url\":\"http://127.0.0.1:8778/jolokia\"")
          .contains("\"startTime\":" + ManagementFactory.getRuntimeMXBean().getStartTime());
    } finally {
      console.stop(0);
    }
  }

  /** A request's timeout ends with the headers, so whoever waits for this body waits for ever. */
  @Test
  @Timeout(120)
  void aConsoleThatNeverFinishesItsAnswerHoldsUpNeitherStartNorStop() throws Exception {
    var method = new CompletableFuture<String>();
    var console = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
    console.createContext(
        "/",
        exchange -> {
          exchange.sendResponseHeaders(200, 2);
          exchange.getResponseBody().write('{');
          exchange.getResponseBody().flush();
          method.complete(exchange.getRequestMethod());
        });
    console.start();
    try {
      withConsoleAt(console.getAddress().getPort())
          .run(
              context -> {
                assertThat(method.get()).isEqualTo("POST");
                assertThat(threadNames()).contains("beandeck-registration");
              });

      await().atMost(1, MINUTES).until(() -> !threadNames().contains("beandeck-registration"));
    } finally {
      console.stop(0);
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

  private static List<String> threadNames() {
    return Threads.all().stream().map(Thread::getName).toList();
  }

  private ApplicationContextRunner withConsoleAt(int port) {
    return application.withPropertyValues("beandeck.registration.console=http://127.0.0.1:" + port);
  }
}
