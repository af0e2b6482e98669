import { counter, gauge } from "@/lib/engine/readings/metric";

export const TOKEN_METRICS = {
  issued: counter("tokens_issued_total", "Tokens and codes issued"),
  revoked: counter("tokens_revoked_total", "Tokens and codes revoked"),
};

/** Labelled with a client and a grant. */
export const TRAFFIC_METRICS = {
  issued: counter("client_tokens_issued_total", "Tokens and codes issued to a client"),
  active: gauge("client_tokens_active", "A client's active tokens and codes; the same on nodes that share a ledger"),
  revoked: counter("client_tokens_revoked_total", "A client's tokens and codes revoked"),
  failed: counter("client_token_requests_failed_total", "A client's token requests that were refused, or failed"),
};

/** Labelled with the name of a UserDetailsService bean. */
export const DIRECTORY_METRICS = {
  lookups: counter("user_lookups_total", "Lookups of a user"),
  unknownUsers: counter("user_lookups_unknown_total", "Lookups that found no such user"),
  failures: counter("user_lookups_failed_total", "Lookups that failed or timed out"),
  seconds: counter("user_lookup_seconds_total", "Time spent looking users up"),
};
