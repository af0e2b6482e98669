package dev.beandeck.connector.eclipselink;

import static dev.beandeck.connector.eclipselink.Library.assertJson;
import static dev.beandeck.connector.eclipselink.Library.await;
import static dev.beandeck.connector.eclipselink.Library.json;

import dev.beandeck.connector.eclipselink.library.Author;
import dev.beandeck.connector.eclipselink.library.Book;
import dev.beandeck.connector.eclipselink.model.CachedEntity;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.eclipse.persistence.internal.identitymaps.CacheKey;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocksTest {

  @RegisterExtension final Library library = new Library();

  /** A book has an eager relation, which makes its readers wait in another way. */
  @ParameterizedTest
  @ValueSource(classes = {Author.class, Book.class})
  @Timeout(60)
  void namesTheHolderAndTheWaiterWithoutWaitingItself(Class<?> type) throws Exception {
    library.open(Map.of());
    library.loadAll("Book");
    assertJson("{'locks':[]}", json(library.unit().locks()));
    CacheKey entry =
        new CachedEntity(library.session(), library.session().getDescriptor(type))
            .entry(3L)
            .orElseThrow();
    var reader = new Thread(() -> library.find(type, 3L), "reader");

    entry.acquire();
    try {
      reader.start();
      await(() -> library.unit().locks().contains("reader"));
      String seenFromElsewhere = CompletableFuture.supplyAsync(library.unit()::locks).get();
      assertJson(
          "{'locks':[{'entity':'%s','id':'3','holder':'%s','waiters':['reader']}]}"
              .formatted(type.getSimpleName(), Thread.currentThread().getName()),
          json(seenFromElsewhere));
    } finally {
      entry.release();
    }

    reader.join();
    assertJson("{'locks':[]}", json(library.unit().locks()));
  }
}
