package dev.beandeck.connector.oauth;

import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

/** Runs a test class against the JDBC store, and against an application that declares no store. */
@ParameterizedClass
@ValueSource(strings = {"jdbc", "memory"})
abstract class OnBothStores {

  @Parameter String storeKind;

  private final AnnotationConfigApplicationContext context =
      new AnnotationConfigApplicationContext();
  OAuth2AuthorizationService store;
  Server server;

  @BeforeEach
  void start() {
    context.registerBean(RegisteredClientRepository.class, () -> Server.CLIENTS);
    if (storeKind.equals("jdbc")) {
      context.registerBean(
          OAuth2AuthorizationService.class,
          () ->
              new JdbcOAuth2AuthorizationService(
                  new JdbcTemplate(Server.newDatabase()), Server.CLIENTS));
    }
    context.register(BeandeckOAuthAutoConfiguration.class);
    context.refresh();
    store = context.getBean(OAuth2AuthorizationService.class);
    server = new Server(store);
  }

  @AfterEach
  void stop() {
    context.close();
  }
}
