<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.nudge</groupId>
    <artifactId>nudge</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>nudge-audit</artifactId>
  <description>Checks the promises against the topics.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-cluster</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.rocksdb</groupId>
      <artifactId>rocksdbjni</artifactId>
      <!-- The version that Kafka Streams brings. -->
      <version>10.1.3</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.20</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
