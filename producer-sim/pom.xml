<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.nudge</groupId>
    <artifactId>nudge</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>nudge-producer-sim</artifactId>
  <description>Problems, agents, the load generator, experiments and reports.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-bandit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-cluster</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-tables</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.eclipse.jetty</groupId>
      <artifactId>jetty-client</artifactId>
      <!-- The version that Javalin brings. -->
      <version>12.1.15</version>
    </dependency>
    <dependency>
      <groupId>org.hdrhistogram</groupId>
      <artifactId>HdrHistogram</artifactId>
      <version>2.2.2</version>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <version>2.0.20</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
