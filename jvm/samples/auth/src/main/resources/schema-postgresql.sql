-- The table that JdbcOAuth2AuthorizationService reads and writes, in PostgreSQL's types.
CREATE TABLE IF NOT EXISTS oauth2_authorization (
  id text PRIMARY KEY,
  registered_client_id text NOT NULL,
  principal_name text NOT NULL,
  authorization_grant_type text NOT NULL,
  authorized_scopes text,
  attributes text,
  state text,
  authorization_code_value text,
  authorization_code_issued_at timestamptz,
  authorization_code_expires_at timestamptz,
  authorization_code_metadata text,
  access_token_value text,
  access_token_issued_at timestamptz,
  access_token_expires_at timestamptz,
  access_token_metadata text,
  oidc_id_token_value text,
  oidc_id_token_issued_at timestamptz,
  oidc_id_token_expires_at timestamptz,
  oidc_id_token_metadata text,
  refresh_token_value text,
  refresh_token_issued_at timestamptz,
  refresh_token_expires_at timestamptz,
  refresh_token_metadata text,
  user_code_value text,
  user_code_issued_at timestamptz,
  user_code_expires_at timestamptz,
  user_code_metadata text,
  device_code_value text,
  device_code_issued_at timestamptz,
  device_code_expires_at timestamptz,
  device_code_metadata text,
  access_token_type text,
  access_token_scopes text
);

-- Introspection looks for a value in all of these at once, and scans the table unless each has an index.
CREATE INDEX IF NOT EXISTS by_state ON oauth2_authorization USING hash (state);
CREATE INDEX IF NOT EXISTS by_authorization_code ON oauth2_authorization USING hash (authorization_code_value);
CREATE INDEX IF NOT EXISTS by_access_token ON oauth2_authorization USING hash (access_token_value);
CREATE INDEX IF NOT EXISTS by_oidc_id_token ON oauth2_authorization USING hash (oidc_id_token_value);
CREATE INDEX IF NOT EXISTS by_refresh_token ON oauth2_authorization USING hash (refresh_token_value);
CREATE INDEX IF NOT EXISTS by_user_code ON oauth2_authorization USING hash (user_code_value);
CREATE INDEX IF NOT EXISTS by_device_code ON oauth2_authorization USING hash (device_code_value);

CREATE TABLE IF NOT EXISTS oauth2_authorization_consent (
  registered_client_id text NOT NULL,
  principal_name text NOT NULL,
  authorities text NOT NULL,
  PRIMARY KEY (registered_client_id, principal_name)
);

CREATE TABLE IF NOT EXISTS signing_key (
  id integer PRIMARY KEY,
  jwk text NOT NULL
);
