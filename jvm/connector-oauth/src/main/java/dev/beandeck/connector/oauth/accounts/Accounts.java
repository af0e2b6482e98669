package dev.beandeck.connector.oauth.accounts;

import dev.beandeck.connector.JsonObject;
import dev.beandeck.connector.Options;

/** Describes those who hold tokens: clients and users. */
public final class Accounts implements AccountsMXBean {
  private final Clients clients;
  private final Consents consents;
  private final LoginSessions sessions;

  public Accounts(Clients clients, Consents consents, LoginSessions sessions) {
    this.clients = clients;
    this.consents = consents;
    this.sessions = sessions;
  }

  @Override
  public String clients(String options) {
    return JsonObject.answer(
        () ->
            Options.parse(options, "client")
                .text("client")
                .map(clients::describe)
                .orElseGet(clients::describeAll));
  }

  @Override
  public String user(String name) {
    return JsonObject.answer(
        () ->
            new JsonObject()
                .put("consents", consents.ofUser(name).stream().map(consents::describe).toList())
                .put(
                    "sessions",
                    sessions.open(login -> login.user().equals(name)).stream()
                        .map(LoginSessions.Login::describe)
                        .toList()));
  }
}
