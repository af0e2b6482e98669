package dev.beandeck.samples.auth;

import java.util.concurrent.TimeUnit;
import org.springframework.jdbc.core.JdbcOperations;
import org.springframework.scheduling.annotation.Scheduled;
import org.springframework.stereotype.Component;

/** The JDBC store never deletes an authorization by itself. */
@Component
class Housekeeping {

  private final JdbcOperations jdbc;

  Housekeeping(JdbcOperations jdbc) {
    this.jdbc = jdbc;
  }

  @Scheduled(fixedDelay = 10, timeUnit = TimeUnit.MINUTES)
  void deleteExpiredAuthorizations() {
    jdbc.update(
        """
        DELETE FROM oauth2_authorization
        WHERE coalesce(refresh_token_expires_at, access_token_expires_at,
                       authorization_code_expires_at, device_code_expires_at) < now()
          AND (access_token_expires_at IS NULL OR access_token_expires_at < now())
          AND (oidc_id_token_expires_at IS NULL OR oidc_id_token_expires_at < now())
        """);
  }
}
