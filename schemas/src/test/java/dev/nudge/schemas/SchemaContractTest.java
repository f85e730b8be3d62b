package dev.nudge.schemas;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nudge.events.Context;
import dev.nudge.events.Group;
import dev.nudge.events.Outcome;
import dev.nudge.events.Recommendation;
import dev.nudge.schemas.internal.avro.EventSchemas;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class SchemaContractTest {
    static List<Topic<?>> topics() {
        return Topic.ALL;
    }

    @ParameterizedTest
    @MethodSource("topics")
    void isCompatibleBothWaysWithTheFirstRelease(Topic<?> topic) throws IOException {
        Schema first = new Schema.Parser()
                .parse(getClass()
                        .getResourceAsStream("/first-release/" + topic.type().getSimpleName() + ".avsc"));
        assertThat(SchemaCompatibility.checkReaderWriterCompatibility(first, topic.schema())
                        .getResult()
                        .getIncompatibilities())
                .isEmpty();
        assertThat(SchemaCompatibility.checkReaderWriterCompatibility(topic.schema(), first)
                        .getResult()
                        .getIncompatibilities())
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("topics")
    void isRegisteredExactlyAsItsFileReads(Topic<?> topic) throws IOException {
        Schema file = new Schema.Parser()
                .parse(new File("src/main/avro/" + topic.type().getSimpleName() + ".avsc"));
        assertThat(EventSchemas.portable(topic.schema()))
                .isEqualTo(file.toString())
                .doesNotContain("avro.java");
    }

    @ParameterizedTest
    @MethodSource("topics")
    void documentsEveryFieldAndLeavesRoomInEveryEnum(Topic<?> topic) {
        int firstFields =
                EventSchemas.ofFirstRelease(topic.schema()).getFields().size();
        for (Schema.Field field : topic.schema().getFields()) {
            assertThat(field.doc()).as(field.name()).isNotBlank();
            Schema type = field.schema().isUnion() ? field.schema().getTypes().get(1) : field.schema();
            assertThat(field.hasDefaultValue())
                    .as(field.name())
                    .isEqualTo(field.schema().isUnion()
                            || type.getType() == Schema.Type.MAP
                            || field.pos() >= firstFields);
            if (type.getType() == Schema.Type.ENUM) {
                assertThat(type.getEnumDefault()).isEqualTo("UNKNOWN");
            }
        }
    }

    @Test
    void anEventBuiltAsInTheFirstReleaseHasTheDefaultsOfTheLaterFields() {
        Context built = Context.newBuilder().setCampaign("c").setEventId("e").build();
        Context set = new Context();
        set.setCampaign("c");
        set.setEventId("e");
        set.setFeatures(Map.of());
        set.setSegments(Map.of());

        assertThat(set).isEqualTo(built);
        assertThat(new Context("c", "e", null, Map.of(), Map.of())).isEqualTo(built);
        assertThat(new Recommendation().getGroup()).isEqualTo(Group.LEARNING);
        assertThat(new Outcome().getGroup()).isEqualTo(Group.LEARNING);
    }
}
