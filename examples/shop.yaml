# A shop learns which product to feature for each size of basket. Similar products earn similar
# ratings, so it never has to try them all. products.csv holds 400 generated items.
#
#   ./nudge check --config examples/shop.yaml
#   ./nudge run --config examples/shop.yaml --sandbox /tmp/nudge-data
#
# docs/catalogues.md explains the file, and what happens when it changes.

name: store

kafka:
  bootstrap.servers: ${KAFKA:-localhost:9092}
  schema.registry.url: ${REGISTRY:-http://localhost:8081}
  state.dir: ./state

campaigns:
  featured:
    features:
      basket_eur: {min: 0, max: 300}
    catalogue:
      file: products.csv          # relative to this file, and read at each start
      id: sku                     # comes back as item and greedyItem
      features: [price, weight]   # what makes two items similar; other columns are ignored
    reward: {min: 1, max: 5, window: 10m}
    compensation: {currency: EUR, perRewardUnit: 2.00, maxOffer: 3.00, budget: 500.00, period: day}
