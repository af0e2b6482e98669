package dev.beandeck.connector.resource;

import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.util.Optional;
import org.springframework.core.Ordered;
import org.springframework.http.HttpHeaders;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.web.filter.OncePerRequestFilter;

/**
 * Checks the JWT that Spring Security has accepted. With several issuers, Spring makes a decoder
 * for each that is no bean, and so cannot be reached.
 */
final class RevokedTokenFilter extends OncePerRequestFilter implements Ordered {

  /** Just after Spring Security's filters, in a servlet container as in WebFlux. */
  static final int ORDER = -99;

  private final RevokedTokens revoked;

  RevokedTokenFilter(RevokedTokens revoked) {
    this.revoked = revoked;
  }

  @Override
  public int getOrder() {
    return ORDER;
  }

  @Override
  protected void doFilterInternal(
      HttpServletRequest request, HttpServletResponse response, FilterChain chain)
      throws ServletException, IOException {
    Authentication caller = SecurityContextHolder.getContext().getAuthentication();
    Optional<OAuth2Error> error =
        caller != null && caller.getCredentials() instanceof Jwt jwt
            ? revoked.validate(jwt).getErrors().stream().findAny()
            : Optional.empty();
    if (error.isPresent()) {
      response.setStatus(HttpServletResponse.SC_UNAUTHORIZED);
      response.setHeader(HttpHeaders.WWW_AUTHENTICATE, RevokedTokens.challengeFor(error.get()));
    } else {
      chain.doFilter(request, response);
    }
  }
}
