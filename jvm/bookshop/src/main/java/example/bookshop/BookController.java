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

  @GetMapping("/books/{id}")
  String title(@PathVariable long id) {
    try (Session session = sessions.openSession()) {
      return session.find(Book.class, id).title;
    }
  }
}
