package dev.beandeck.samples.auth;

import java.net.http.HttpClient;
import java.time.Duration;
import java.util.List;
import org.springframework.http.client.JdkClientHttpRequestFactory;
import org.springframework.security.core.userdetails.UserDetails;
import org.springframework.security.core.userdetails.UserDetailsService;
import org.springframework.security.core.userdetails.UsernameNotFoundException;
import org.springframework.stereotype.Component;
import org.springframework.web.client.HttpClientErrorException;
import org.springframework.web.client.RestClient;

/** Looks users up in a separate HTTP service. */
@Component
class DirectoryUsers implements UserDetailsService {

  private static final Duration TIMEOUT = Duration.ofSeconds(2);

  record Person(
      String username,
      String passwordHash,
      String userId,
      List<String> roles,
      String ssn,
      String email,
      boolean isPasswordChangeRequired) {}

  private final RestClient directory;

  DirectoryUsers(AuthProperties properties) {
    var requests =
        new JdkClientHttpRequestFactory(
            HttpClient.newBuilder()
                .version(HttpClient.Version.HTTP_1_1)
                .connectTimeout(TIMEOUT)
                .build());
    requests.setReadTimeout(TIMEOUT);
    directory =
        RestClient.builder()
            .baseUrl(properties.directoryUrl().toString())
            .requestFactory(requests)
            .build();
  }

  /**
   * Only a 404 means bad credentials. Any other failure is the directory's, and is logged as such.
   */
  @Override
  public UserDetails loadUserByUsername(String username) {
    try {
      Person person =
          directory.get().uri("/users/{username}", username).retrieve().body(Person.class);
      return new DirectoryUser(
              person.userId(),
              person.username(),
              person.roles(),
              person.ssn(),
              person.email(),
              person.isPasswordChangeRequired())
          .withPassword(person.passwordHash());
    } catch (HttpClientErrorException.NotFound unknown) {
      throw new UsernameNotFoundException("The directory has no such user", unknown);
    }
  }
}
