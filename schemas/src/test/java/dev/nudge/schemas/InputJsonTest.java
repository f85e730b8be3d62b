package dev.nudge.schemas;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nudge.events.Context;
import dev.nudge.events.Reward;
import dev.nudge.sandbox.Ports;
import java.nio.charset.Charset;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.errors.SerializationException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputJsonTest {
    private static final Context PLAIN = new Context("c", "1001", "7", Map.of("x", 1.0), Map.of("member", "true"));

    /** JSON needs no registry, so none listens at this address. */
    private final EventSerdes events =
            new EventSerdes(Map.of("schema.registry.url", "http://127.0.0.1:" + Ports.free()), Topic::suffix);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "'eventId':'1001','agentId':'7','features':{'x':1},'segments':{'member':'true'}",
                "'eventId':1001,'agentId':7,'features':{'x':true},'segments':{'member':true}",
                "'EVENTID':1001,'AgentID':7,'features':{'x':' 10e-1'},'segments':{'member':true}",
                "'eventId':1001,'agentId':7,'features':{'x':1,'y':null},'segments':{'member':true,'city':null},'armMin':null",
                "'eventId':1001,'agentId':7,'features':[{'key':'x','value':1}],'segments':{'member':true},'armMax':[]"
            })
    void aContextReadsAlikeOverHttpAndOnTheTopic(String fields) {
        assertThat(InputJson.context("c", json("{" + fields + "}"))).isEqualTo(PLAIN);
        assertThat(fromTopic(json(" {'campaign':'c'," + fields + "}\r\n"))).isEqualTo(PLAIN);
        assertThat(fromTopic(json("{'schema':{'type':'struct'},'payload':{'campaign':'c'," + fields + "}}")))
                .isEqualTo(PLAIN);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aByteOrderMarkIsPassedOver(String charset) {
        assertThat(fromTopic(("\uFEFF" + EventJson.of(PLAIN)).getBytes(Charset.forName(charset))))
                .isEqualTo(PLAIN);
    }

    @Test
    void everyFieldOfBothEventsIsRead() {
        Context context = Context.newBuilder(PLAIN)
                .setArmMin(Map.of("a", 1.0))
                .setArmMax(Map.of("a", 2.0))
                .setExcludedItems(List.of("mug", "7"))
                .setBaselineArm(Map.of("a", 1.5))
                .setBaselineItem("jug")
                .build();
        Reward reward = new Reward("d", true, 4.5, "r");

        assertThat(EventJson.brief(context))
                .as("this test fills every field")
                .hasSameSizeAs(context.getSchema().getFields());
        assertThat(fromTopic(json(EventJson.brief(context).toString()))).isEqualTo(context);
        assertThat(events.read(
                        Topic.REWARDS,
                        new RecordHeaders(),
                        json(EventJson.of(reward).toString())))
                .isEqualTo(reward);
    }

    @Test
    void aLongNumberKeepsEveryDigitAsAnId() {
        assertThat(InputJson.context("c", json("{'eventId':123456789012345678901234567890}"))
                        .getEventId())
                .isEqualTo("123456789012345678901234567890");
    }

    @ParameterizedTest
    @CsvSource(delimiterString = "=>", quoteCharacter = '`', textBlock = """
            'agentId':'a'                                   => eventId is missing
            'eventId':1.5                                   => eventId must be a string, a whole number or a boolean
            'eventId':'\\ud800'                             => eventId must be valid Unicode
            'eventId':1,'eventid':2                         => eventId is given twice
            'eventId':1,'eventId':2                         => Duplicate field 'eventId'
            'eventId':1,'feature':{}                        => unknown key 'feature'
            'eventId':1,'features':{'x':NaN}                => features.x must be a finite number
            'eventId':1,'features':{'x':-Infinity}          => features.x must be a finite number
            'eventId':1,'features':{'x':'NaN'}              => features.x must be a finite number
            'eventId':1,'features':{'x':'1e999'}            => features.x must be a finite number
            'eventId':1,'features':{'x':'4,5'}              => features.x must be a finite number
            'eventId':1,'features':{'x':'1f'}               => features.x must be a finite number
            'eventId':1,'features':[1]                      => features must be an object
            'eventId':1,'armMin':5                          => armMin must be an object
            'eventId':1,'segments':{'tier':1.0}             => segments.tier must be a string
            'eventId':1,'excludedItems':'mug'               => excludedItems must be an array
            'eventId':1,'excludedItems':['mug',null]        => excludedItems[1] must be a string
            'eventId':1,'features':{'x':[[[[[[[[1]]]]]]]]}  => nested too deeply
            'eventId':1 /* note */                          => not valid JSON at line 1
            'eventId':[1                                    => expected ']'
            'eventId':+1                                    => not valid JSON at line 1
            'eventId':1}{'eventId':2                        => send one event at a time
            """)
    void aRefusalNamesTheFieldAndNoPartOfTheParser(String fields, String message) {
        List<Runnable> ways = List.of(
                () -> InputJson.context("c", json("{" + fields + "}")),
                () -> fromTopic(json("{'campaign':'c'," + fields + "}")));

        assertThat(ways)
                .allSatisfy(way -> assertThatThrownBy(way::run)
                        .isInstanceOf(SerializationException.class)
                        .hasMessageContaining(message)
                        .hasMessageNotContainingAny("Feature", "ALLOW_", "jackson"));
    }

    @Test
    void anOutputIsNeverReadFromJson() {
        assertThatThrownBy(() -> events.read(Topic.COMPENSATIONS, new RecordHeaders(), json("{}")))
                .hasMessageContaining("wire format");
    }

    private Context fromTopic(byte[] value) {
        return events.read(Topic.CONTEXTS, new RecordHeaders(), value);
    }

    private static byte[] json(String text) {
        return text.replace('\'', '"').getBytes(UTF_8);
    }
}
