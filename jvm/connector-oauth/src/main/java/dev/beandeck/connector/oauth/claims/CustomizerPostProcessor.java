package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.oauth.support.Proxies;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.security.oauth2.server.authorization.OAuth2TokenType;
import org.springframework.security.oauth2.server.authorization.token.JwtEncodingContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenClaimsContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenCustomizer;

/**
 * Runs the rules after each token customizer bean. A bean of our own beside the application's would
 * make the server ignore both.
 */
public final class CustomizerPostProcessor implements BeanPostProcessor {
  /** In a context, makes it a preview: these rules run instead, and each one's result is kept. */
  record DryRun(List<Rule> rules, List<String> skippedBecause) {}

  private static final ThreadLocal<Integer> APPLIED_VERSION = new ThreadLocal<>();

  private volatile Supplier<RuleVersions.Current> rules = () -> RuleVersions.Current.NONE;

  public void use(RuleVersions ruleVersions) {
    rules = ruleVersions::current;
  }

  /**
   * The version of the rules that an access token has passed through on this thread since the last
   * call, or null.
   */
  public static Integer takeAppliedVersion() {
    Integer version = APPLIED_VERSION.get();
    APPLIED_VERSION.remove();
    return version;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (!(bean instanceof OAuth2TokenCustomizer)) {
      return bean;
    }
    return Proxies.around(
        bean,
        call -> {
          Object result = call.proceed();
          if (call.getMethod().getName().equals("customize")
              && call.getArguments().length == 1
              && call.getArguments()[0] instanceof OAuth2TokenContext token) {
            applyTo(token);
          }
          return result;
        });
  }

  private void applyTo(OAuth2TokenContext token) {
    DryRun dryRun = token.get(DryRun.class);
    if (dryRun != null) {
      dryRun.rules().forEach(rule -> dryRun.skippedBecause().add(apply(rule, token).orElse(null)));
      return;
    }
    RuleVersions.Current current = rules.get();
    if (OAuth2TokenType.ACCESS_TOKEN.equals(token.getTokenType())) {
      APPLIED_VERSION.set(current.version());
    }
    current.rules().forEach(rule -> apply(rule, token));
  }

  /** Returns why the claim was not set. No rule may fail a token request. */
  private static Optional<String> apply(Rule rule, OAuth2TokenContext token) {
    try {
      return rule.mismatch(token)
          .or(
              () -> {
                Object value = ClaimValues.storable(rule.source().valueFor(token));
                if (value == null) {
                  return Optional.of(rule.source().reasonForNoValue());
                }
                if (token instanceof JwtEncodingContext jwt) {
                  jwt.getClaims().claim(rule.claim(), value);
                } else if (token instanceof OAuth2TokenClaimsContext opaque) {
                  opaque.getClaims().claim(rule.claim(), value);
                }
                return Optional.empty();
              });
    } catch (RuntimeException failure) {
      return Optional.of(
          "Reading its value failed with " + failure.getClass().getSimpleName() + ".");
    }
  }
}
