package dev.beandeck.samples.hibernate;

import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;

@SpringBootApplication
public class HibernateShopApplication {
  public static void main(String[] arguments) {
    SpringApplication.run(HibernateShopApplication.class, arguments);
  }
}
