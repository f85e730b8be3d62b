#!/bin/sh
# One round over HTTP, against the service running examples/delivery.yaml.
set -eu
nudge=${NUDGE_URL:-http://localhost:8080}

call() {
  path=$1
  shift
  curl -sS --fail-with-body --retry 3 -H "Authorization: Bearer ${NUDGE_TOKEN:-}" -H 'Content-Type: application/json' "$nudge$path" "$@"
}

# Retrying is safe: the same eventId and features get the same decision.
decision=$(call /v1/campaigns/delivery/decisions -d '{
  "eventId": "order-'$$-$(date +%s)'", "agentId": "customer-7",
  "features": {"distance_km": 4}, "segments": {"city": "Bergen"}}')
echo "$decision"

id=$(echo "$decision" | sed 's/.*"decisionId":"\([^"]*\)".*/\1/')
call /v1/rewards -d '{"decisionId": "'"$id"'", "accepted": true, "reward": 4.5}'

call '/v1/campaigns/delivery/best?distance_km=4&city=Bergen'
echo
