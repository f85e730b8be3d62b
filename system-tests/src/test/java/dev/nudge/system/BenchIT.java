package dev.nudge.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.api.Test;

class BenchIT {
    /** Only that every measure is taken. What they come to is no matter for a test. */
    @Test
    void aTinyRunMeasuresEverythingAndAuditsIt() {
        JsonNode figures = Ran.nudge("bench", "--rounds", 1000, "--seconds", 1, "--json")
                .succeeded()
                .json();
        for (String figure : List.of(
                "/copy/recordsPerSecond",
                "/copy/p99Ms",
                "/pipeline/recordsPerSecond",
                "/pipeline/p99Ms",
                "/http/p50Ms",
                "/mixedKafka/p50Ms",
                "/mixedHttp/p50Ms",
                "/hardships/cappedRecordsPerSecond",
                "/hardships/expiriesPerSecond",
                "/hardships/restoreSeconds",
                "/hardships/killToAnswerSeconds",
                "/bytesPerDecision/outcomes")) {
            assertThat(figures.at(figure).asDouble()).as(figure).isPositive();
        }
        assertThat(figures.get("decisions").asLong()).isGreaterThan(5000);
    }
}
