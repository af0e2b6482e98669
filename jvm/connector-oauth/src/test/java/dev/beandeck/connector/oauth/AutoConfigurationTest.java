package dev.beandeck.connector.oauth;

import static dev.beandeck.connector.oauth.TokensBean.call;
import static dev.beandeck.connector.oauth.TokensBean.isRegistered;
import static dev.beandeck.connector.oauth.TokensBean.revoke;
import static dev.beandeck.connector.oauth.TokensBean.snapshot;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.beandeck.connector.oauth.store.StorePostProcessor;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.security.oauth2.server.authorization.JdbcOAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationService;
import org.springframework.security.oauth2.server.authorization.client.RegisteredClientRepository;

class AutoConfigurationTest {

  private final JdbcTemplate jdbc = Databases.forLedger();
  private final ApplicationContextRunner application =
      new ApplicationContextRunner()
          .withConfiguration(AutoConfigurations.of(BeandeckOAuthAutoConfiguration.class));
  private final ApplicationContextRunner jdbcServer =
      application
          .withBean(RegisteredClientRepository.class, () -> Server.CLIENTS)
          .withBean(
              JdbcOAuth2AuthorizationService.class,
              () -> new JdbcOAuth2AuthorizationService(jdbc, Server.CLIENTS));

  @Test
  void isInertWhereItDoesNotApply() {
    for (var runner :
        List.of(
            application,
            jdbcServer.withPropertyValues("beandeck.enabled=false"),
            jdbcServer.withClassLoader(
                new FilteredClassLoader(OAuth2AuthorizationService.class)))) {
      runner.run(
          context -> {
            assertThat(context).hasNotFailed().doesNotHaveBean(StorePostProcessor.class);
            assertThat(isRegistered()).isFalse();
          });
    }
  }

  @Test
  void theLedgerOutlivesARestartAndARevocationReachesTheStore() {
    List<String> tokens = new ArrayList<>();
    jdbcServer.run(
        context ->
            tokens.add(
                new Server(context.getBean(JdbcOAuth2AuthorizationService.class))
                    .clientCredentials(Server.OPAQUE)));
    String ledgerId = jdbc.queryForObject("SELECT ledger_id FROM beandeck_ledger", String.class);

    jdbcServer.run(
        context -> {
          assertThat(snapshot()).contains(ledgerId);
          assertThat(revoke("client=" + Server.OPAQUE).get("affected")).isEqualTo(1L);
        });

    assertThat(isRegistered()).isFalse();
    assertThat(
            new Server(new JdbcOAuth2AuthorizationService(jdbc, Server.CLIENTS))
                .isActive(tokens.get(0)))
        .isFalse();
    assertThat(jdbc.queryForList("SELECT * FROM beandeck_token").toString())
        .doesNotContain(tokens.get(0));
  }

  @Test
  @ExtendWith(OutputCaptureExtension.class)
  void aFinalSetterOfTheStoreCausesNoWarningAndStillApplies(CapturedOutput log) {
    var failure = new IllegalStateException("The application's own mapper ran");
    jdbcServer
        .withUserConfiguration(LateMapper.class)
        .withBean(IllegalStateException.class, () -> failure)
        .run(
            context ->
                assertThatThrownBy(
                        () ->
                            new Server(context.getBean(OAuth2AuthorizationService.class))
                                .clientCredentials(Server.JWT))
                    .isSameAs(failure));

    assertThat(log).doesNotContain("cannot get proxied");
  }

  static class LateMapper {
    LateMapper(JdbcOAuth2AuthorizationService store, IllegalStateException failure) {
      store.setAuthorizationParametersMapper(
          authorization -> {
            throw failure;
          });
    }
  }

  static final class FinalUsers implements UserDetailsService {
    @Override
    public UserDetails loadUserByUsername(String username) {
      throw new UsernameNotFoundException(username);
    }
  }

  @Test
  void aFinalDirectoryCanStillBeInjectedByItsClass() {
    jdbcServer
        .withBean("users", FinalUsers.class)
        .run(context -> assertThat(context.getBean("users")).isInstanceOf(FinalUsers.class));
  }

  @Test
  void aBrokenLedgerFailsNoTokenRequest() {
    jdbcServer.run(
        context -> {
          var server = new Server(context.getBean(OAuth2AuthorizationService.class));
          Databases.awaitIndexBuild();
          jdbc.execute("DROP TABLE beandeck_token");

          assertThat(server.isActive(server.codeFlow(Server.JWT, "buyer").access())).isTrue();
          assertThat(call("search", "").get("refusal")).isNotNull();
          assertThat(revoke("user=buyer").get("applied")).isEqualTo(false);
        });
  }
}
