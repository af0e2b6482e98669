package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.beans.PropertyDescriptor;
import java.lang.reflect.Method;
import java.util.Map;
import java.util.regex.Pattern;
import org.springframework.beans.BeanUtils;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.GrantedAuthority;
import org.springframework.security.oauth2.core.OAuth2AuthenticatedPrincipal;
import org.springframework.security.oauth2.server.authorization.authentication.OAuth2ClientAuthenticationToken;
import org.springframework.security.oauth2.server.authorization.token.OAuth2TokenContext;
import org.springframework.util.ReflectionUtils;

/** An attribute of the signed-in user: a key of the principal's attributes, or its property. */
record UserAttribute(String name) implements Source {
  private static final Pattern SECRET =
      Pattern.compile(
          "(?i).*(secret|salt|(api|access|private)_?key).*|.*(password|passwd|credentials?|hash|token|tokenValue)|class");
  private static final String ROLE = "ROLE_";

  UserAttribute {
    if (SECRET.matcher(name).matches()) {
      throw new Refusal(
          "the attribute " + name + " may hold a secret, and cannot go into a token.");
    }
  }

  @Override
  public Object valueFor(OAuth2TokenContext token) {
    Authentication user = token.getPrincipal();
    if (user == null || user instanceof OAuth2ClientAuthenticationToken) {
      return null;
    }
    Object own = ownAttribute(user.getPrincipal());
    if (own != null) {
      return own;
    }
    return switch (name) {
      case "name", "username" -> user.getName();
      case "authorities" -> user.getAuthorities();
      case "roles" ->
          user.getAuthorities().stream()
              .map(GrantedAuthority::getAuthority)
              .filter(authority -> authority != null && authority.startsWith(ROLE))
              .map(role -> role.substring(ROLE.length()))
              .toList();
      default -> null;
    };
  }

  @Override
  public String reasonForNoValue() {
    return "There is no signed-in user with the attribute " + name + ".";
  }

  private Object ownAttribute(Object principal) {
    if (principal instanceof OAuth2AuthenticatedPrincipal withAttributes) {
      return withAttributes.getAttribute(name);
    }
    if (principal instanceof Map<?, ?> attributes) {
      return attributes.get(name);
    }
    // Only a getter or a record's component is called, since any other method might do something.
    PropertyDescriptor property =
        principal == null ? null : BeanUtils.getPropertyDescriptor(principal.getClass(), name);
    Method getter = property == null ? null : property.getReadMethod();
    if (getter == null || !isAccessor(getter)) {
      return null;
    }
    ReflectionUtils.makeAccessible(getter);
    return ReflectionUtils.invokeMethod(getter, principal);
  }

  private static boolean isAccessor(Method method) {
    return method.getName().matches("(get|is)\\p{Lu}.*")
        || ReflectionUtils.findField(method.getDeclaringClass(), method.getName()) != null;
  }
}
