package dev.beandeck.connector.oauth.accounts;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.oauth.ledger.Cutoffs;
import dev.beandeck.connector.oauth.ledger.Hashes;
import dev.beandeck.connector.oauth.ledger.Ledger;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpSession;
import java.io.IOException;
import java.time.Clock;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.web.context.HttpSessionSecurityContextRepository;
import org.springframework.web.filter.OncePerRequestFilter;

/**
 * Tracks who is signed in at this node, and ends a session that began before a cut-off at its next
 * request. The cut-off is in the ledger, so it applies on every node and for any kind of session
 * store.
 */
public final class LoginSessions extends OncePerRequestFilter {
  /** One login. Its id is a hash, since the session's own is a secret. */
  public record Login(String id, String user, long signedInAt, long lastSeenAt, long expiresAt) {
    public JsonObject describe() {
      return new JsonObject()
          .put("id", id)
          .put("signedInAt", signedInAt)
          .put("lastSeenAt", lastSeenAt);
    }
  }

  private static final String SIGNED_IN_AT = "beandeck.signedInAt";
  private static final int MAX_SESSIONS = 10_000;

  private final Map<String, Login> logins = new LinkedHashMap<>();
  private final Ledger ledger;
  private final Clock clock;

  public LoginSessions(Ledger ledger, Clock clock) {
    this.ledger = ledger;
    this.clock = clock;
  }

  public List<Login> open(Predicate<Login> chosen) {
    long now = clock.millis();
    Map<String, Long> cutoffs = new HashMap<>();
    return tracked().stream()
        .filter(login -> login.expiresAt() > now && chosen.test(login))
        .filter(
            login -> login.signedInAt() >= cutoffs.computeIfAbsent(login.user(), this::cutoffOf))
        .toList();
  }

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws ServletException, IOException {
    Optional<Login> before = loginOf(request, false);
    if (before.isPresent() && isCutOff(before.get())) {
      request.getSession().invalidate();
    }
    try {
      chain.doFilter(request, response);
    } finally {
      track(before, loginOf(request, before.isEmpty()));
    }
  }

  private Optional<Login> loginOf(HttpServletRequest request, boolean justSignedIn) {
    try {
      HttpSession session = request.getSession(false);
      Object held =
          session == null
              ? null
              : session.getAttribute(
                  HttpSessionSecurityContextRepository.SPRING_SECURITY_CONTEXT_KEY);
      if (!(held instanceof SecurityContext context) || context.getAuthentication() == null) {
        return Optional.empty();
      }
      long now = clock.millis();
      if (justSignedIn) {
        session.setAttribute(SIGNED_IN_AT, now);
      }
      long signedInAt =
          session.getAttribute(SIGNED_IN_AT) instanceof Long tracked
              ? tracked
              : session.getCreationTime();
      long expiresAt =
          session.getMaxInactiveInterval() > 0
              ? now + session.getMaxInactiveInterval() * 1000L
              : Long.MAX_VALUE;
      return Optional.of(
          new Login(
              Hashes.of(session.getId()),
              context.getAuthentication().getName(),
              signedInAt,
              now,
              expiresAt));
    } catch (IllegalStateException endedMeanwhile) {
      return Optional.empty();
    }
  }

  private boolean isCutOff(Login login) {
    try {
      return login.signedInAt() < cutoffOf(login.user());
    } catch (RuntimeException ledgerDown) {
      // A request must not fail because the ledger did, which the snapshot reports.
      return false;
    }
  }

  private long cutoffOf(String user) {
    return ledger.cutoffOf(List.of(Cutoffs.ALL_SESSIONS, Cutoffs.sessionsOf(user)));
  }

  private void track(Optional<Login> before, Optional<Login> after) {
    if (before.isEmpty() && after.isEmpty()) {
      return;
    }
    synchronized (logins) {
      before.ifPresent(login -> logins.remove(login.id()));
      after.ifPresent(login -> logins.put(login.id(), login));
      if (logins.size() > MAX_SESSIONS) {
        logins.remove(logins.keySet().iterator().next());
      }
    }
  }

  private List<Login> tracked() {
    synchronized (logins) {
      return List.copyOf(logins.values());
    }
  }
}
