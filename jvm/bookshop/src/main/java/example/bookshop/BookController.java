package example.bookshop;

import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.springframework.orm.jpa.LocalContainerEntityManagerFactoryBean;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class BookController {
  private final SessionFactory sessions;

  BookController(LocalContainerEntityManagerFactoryBean unit) {
    sessions = unit.getNativeEntityManagerFactory().unwrap(SessionFactory.class);
  }

  @GetMapping("/tenants/{tenant}/books/{id}")
  String titleFor(@PathVariable String tenant, @PathVariable long id) {
    Tenants.CURRENT.set(tenant);
    try {
      return title(id);
    } finally {
      Tenants.CURRENT.remove();
    }
  }

  @GetMapping("/books/{id}")
  String title(@PathVariable long id) {
    try (Session session = sessions.openSession()) {
      return session.find(Book.class, id).title;
    }
  }
}
