<?xml version="1.0" encoding="UTF-8"?>
<!-- The oldest broker that Nudge supports. Its classes clash with the sandbox's, so OlderBrokerIT runs it from a class path of its own. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>dev.nudge</groupId>
  <artifactId>older-broker</artifactId>
  <version>1</version>

  <dependencies>
    <dependency>
      <groupId>org.apache.kafka</groupId>
      <artifactId>kafka_2.13</artifactId>
      <version>3.9.1</version>
    </dependency>
  </dependencies>
</project>
