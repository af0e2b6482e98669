package dev.beandeck.connector.oauth.accounts;

/** The bean {@code beandeck:type=Accounts}, as docs/connector-protocol.md specifies it. */
public interface AccountsMXBean {
  String clients(String options);

  String user(String name);
}
