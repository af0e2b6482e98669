package dev.beandeck.samples.shop;

import org.springframework.beans.factory.annotation.Value;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.authentication.AuthenticationManager;
import org.springframework.security.authentication.AuthenticationServiceException;
import org.springframework.security.authentication.ProviderManager;
import org.springframework.security.config.ObjectPostProcessor;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.config.http.SessionCreationPolicy;
import org.springframework.security.oauth2.jwt.JwtDecoder;
import org.springframework.security.oauth2.jwt.JwtValidators;
import org.springframework.security.oauth2.jwt.NimbusJwtDecoder;
import org.springframework.security.oauth2.server.resource.authentication.JwtAuthenticationProvider;
import org.springframework.security.oauth2.server.resource.authentication.OpaqueTokenAuthenticationProvider;
import org.springframework.security.oauth2.server.resource.introspection.SpringOpaqueTokenIntrospector;
import org.springframework.security.oauth2.server.resource.web.BearerTokenAuthenticationEntryPoint;
import org.springframework.security.oauth2.server.resource.web.authentication.BearerTokenAuthenticationFilter;
import org.springframework.security.web.SecurityFilterChain;

/**
 * Orders need a bearer token of either format. The shop starts without the authorization server.
 */
@Configuration(proxyBeanMethods = false)
class SecurityConfiguration {

  @Bean
  SecurityFilterChain orders(HttpSecurity http, AuthenticationManager bearerTokens) {
    return http.securityMatcher("/orders/**")
        .authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
        .oauth2ResourceServer(
            server ->
                server
                    .authenticationManagerResolver(request -> bearerTokens)
                    .withObjectPostProcessor(new Outages()))
        .sessionManagement(
            sessions -> sessions.sessionCreationPolicy(SessionCreationPolicy.STATELESS))
        // No cookie authenticates a request, so there is nothing for another site to ride on.
        .csrf(AbstractHttpConfigurer::disable)
        .build();
  }

  /** A bean, which is all that it takes for revoked JWTs to be rejected. */
  @Bean
  JwtDecoder jwtDecoder(@Value("${shop.auth.url}") String issuer) {
    var decoder = NimbusJwtDecoder.withJwkSetUri(issuer + "/oauth2/jwks").build();
    decoder.setJwtValidator(JwtValidators.createDefaultWithIssuer(issuer));
    return decoder;
  }

  @Bean
  AuthenticationManager bearerTokens(
      JwtDecoder decoder,
      @Value("${shop.auth.url}") String issuer,
      @Value("${shop.auth.client-id}") String clientId,
      @Value("${shop.auth.client-secret}") String clientSecret) {
    var introspector =
        SpringOpaqueTokenIntrospector.withIntrospectionUri(issuer + "/oauth2/introspect")
            .clientId(clientId)
            .clientSecret(clientSecret)
            .build();

    var jwt = new ProviderManager(new JwtAuthenticationProvider(decoder));
    var opaque = new ProviderManager(new OpaqueTokenAuthenticationProvider(introspector));
    return bearer ->
        (isJwt(bearer.getCredentials().toString()) ? jwt : opaque).authenticate(bearer);
  }

  private static boolean isJwt(String token) {
    return token.chars().filter(character -> character == '.').count() == 2;
  }

  /**
   * A token that cannot be checked is the fault of neither the caller nor the shop, so the answer
   * is 503.
   */
  private static final class Outages
      implements ObjectPostProcessor<BearerTokenAuthenticationFilter> {
    @Override
    public <F extends BearerTokenAuthenticationFilter> F postProcess(F filter) {
      var unauthorized = new BearerTokenAuthenticationEntryPoint();
      filter.setAuthenticationFailureHandler(
          (request, response, failure) -> {
            if (failure instanceof AuthenticationServiceException) {
              response.setStatus(HttpStatus.SERVICE_UNAVAILABLE.value());
              response.setHeader(HttpHeaders.RETRY_AFTER, "5");
            } else {
              unauthorized.commence(request, response, failure);
            }
          });
      return filter;
    }
  }
}
