package dev.beandeck.connector.oauth;

import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.MapPropertySource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

/**
 * One running authorization server with the connector, whose generator the server itself would
 * make.
 */
final class Node implements AutoCloseable {
  final AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext();
  final Server server;

  /** A null database makes an application that declares no store. */
  Node(JdbcTemplate database, Path rules, Class<?>... configuration) {
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(
            new MapPropertySource(
                "test",
                Map.of(
                    "beandeck.tokens.rules-directory",
                    rules.toString(),
                    "beandeck.tokens.personal-claims",
                    "birthday")));
    context.registerBean(RegisteredClientRepository.class, () -> Server.CLIENTS);
    if (database != null) {
      context.registerBean(
          OAuth2AuthorizationService.class,
          () -> new JdbcOAuth2AuthorizationService(database, Server.CLIENTS));
    }
    Stream.of(configuration).forEach(context::register);
    context.register(BeandeckOAuthAutoConfiguration.class);
    context.refresh();
    server =
        new Server(
            store(),
            customizer(JwtEncodingContext.class),
            customizer(OAuth2TokenClaimsContext.class));
  }

  OAuth2AuthorizationService store() {
    return context.getBean(OAuth2AuthorizationService.class);
  }

  private <T extends OAuth2TokenContext> OAuth2TokenCustomizer<T> customizer(Class<T> type) {
    ObjectProvider<OAuth2TokenCustomizer<T>> found =
        context.getBeanProvider(
            ResolvableType.forClassWithGenerics(OAuth2TokenCustomizer.class, type));
    return found.getIfUnique(() -> token -> {});
  }

  @Override
  public void close() {
    context.close();
  }
}
