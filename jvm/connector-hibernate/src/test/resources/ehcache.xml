<?xml version="1.0" encoding="UTF-8"?>
<config xmlns="http://www.ehcache.org/v3" xmlns:jsr107="http://www.ehcache.org/v3/jsr107">
  <service>
    <jsr107:defaults default-template="small"/>
  </service>

  <cache alias="authors">
    <expiry><ttl unit="hours">1</ttl></expiry>
    <heap unit="entries">100</heap>
  </cache>
  <cache alias="books">
    <expiry><tti unit="minutes">10</tti></expiry>
    <heap unit="entries">100</heap>
  </cache>
  <cache alias="seats">
    <expiry><none/></expiry>
    <resources>
      <heap unit="entries">10</heap>
      <offheap unit="MB">1</offheap>
    </resources>
  </cache>

  <cache-template name="small">
    <expiry><ttl unit="minutes">5</ttl></expiry>
    <heap unit="entries">50</heap>
  </cache-template>
</config>
