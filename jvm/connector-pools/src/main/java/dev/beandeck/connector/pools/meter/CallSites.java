package dev.beandeck.connector.pools.meter;

import java.util.List;
import java.util.stream.Stream;

/** Finds the application's own method in a stack, among the frames of its libraries. */
final class CallSites {

  private static final StackWalker WALKER = StackWalker.getInstance();
  private static final int MAX_FRAMES = 200;

  /** For an application whose libraries are not all in the list below. */
  private static final List<String> APPLICATION =
      Stream.of(System.getProperty("beandeck.application-packages", "").split(","))
          .map(String::strip)
          .filter(name -> !name.isEmpty())
          .toList();

  private static final List<String> LIBRARIES =
      List.of(
          """
          java. javax. jakarta. jdk. sun. com.sun. kotlin. kotlinx. scala. groovy. org.codehaus.
          dev.beandeck.connector. dev.beandeck.agent. org.jolokia.
          com.zaxxer. io.agroal. org.apache. oracle. org.postgresql. com.mysql. org.mariadb. org.h2.
          org.springframework. org.hibernate. org.eclipse. org.jboss. org.glassfish. fish.payara.
          org.jooq. org.jdbi. org.mybatis. com.baomidou. com.querydsl. org.flywaydb. liquibase.
          net.ttddyy. com.p6spy. com.vladmihalcea. net.bytebuddy. org.aspectj. org.quartz.
          io.micrometer. io.opentelemetry. datadog. com.newrelic. io.undertow. io.netty. reactor.
          io.quarkus. io.smallrye. com.fasterxml. tools.jackson. com.google.common. org.thymeleaf.
          com.github.benmanes. org.ehcache. io.github.resilience4j. org.junit.
          """
              .strip()
              .split("\\s+"));

  private CallSites() {}

  /** The innermost such method of this thread, as a stack trace writes it, or null. */
  static String here() {
    return WALKER.walk(
        frames ->
            frames
                .limit(MAX_FRAMES)
                .filter(frame -> isApplication(frame.getClassName()))
                .map(StackWalker.StackFrame::toStackTraceElement)
                .filter(CallSites::isWrittenByHand)
                .findFirst()
                .map(CallSites::describe)
                .orElse(null));
  }

  /** The same for another thread, which this pauses briefly. */
  static String of(Thread thread) {
    return Stream.of(thread.getStackTrace())
        .filter(frame -> isApplication(frame.getClassName()) && isWrittenByHand(frame))
        .findFirst()
        .map(CallSites::describe)
        .orElse(null);
  }

  /** Without the file and the line. Null stays null. */
  static String methodOf(String callSite) {
    return callSite == null ? null : callSite.split("\\(", 2)[0];
  }

  private static boolean isApplication(String type) {
    // A lazy entity's proxy stands between the code that touches the relation and its statement.
    if (type.contains("$HibernateProxy")) {
      return false;
    }
    return APPLICATION.isEmpty()
        ? !startsWithAny(type, LIBRARIES)
        : startsWithAny(type, APPLICATION);
  }

  private static boolean startsWithAny(String type, List<String> prefixes) {
    for (String prefix : prefixes) {
      if (type.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }

  /** Not so the methods that EclipseLink and Hibernate weave into an entity. */
  private static boolean isWrittenByHand(StackTraceElement frame) {
    return !frame.getMethodName().startsWith("_persistence_")
        && !frame.getMethodName().startsWith("$$_");
  }

  /**
   * A transaction borrows before its method is entered, so only the method's proxy is in the stack.
   */
  private static String describe(StackTraceElement frame) {
    int proxy = frame.getClassName().indexOf("$$");
    if (proxy > 0) {
      return frame.getClassName().substring(0, proxy) + "." + frame.getMethodName();
    }
    String method = frame.getClassName() + "." + frame.getMethodName();
    return frame.getFileName() == null || frame.getLineNumber() < 0
        ? method
        : method + "(" + frame.getFileName() + ":" + frame.getLineNumber() + ")";
  }
}
