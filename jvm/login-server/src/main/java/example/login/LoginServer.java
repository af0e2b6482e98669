package example.login;

import org.springframework.context.annotation.Bean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;


@SpringBootApplication
public class LoginServer {

  public static void main(String[] args) {
    SpringApplication.run(LoginServer.class, args);
  }

  /** Without it the server makes a store in memory, which is no bean. */
  @Bean
  @ConditionalOnProperty("login.jdbc-store")
  OAuth2AuthorizationService authorizations(JdbcOperations jdbc, RegisteredClientRepository clients) {
    return new JdbcOAuth2AuthorizationService(jdbc, clients);
  }

  /** The JDBC store cannot read a Long back. */
  @Bean
  OAuth2TokenCustomizer<JwtEncodingContext> accountNumbers() {
    return token -> {
      if (token.getRegisteredClient().getClientId().equals("billing")) {
        token.getClaims().claim("account", 535L);
      }
    };
  }
}
