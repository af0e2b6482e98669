package dev.beandeck.connector.oauth.ledger;

import org.springframework.security.oauth2.core.OAuth2AccessToken;
import org.springframework.security.oauth2.core.OAuth2DeviceCode;
import org.springframework.security.oauth2.core.OAuth2RefreshToken;
import org.springframework.security.oauth2.core.OAuth2Token;
import org.springframework.security.oauth2.core.oidc.OidcIdToken;
import org.springframework.security.oauth2.server.authorization.OAuth2AuthorizationCode;

/** The kinds of token that the ledger lists. */
public enum Kind {
  ACCESS(OAuth2AccessToken.class),
  REFRESH(OAuth2RefreshToken.class),
  ID(OidcIdToken.class),
  CODE(OAuth2AuthorizationCode.class),
  DEVICE_CODE(OAuth2DeviceCode.class);

  public final Class<? extends OAuth2Token> type;

  Kind(Class<? extends OAuth2Token> type) {
    this.type = type;
  }

  /** Spent by its one exchange for an access token. */
  public boolean isSingleUse() {
    return this == CODE || this == DEVICE_CODE;
  }

  public boolean yieldsMoreTokens() {
    return this == REFRESH || isSingleUse();
  }
}
