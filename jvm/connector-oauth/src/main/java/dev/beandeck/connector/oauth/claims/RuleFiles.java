package dev.beandeck.connector.oauth.claims;

import dev.beandeck.connector.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;

/** The rules of a server without a database: a folder with a file for each version. */
public final class RuleFiles implements RuleStore {
  private final Path folder;

  public RuleFiles(Path folder) {
    this.folder = folder;
  }

  @Override
  public List<Version> after(int number) {
    List<Version> versions = new ArrayList<>();
    try {
      for (int next = number + 1; Files.exists(fileOf(next)); next++) {
        Path file = fileOf(next);
        versions.add(
            new Version(next, Files.getLastModifiedTime(file).toMillis(), Files.readString(file)));
      }
    } catch (IOException failure) {
      throw refusal("read", failure);
    }
    return versions;
  }

  @Override
  public void add(Version version) {
    try {
      Path draft = Files.createTempFile(Files.createDirectories(folder), "draft", null);
      try {
        Files.writeString(draft, version.rules(), StandardOpenOption.SYNC);
        Files.move(draft, fileOf(version.number()));

      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (IOException failure) {
      if (!Files.exists(fileOf(version.number()))) {
        throw refusal("written", failure);
      }
    }
  }

  private Path fileOf(int number) {
    return folder.resolve(number + ".json");
  }

  private Refusal refusal(String verb, IOException failure) {
    return new Refusal(
        "The rules cannot be %s in %s (%s). Set beandeck.tokens.rules-directory."
            .formatted(verb, folder.toAbsolutePath(), Refusal.reasonFor(failure)));
  }
}
