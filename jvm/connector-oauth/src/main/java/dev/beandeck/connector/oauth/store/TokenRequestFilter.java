package dev.beandeck.connector.oauth.store;

import dev.beandeck.connector.oauth.claims.CustomizerPostProcessor;
import dev.beandeck.connector.oauth.feed.BasicCredentials;
import dev.beandeck.connector.oauth.metrics.TokenMetrics;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import org.springframework.security.oauth2.core.AuthorizationGrantType;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClient;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.web.filter.OncePerRequestFilter;

/** Counts the token requests that failed, and those whose token did not reach the ledger. */
public final class TokenRequestFilter extends OncePerRequestFilter {
  private final String path;
  private final RegisteredClientRepository clients;
  private final TokenMetrics metrics;

  public TokenRequestFilter(String path, RegisteredClientRepository clients, TokenMetrics metrics) {
    this.path = path;
    this.clients = clients;
    this.metrics = metrics;
  }

  /** A server with several issuers has the endpoint under each. */
  @Override
  protected boolean shouldNotFilter(HttpServletRequest request) {
    return !request.getMethod().equals("POST") || !request.getRequestURI().endsWith(path);
  }

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws ServletException, IOException {
    boolean succeeded = false;
    try {
      chain.doFilter(request, response);
      succeeded = response.getStatus() == HttpServletResponse.SC_OK;
    } finally {
      // Clears the flag, which a token that was generated and never saved would leave set.
      CustomizerPostProcessor.takeAppliedVersion();
      boolean saved = RecordingStore.takeSavedFlag();
      if (!succeeded) {
        countFailure(request);
      } else if (!saved) {
        metrics.unrecorded.increment();
      }
    }
  }

  /**
   * Only a registered client and its own grants are named, since a request can contain anything.
   */
  private void countFailure(HttpServletRequest request) {
    Optional<RegisteredClient> client = clientOf(request);
    String grant =
        client.stream()
            .flatMap(known -> known.getAuthorizationGrantTypes().stream())
            .map(AuthorizationGrantType::getValue)
            .filter(known -> known.equals(request.getParameter("grant_type")))
            .findAny()
            .orElse(TokenMetrics.OTHER);
    metrics
        .of(client.map(RegisteredClient::getClientId).orElse(TokenMetrics.OTHER), grant)
        .failed()
        .increment();
  }

  private Optional<RegisteredClient> clientOf(HttpServletRequest request) {
    try {
      return BasicCredentials.of(request)
          .map(BasicCredentials::client)
          .or(() -> Optional.ofNullable(request.getParameter("client_id")))
          .map(clients::findByClientId);
    } catch (RuntimeException unreadable) {
      return Optional.empty();
    }
  }
}
