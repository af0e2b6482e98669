package dev.beandeck.connector.resource;

import org.springframework.security.oauth2.core.OAuth2Error;
import org.springframework.security.oauth2.jwt.Jwt;
import reactor.core.publisher.Mono;

/**
 * The check for a reactive server, which blocks no thread. Apart, since other servers have no
 * Reactor.
 */
final class ReactiveChecks {

  private ReactiveChecks() {}

  static Object afterDecoding(Object decoded, RevokedTokens revoked) {
    return ((Mono<?>) decoded)
        .cast(Jwt.class)
        .delayUntil(
            jwt ->
                errorFor(jwt, revoked)
                    .flatMap(error -> Mono.error(RevokedTokens.exceptionFor(error))));
  }

  static Mono<OAuth2Error> errorFor(Jwt jwt, RevokedTokens revoked) {
    return Mono.fromFuture(revoked.readyFor(jwt), true)
        .then(Mono.defer(() -> Mono.justOrEmpty(revoked.errorFor(jwt))));
  }
}
