<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.nudge</groupId>
    <artifactId>nudge</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>nudge-tables</artifactId>
  <description>Reads CSV files as people save them.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-bandit</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-schemas</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-csv</artifactId>
      <version>1.14.1</version>
    </dependency>
  </dependencies>
</project>
