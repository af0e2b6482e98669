package dev.beandeck.connector.oauth.revocation;

import dev.beandeck.connector.oauth.claims.ClaimValues;
import dev.beandeck.connector.oauth.ledger.Ledger;
import dev.beandeck.connector.oauth.store.RecordingStore;
import dev.beandeck.connector.oauth.store.StoreSync;
import dev.beandeck.connector.oauth.support.Issuers;
import java.lang.System.Logger.Level;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.springframework.security.oauth2.server.authorization.settings.AuthorizationServerSettings;

/** Writes revocations to the server's own store, where they apply even without the connector. */
public final class StoreWriter {

  private static final System.Logger LOG = System.getLogger(StoreWriter.class.getName());

  /**
   * The store takes three statements for each, so where the ledger lasts, the rest are written
   * later.
   */
  private static final int MAX_SYNCHRONOUS_WRITES = 100;

  private final RecordingStore store;
  private final StoreSync sync;
  private final Ledger ledger;
  private final AuthorizationServerSettings settings;
  private final Executor background;

  public StoreWriter(
      RecordingStore store,
      StoreSync sync,
      Ledger ledger,
      AuthorizationServerSettings settings,
      Executor background) {
    this.store = store;
    this.sync = sync;
    this.ledger = ledger;
    this.settings = settings;
    this.background = background;
  }

  /**
   * The tokens are already revoked in the ledger, so a failure here is only a warning, which it
   * returns.
   */
  Optional<String> write(Collection<String> revokedFamilies) {
    List<String> families = List.copyOf(revokedFamilies);
    int first =
        sync.isContinuous() ? families.size() : Math.min(MAX_SYNCHRONOUS_WRITES, families.size());
    background.execute(
        () ->
            writeEach(families.subList(first, families.size()))
                .ifPresent(warning -> LOG.log(Level.WARNING, warning)));
    return writeEach(families.subList(0, first));
  }

  private Optional<String> writeEach(List<String> families) {
    long unwritten = families.stream().filter(family -> !tryToWrite(family)).count();
    String lasts =
        ledger.store().equals("memory") ? "until this node restarts" : "while the connector runs";
    return unwritten == 0
        ? Optional.empty()
        : Optional.of(
            "The server's own store could not be updated for %s of the authorizations. Their revocation applies only %s."
                .formatted(unwritten, lasts));
  }

  private boolean tryToWrite(String family) {
    if (Thread.currentThread().isInterrupted()) {
      return false;
    }
    try {
      if (sync.canListStore()) {
        store.writeRevocations(family);
        return true;
      }
      // A custom store may be one for each issuer, so not finding an authorization proves nothing.
      return issuerOf(family)
          .map(issuer -> Issuers.within(issuer, settings, () -> store.writeRevocations(family)))
          .orElseGet(() -> store.writeRevocations(family));
    } catch (RuntimeException unreadable) {
      // Its message may quote the stored token.
      return false;
    }
  }

  private Optional<String> issuerOf(String family) {
    return ledger.family(family).stream()
        .flatMap(entry -> ledger.claimsOf(entry.id()).stream())
        .map(claims -> ClaimValues.parse(claims, "The claims").get("iss"))
        .filter(Objects::nonNull)
        .map(String::valueOf)
        .findAny();
  }
}
