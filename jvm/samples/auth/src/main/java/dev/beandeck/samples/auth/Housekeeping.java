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
        WHERE greatest(authorization_code_expires_at, access_token_expires_at,
                       oidc_id_token_expires_at, refresh_token_expires_at) < now()
        """);
  }
}
