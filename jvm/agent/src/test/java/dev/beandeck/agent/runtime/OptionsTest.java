package dev.beandeck.agent.runtime;

import static java.util.Collections.emptyMap;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OptionsTest {

  @Test
  void anOptionOverridesItsVariableAndMayGoByItsName() {
    Map<String, String> environment = new HashMap<>();
    environment.put("BEANDECK_APP", "from-variable");
    environment.put("BEANDECK_TOKEN", " s3cret==\n");
    Options options =
        Options.ofJavaAgent("app=shop, BEANDECK_URL=localhost:4000/apps/,", environment);
    assertEquals("shop", options.app());
    assertEquals("s3cret==", options.token());
    assertEquals("http://localhost:4000", options.console().toString());
  }

  @Test
  void itStaysOnLoopbackForALocalConsoleAndUsesTlsAnywhereElse() throws IOException {
    Options local = Options.ofJavaAgent("", emptyMap());
    assertEquals("127.0.0.1", local.host());
    assertFalse(local.usesTls());
    // Only parsed, and never listened on or connected to.
    assertTrue(Options.ofJavaAgent("host=192.0.2.1", emptyMap()).usesTls());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "s3cret",
        "tokn=s3cret",
        "token=s3cret s3cret",
        "url=ftp://user:s3cret@host",
        "url=http://s3cret host"
      })
  void aMistakeIsRefusedWithoutQuotingIt(String text) {
    IllegalArgumentException refusal =
        assertThrows(IllegalArgumentException.class, () -> Options.ofJavaAgent(text, emptyMap()));
    assertFalse(refusal.getMessage().contains("s3cret"), refusal.getMessage());
  }
}
