package dev.beandeck.connector.oauth.support;

import java.util.function.Supplier;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContext;
import org.springframework.security.oauth2.server.authorization.context.AuthorizationServerContextHolder;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;

/**
 * On a server with several issuers, the stores choose their data by the issuer of the current
 * request.
 */
public final class Issuers {

  private Issuers() {}

  /** Runs work that is not part of a protocol request as if it were one to this issuer. */
  public static <T> T within(
      String issuer, AuthorizationServerSettings settings, Supplier<T> work) {
    AuthorizationServerContextHolder.setContext(
        new AuthorizationServerContext() {
          @Override
          public String getIssuer() {
            return issuer;
          }

          @Override
          public AuthorizationServerSettings getAuthorizationServerSettings() {
            return settings;
          }
        });
    try {
      return work.get();
    } finally {
      AuthorizationServerContextHolder.resetContext();
    }
  }
}
