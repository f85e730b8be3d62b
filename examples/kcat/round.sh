#!/bin/sh
# One round over Kafka with kcat, against the service running examples/delivery.yaml. Inputs may be plain JSON.
# Outputs are Avro, which many builds of kcat cannot decode, so nudge tail prints the answer. Put nudge on the PATH.
set -eu
name=${NAME:-shop}
config=${CONFIG:-$(dirname "$0")/../delivery.yaml}
send() { kcat -P -b "${KAFKA:-localhost:9092}" -t "$name.$1"; }

# kcat makes a record of each line, so an event must not span lines.
event=order-$$-$(date +%s)
echo '{"campaign": "delivery", "eventId": "'"$event"'", "agentId": "customer-7",' \
  '"features": {"distance_km": 4}, "segments": {"city": "Bergen"}}' | send contexts

tries=0
until decision=$(nudge tail --config "$config" --topic recommendations --from-beginning --format json | grep "\"$event\""); do
  tries=$((tries + 1))
  [ "$tries" -lt 10 ] || { echo "no answer; is nudge run running?" >&2; exit 1; }
  sleep 1
done
echo "$decision"

id=$(echo "$decision" | sed 's/.*"decisionId":"\([^"]*\)".*/\1/')
echo '{"decisionId": "'"$id"'", "accepted": true, "reward": 4.5}' | send rewards
