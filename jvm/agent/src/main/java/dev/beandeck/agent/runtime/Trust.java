package dev.beandeck.agent.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;

/** The certificates that the console's own may be signed by. The application's stay as they are. */
final class Trust {

  private Trust() {}

  /** Those of a PEM file, or with null the JVM's. */
  static SSLContext in(String file) throws GeneralSecurityException {
    KeyStore store = null;
    if (file != null) {
      try (InputStream pem = Files.newInputStream(Paths.get(file))) {
        store = KeyStore.getInstance("JKS");
        store.load(null, null);
        for (Certificate certificate :
            CertificateFactory.getInstance("X.509").generateCertificates(pem)) {
          store.setCertificateEntry("ca-" + store.size(), certificate);
        }
      } catch (IOException | CertificateException unusable) {
        throw new IllegalArgumentException("The CA file cannot be read: " + unusable, unusable);
      }
    }
    TrustManagerFactory trust =
        TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    trust.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, trust.getTrustManagers(), null);
    return context;
  }
}
