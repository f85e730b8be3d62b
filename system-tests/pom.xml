<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.nudge</groupId>
    <artifactId>nudge</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>nudge-system-tests</artifactId>
  <description>The tests that need a broker or a process of their own.</description>

  <dependencies>
    <dependency>
      <groupId>dev.nudge</groupId>
      <artifactId>nudge-cli</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.testcontainers</groupId>
      <artifactId>testcontainers-kafka</artifactId>
      <version>2.0.5</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.seleniumhq.selenium</groupId>
      <artifactId>selenium-chrome-driver</artifactId>
      <version>4.53.0</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.networknt</groupId>
      <artifactId>json-schema-validator</artifactId>
      <version>1.5.9</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <skipIfEmpty>true</skipIfEmpty>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <version>3.6.1</version>
        <configuration>
          <!-- Much of their time is spent waiting for timeouts and windows. -->
          <forkCount>${system.test.forks}</forkCount>
          <excludedGroups>${skipped.tags}</excludedGroups>
          <!-- These tests are short, so the optimising compiler would only take a core from them. -->
          <argLine>-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=256m -Djava.util.concurrent.ForkJoinPool.common.parallelism=2</argLine>
          <systemPropertyVariables>
            <nudge.root>${maven.multiModuleProjectDirectory}</nudge.root>
            <nudge.version>${project.version}</nudge.version>
            <jqwik.database>${project.build.directory}/jqwik-database</jqwik.database>
          </systemPropertyVariables>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
