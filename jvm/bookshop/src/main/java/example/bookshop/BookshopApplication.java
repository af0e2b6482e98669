package example.bookshop;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.boot.web.servlet.support.SpringBootServletInitializer;

/** Runs as a jar, and as a WAR. */
@SpringBootApplication
public class BookshopApplication extends SpringBootServletInitializer {
  public static void main(String[] arguments) {
    SpringApplication.run(BookshopApplication.class, arguments);
  }
}
