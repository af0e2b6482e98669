package dev.beandeck.connector.oauth.ledger;

import java.util.List;

/** The names of the scopes for which a ledger keeps a cut-off time. */
public final class Cutoffs {
  public static final String ALL_TOKENS = "tokens";
  public static final String ALL_SESSIONS = "sessions";

  private Cutoffs() {}

  public static String tokensOfUser(String user) {
    return "tokens of user " + user;
  }

  public static String tokensOfClient(String client) {
    return "tokens of client " + client;
  }

  public static String sessionsOf(String user) {
    return "sessions of user " + user;
  }

  public static List<String> covering(Entry entry) {
    return entry.subjectType().equals(Entry.USER)
        ? List.of(ALL_TOKENS, tokensOfClient(entry.client()), tokensOfUser(entry.subject()))
        : List.of(ALL_TOKENS, tokensOfClient(entry.client()));
  }
}
