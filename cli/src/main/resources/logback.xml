<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <charset>UTF-8</charset>
      <!-- Control characters are replaced, so that users' text cannot forge a line. -->
      <pattern>%d{HH:mm:ss} %-5level %logger{0}: %replace(%msg){'\p{Cc}', ' '}%n</pattern>
    </encoder>
  </appender>
  <logger name="dev.nudge" level="${NUDGE_LOG:-INFO}"/>
  <!-- A broker logs what it refuses, such as a fenced zombie, and the client deals with it. -->
  <logger name="kafka.server.ReplicaManager" level="${NUDGE_LOG:-OFF}"/>
  <!-- Kafka warns of every retry, and Nudge says once what that means. -->
  <root level="${NUDGE_LOG:-ERROR}">
    <appender-ref ref="stderr"/>
  </root>
</configuration>
