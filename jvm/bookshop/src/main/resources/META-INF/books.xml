<?xml version="1.0" encoding="UTF-8"?>
<!-- In XML, because the annotations are in javax for Boot 2.7 and in jakarta for the others. -->
<entity-mappings xmlns="http://xmlns.jcp.org/xml/ns/persistence/orm" version="2.2">
  <entity class="example.bookshop.Book" access="FIELD" cacheable="true">
    <attributes>
      <id name="id"/>
      <basic name="title"/>
      <version name="version"/>
    </attributes>
  </entity>
</entity-mappings>
