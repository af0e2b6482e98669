package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.core.ResolvableType;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

/** The customizer beans, as the server looks them up: by type argument, and only if unique. */
public final class Customizers {
  private final BeanFactory beans;

  public Customizers(BeanFactory beans) {
    this.beans = beans;
  }

  /** The formats for which the server finds no single customizer, and so silently uses none. */
  public List<String> ignored() {
    return Stream.of(
            of(JwtEncodingContext.class).isEmpty() ? "jwt" : null,
            of(OAuth2TokenClaimsContext.class).isEmpty() ? "opaque" : null)
        .filter(Objects::nonNull)
        .toList();
  }

  <T extends OAuth2TokenContext> void customize(Class<T> type, T token) {
    of(type)
        .orElseThrow(
            () ->
                new Refusal(
                    "The application has several customizer beans for this format, so the server uses none."))
        .customize(token);
  }

  private <T extends OAuth2TokenContext> Optional<OAuth2TokenCustomizer<T>> of(Class<T> type) {
    ObjectProvider<OAuth2TokenCustomizer<T>> candidates =
        beans.getBeanProvider(
            ResolvableType.forClassWithGenerics(OAuth2TokenCustomizer.class, type));
    return Optional.ofNullable(candidates.getIfUnique());
  }
}
