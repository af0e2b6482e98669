package example.bookshop;

/** Mapped in META-INF/books.xml. */
public class Book {
  long id;
  String title;
  long version;
}
