# A delivery service learns which time slot gets the best rating for each kind of order.
# Customers pick the slot that looks best, so trying another one costs a coupon.
#
#   ./nudge check --config examples/delivery.yaml
#   ./nudge run --config examples/delivery.yaml --sandbox /tmp/nudge-data
#
# docs/configuration.md lists every setting.

name: shop                  # the application id, and the prefix of every topic

kafka:                      # Kafka Streams and Schema Registry settings, under their usual names
  bootstrap.servers: ${KAFKA:-localhost:9092}
  schema.registry.url: ${REGISTRY:-http://localhost:8081}
  state.dir: ./state        # relative to this file; only a copy of what Kafka holds

topics:
  partitions: 6             # the most instances that can share the work; it cannot change later
  replicas: 1               # use 3 in production

http:
  host: ${NUDGE_HOST:-127.0.0.1}
  port: 8080
  token: ${NUDGE_TOKEN:-}   # needed for any host but loopback

campaigns:
  delivery:
    features:               # numbers known about an order; similar values share what is learned
      distance_km: {min: 0, max: 30}
    segments:               # each city can get its own answer
      city: [Oslo, Bergen]
    arms:                   # the choice to make: a slot from 08:00 to 22:00, by the quarter hour
      hour: {min: 8, max: 22, step: 0.25}
    reward:
      min: 1                # stars
      max: 5
      window: 10m           # how long an offer stands and a rating counts; real deliveries need hours
      aggregation: first
    policy: {type: adaptive}
    compensation:
      currency: EUR
      perRewardUnit: 2.00   # what a customer wants for giving up one star
      maxOffer: 3.00        # no coupon is larger
      budget: 500.00        # open and payable coupons together, over all instances
      period: day           # in UTC, unless timeZone names another
      perAgent: 5.00        # the most that one customer gets in a period
