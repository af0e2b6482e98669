-- The table that JdbcOAuth2AuthorizationService reads and writes, in the types of MySQL and MariaDB.
CREATE TABLE IF NOT EXISTS oauth2_authorization (
  id varchar(100) PRIMARY KEY,
  registered_client_id text NOT NULL,
  principal_name text NOT NULL,
  authorization_grant_type text NOT NULL,
  authorized_scopes text,
  attributes text,
  state varchar(500),
  authorization_code_value text,
  authorization_code_issued_at timestamp NULL,
  authorization_code_expires_at timestamp NULL,
  authorization_code_metadata text,
  access_token_value text,
  access_token_issued_at timestamp NULL,
  access_token_expires_at timestamp NULL,
  access_token_metadata text,
  oidc_id_token_value text,
  oidc_id_token_issued_at timestamp NULL,
  oidc_id_token_expires_at timestamp NULL,
  oidc_id_token_metadata text,
  refresh_token_value text,
  refresh_token_issued_at timestamp NULL,
  refresh_token_expires_at timestamp NULL,
  refresh_token_metadata text,
  user_code_value text,
  user_code_issued_at timestamp NULL,
  user_code_expires_at timestamp NULL,
  user_code_metadata text,
  device_code_value text,
  device_code_issued_at timestamp NULL,
  device_code_expires_at timestamp NULL,
  device_code_metadata text,
  access_token_type text,
  access_token_scopes text,
  -- Introspection looks for a value in all of these at once. JWTs differ only after their first few hundred bytes.
  INDEX (state),
  INDEX (authorization_code_value(128)),
  INDEX (access_token_value(768)),
  INDEX (oidc_id_token_value(768)),
  INDEX (refresh_token_value(128)),
  INDEX (user_code_value(128)),
  INDEX (device_code_value(128))
) COLLATE utf8mb4_bin;

CREATE TABLE IF NOT EXISTS oauth2_authorization_consent (
  registered_client_id varchar(100) NOT NULL,
  principal_name varchar(200) NOT NULL,
  authorities text NOT NULL,
  PRIMARY KEY (registered_client_id, principal_name)
);

CREATE TABLE IF NOT EXISTS signing_key (
  id integer PRIMARY KEY,
  jwk text NOT NULL
);
