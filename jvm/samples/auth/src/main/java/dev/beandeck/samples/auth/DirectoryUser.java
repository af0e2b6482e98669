package dev.beandeck.samples.auth;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import java.util.ArrayList;
import java.util.List;
import org.springframework.security.core.CredentialsContainer;
import org.springframework.security.core.authority.SimpleGrantedAuthority;
import org.springframework.security.core.userdetails.UserDetails;

/**
 * A signed-in user. It is stored with each authorization, so its password is erased after the
 * login.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS)
@JsonAutoDetect(
    fieldVisibility = Visibility.ANY,
    getterVisibility = Visibility.NONE,
    isGetterVisibility = Visibility.NONE)
final class DirectoryUser implements UserDetails, CredentialsContainer {
  private static final long serialVersionUID = 1L;

  private final String userId;
  private final String username;
  private final ArrayList<String> roles;
  private final String ssn;
  private final String email;
  private final boolean passwordChangeRequired;
  private transient String password;

  @JsonCreator
  DirectoryUser(
      String userId,
      String username,
      List<String> roles,
      String ssn,
      String email,
      boolean passwordChangeRequired) {
    this.userId = userId;
    this.username = username;
    this.roles = new ArrayList<>(roles);
    this.ssn = ssn;
    this.email = email;
    this.passwordChangeRequired = passwordChangeRequired;
  }

  DirectoryUser withPassword(String hash) {
    password = hash;
    return this;
  }

  public String getUserId() {
    return userId;
  }

  public String getSsn() {
    return ssn;
  }

  public String getEmail() {
    return email;
  }

  public boolean isPasswordChangeRequired() {
    return passwordChangeRequired;
  }

  @Override
  public String getUsername() {
    return username;
  }

  @Override
  public String getPassword() {
    return password;
  }

  @Override
  public List<SimpleGrantedAuthority> getAuthorities() {
    return roles.stream().map(role -> new SimpleGrantedAuthority("ROLE_" + role)).toList();
  }

  @Override
  public void eraseCredentials() {
    password = null;
  }

  /** OpenID Connect finds a user's session by the principal. */
  @Override
  public boolean equals(Object other) {
    return other instanceof DirectoryUser user && username.equals(user.username);
  }

  @Override
  public int hashCode() {
    return username.hashCode();
  }
}
