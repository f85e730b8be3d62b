# docs/kubernetes.md explains these. Kafka and a Schema Registry must be there already.

image:
  repository: nudge           # no image is published, so build the Dockerfile and push it to your own registry
  tag: ""                     # the chart's appVersion
  pullPolicy: IfNotPresent
  pullSecrets: []

replicas: 2

# Nudge's configuration file, without its http section: pass yours with --set-file config=FILE. It is text, because
# Helm would sort the features and turn NO into false. ${NAME} is filled in from the environment.
config: |
  name: shop
  kafka:
    bootstrap.servers: kafka:9092
    schema.registry.url: http://schema-registry:8081
    num.standby.replicas: 1
  topics: {partitions: 6, replicas: 3}
  campaigns:
    example:
      items: [first, second]
      compensation: none

# Files beside the configuration, by name, such as a small catalogue. Together they may take up to 1 MiB.
files: {}

tokens:
  # A Secret with the keys token, client and viewer. With none, the chart makes one, and keeps it across upgrades.
  existingSecret: ""

kafkaSecret:
  # Each key of this Secret becomes an environment variable, for a setting such as ${KAFKA_PASSWORD}.
  environment: ""
  # This Secret is mounted at /etc/nudge-kafka, for key stores and trust stores.
  files: ""

javaOptions: -Xms512m -Xmx512m
logFormat: json
extraEnv: []
extraVolumes: []
extraVolumeMounts: []

# The heap, 384 MiB for RocksDB, and 400 MiB for Java. Nudge runs one stream thread for each core that it sees.
resources:
  requests: {cpu: "2", memory: 1536Mi}
  limits: {cpu: "2", memory: 1536Mi}

storage:
  size: 10Gi
  className: ""

service:
  type: ClusterIP
  port: 8080

serviceAccountName: ""
podAnnotations: {}
nodeSelector: {}
tolerations: []
affinity: {}

disruptionBudget:
  enabled: true
  maxUnavailable: 1

# These need the Prometheus operator.
prometheus:
  serviceMonitor: false
  rules: false
  labels: {}

# This needs KEDA, and a Prometheus that scrapes Nudge.
autoscaling:
  enabled: false
  prometheusAddress: http://prometheus-operated:9090
  maxReplicas: 3
  lagPerInstance: 5000
