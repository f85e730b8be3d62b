// One round over Kafka with KafkaJS and Confluent's registry client: context, recommendation, reward, payment.
// Run "npm install" here first, and have the service running examples/delivery.yaml.
import { randomUUID } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { AvroDeserializer, AvroSerializer, SchemaRegistryClient, SerdeType } from '@confluentinc/schemaregistry';
import kafkajs from 'kafkajs';

const name = process.env.NAME ?? 'shop';
const kafka = new kafkajs.Kafka({ brokers: [process.env.KAFKA ?? 'localhost:9092'], logLevel: kafkajs.logLevel.NOTHING });
const registry = new SchemaRegistryClient({ baseURLs: [process.env.REGISTRY ?? 'http://localhost:8081'] });
const serializer = new AvroSerializer(registry, SerdeType.VALUE, { useLatestVersion: true });
const deserializer = new AvroDeserializer(registry, SerdeType.VALUE, {});

const producer = kafka.producer({ createPartitioner: kafkajs.Partitioners.DefaultPartitioner });
await producer.connect();

async function send(suffix, event) {
  const topic = `${name}.${suffix}`;
  await producer.send({ topic, messages: [{ value: await serializer.serialize(topic, event) }] });
}

// KafkaJS reads committed records unless it is told otherwise, so aborted offers never show.
const arrivals = new EventEmitter();
const consumer = kafka.consumer({ groupId: `example-${randomUUID()}`, maxWaitTimeInMs: 100 });
const following = new Promise((resolve) => consumer.on(consumer.events.FETCH, resolve));
await consumer.subscribe({ topics: [`${name}.recommendations`, `${name}.compensations`] });
await consumer.run({
  eachMessage: async ({ topic, message }) => {
    const event = await deserializer.deserialize(topic, message.value);
    arrivals.emit(`${event.status ?? 'RECOMMENDED'} ${event.eventId}`, event);
  },
});
await following;

async function exchange(suffix, event, answer) {
  const arrival = once(arrivals, answer, { signal: AbortSignal.timeout(30_000) });
  await send(suffix, event);
  return (await arrival)[0];
}

// Each run is a new customer, because one who has reached the cap of perAgent gets no more coupons.
const agentId = `customer-${randomUUID().slice(0, 8)}`;

// Only trying a slot that looks worse than another needs a coupon, so most rounds are unpaid.
for (let round = 0; round < 1000; round++) {
  const eventId = randomUUID();
  const context = { campaign: 'delivery', eventId, agentId, features: { distance_km: 14 }, segments: { city: 'Oslo' } };
  const decision = await exchange('contexts', context, `RECOMMENDED ${eventId}`);
  console.log(`deliver at ${decision.arm.hour}, with a coupon of ${decision.offerMicros / 1e6} ${decision.currency}`);

  const reward = { decisionId: decision.decisionId, accepted: true, reward: 5 - Math.abs(decision.arm.hour - 15) / 3, rewardId: null };
  if (decision.offerMicros > 0) {
    const payment = await exchange('rewards', reward, `PAYABLE ${eventId}`);
    console.log(`PAYABLE ${payment.amountMicros} micros to ${payment.agentId} for ${payment.decisionId}`);
    break;
  }
  await send('rewards', reward);
}

await Promise.all([producer.disconnect(), consumer.disconnect()]);
