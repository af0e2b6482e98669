import { counter } from "@/lib/core/history/metric";

export const TOKEN_METRICS = {
  issued: counter("tokens_issued_total", "Tokens and codes issued"),
  revoked: counter("tokens_revoked_total", "Tokens and codes revoked"),
};
