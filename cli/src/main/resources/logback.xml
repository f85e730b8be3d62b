<configuration>
  <appender name="stderr" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder class="ch.qos.logback.core.encoder.LayoutWrappingEncoder">
      <charset>UTF-8</charset>
      <layout class="dev.nudge.cli.output.LogLayout"/>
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
