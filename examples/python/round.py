"""One round over Kafka with Confluent's Python client: context, recommendation, reward, payment.

Needs confluent-kafka with its Avro extra, and the service running examples/delivery.yaml.
"""
import os
import time
import uuid

from confluent_kafka import Consumer, Producer, TopicPartition

KAFKA = {"bootstrap.servers": os.environ.get("KAFKA", "localhost:9092")}
REGISTRY = {"url": os.environ.get("REGISTRY", "http://localhost:8081")}
NAME = os.environ.get("NAME", "shop")

try:
    from confluent_kafka.schema_registry import SchemaRegistryClient
    from confluent_kafka.schema_registry.avro import AvroDeserializer, AvroSerializer
    from confluent_kafka.serialization import MessageField, SerializationContext

    registry = SchemaRegistryClient(REGISTRY)
    deserializer = AvroDeserializer(registry)

    def encode(topic, event):
        schema = registry.get_latest_version(f"{topic}-value").schema.schema_str
        serializer = AvroSerializer(registry, schema, conf={"auto.register.schemas": False})
        return serializer(event, SerializationContext(topic, MessageField.VALUE))

    def decode(message):
        return deserializer(message.value(), SerializationContext(message.topic(), MessageField.VALUE))

except ImportError:
    # Without fastavro, as on Debian 12, only the client's older Avro interface works.
    from confluent_kafka.avro import CachedSchemaRegistryClient, MessageSerializer

    registry = CachedSchemaRegistryClient(REGISTRY)
    avro = MessageSerializer(registry)

    def encode(topic, event):
        schema_id, schema, _ = registry.get_latest_schema(f"{topic}-value")
        defaults = {field.name: field.default for field in schema.fields if field.has_default}
        return avro.encode_record_with_schema_id(schema_id, defaults | event)

    def decode(message):
        return avro.decode_message(message.value())


producer = Producer(KAFKA)


def send(topic, event):
    topic = f"{NAME}.{topic}"
    producer.produce(topic, encode(topic, event))
    producer.flush()


def follow(topic):
    """A consumer at the end of the topic. Without read_committed it would also see aborted offers."""
    topic = f"{NAME}.{topic}"
    consumer = Consumer({**KAFKA, "group.id": "example", "enable.auto.commit": False,
                         "isolation.level": "read_committed"})
    partitions = [TopicPartition(topic, n) for n in consumer.list_topics(topic).topics[topic].partitions]
    consumer.assign([TopicPartition(topic, p.partition, consumer.get_watermark_offsets(p)[1]) for p in partitions])
    return consumer


def wait_for(consumer, wanted):
    deadline = time.time() + 30
    while time.time() < deadline:
        message = consumer.poll(1)
        if message and not message.error() and wanted(event := decode(message)):
            return event
    raise TimeoutError("no answer in 30 seconds; is nudge run running?")


recommendations, compensations = follow("recommendations"), follow("compensations")

# Each run is a new customer, because one who has reached the cap of perAgent gets no more coupons.
agent_id = f"customer-{uuid.uuid4().hex[:8]}"

# Only trying a slot that looks worse than another needs a coupon, so most rounds are unpaid.
for _ in range(1000):
    event_id = str(uuid.uuid4())
    send("contexts", {"campaign": "delivery", "eventId": event_id, "agentId": agent_id,
                      "features": {"distance_km": 4.0}, "segments": {"city": "Oslo"}})
    decision = wait_for(recommendations, lambda r: r["eventId"] == event_id)
    hour = decision["arm"]["hour"]
    print(f"deliver at {hour}, with a coupon of {decision['offerMicros'] / 1e6:.2f} {decision['currency']}")

    send("rewards", {"decisionId": decision["decisionId"], "accepted": True, "reward": 5 - abs(hour - 12) / 3})
    if decision["offerMicros"] > 0:
        payment = wait_for(compensations, lambda c: c["decisionId"] == decision["decisionId"] and c["status"] == "PAYABLE")
        print(f"PAYABLE {payment['amountMicros']} micros to {payment['agentId']} for {payment['decisionId']}")
        break

recommendations.close()
compensations.close()
