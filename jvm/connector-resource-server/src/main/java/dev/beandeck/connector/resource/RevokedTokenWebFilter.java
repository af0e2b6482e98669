package dev.beandeck.connector.resource;

import org.springframework.core.Ordered;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.ReactiveSecurityContextHolder;
import org.springframework.security.core.context.SecurityContext;
import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.jwt.Jwt;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** {@link RevokedTokenFilter} for WebFlux. */
record RevokedTokenWebFilter(RevokedTokens revoked) implements WebFilter, Ordered {

  @Override
  public int getOrder() {
    return RevokedTokenFilter.ORDER;
  }

  @Override
  public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
    return ReactiveSecurityContextHolder.getContext()
        .mapNotNull(SecurityContext::getAuthentication)
        .mapNotNull(Authentication::getCredentials)
        .ofType(Jwt.class)
        .flatMap(jwt -> ReactiveChecks.errorFor(jwt, revoked))
        .singleOptional()
        .flatMap(
            error ->
                error.isPresent()
                    ? reject(exchange.getResponse(), error.get())
                    : chain.filter(exchange));
  }

  private static Mono<Void> reject(ServerHttpResponse response, OAuth2Error error) {
    response.setStatusCode(HttpStatus.UNAUTHORIZED);
    response.getHeaders().set(HttpHeaders.WWW_AUTHENTICATE, RevokedTokens.challengeFor(error));
    return response.setComplete();
  }
}
