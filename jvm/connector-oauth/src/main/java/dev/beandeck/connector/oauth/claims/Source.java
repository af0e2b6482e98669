package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;

/** Where a rule takes its value from. */
interface Source {
  /** Null leaves the claim as it is. */
  Object valueFor(OAuth2TokenContext token);

  /** Why there was no value. */
  String reasonForNoValue();

  /** The attribute or parameter that is read, which tells whether the value is personal. */
  String name();

  static Source parse(JsonFields rule) {
    return switch (rule.text("from")) {
      case "constant" -> new Constant(rule.get("value"));
      case "user" -> new UserAttribute(rule.text("attribute"));
      case "parameter" -> RequestParameter.parse(rule);
      default -> throw new Refusal("from must be constant, user or parameter.");
    };
  }

  /** The same value for every token. */
  record Constant(Object value) implements Source {
    public Constant {
      if (ClaimValues.storable(value) == null) {
        throw new Refusal("a constant needs a value.");
      }
    }

    @Override
    public Object valueFor(OAuth2TokenContext token) {
      return value;
    }

    @Override
    public String reasonForNoValue() {
      return "It has no value.";
    }

    @Override
    public String name() {
      return "";
    }
  }
}
