{{- if .Values.prometheus.serviceMonitor }}
apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- merge (include "nudge.labels" . | fromYaml) .Values.prometheus.labels | toYaml | nindent 4 }}
spec:
  # The alerts expect the job to be named nudge.
  jobLabel: app.kubernetes.io/name
  selector:
    matchLabels:
      {{- include "nudge.selector" . | nindent 6 }}
      app.kubernetes.io/component: peers
  endpoints:
    - port: http
      path: /metrics
      authorization:
        credentials: {name: {{ include "nudge.tokenSecret" . }}, key: viewer}
{{- end }}
{{- if .Values.prometheus.rules }}
---
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- merge (include "nudge.labels" . | fromYaml) .Values.prometheus.labels | toYaml | nindent 4 }}
spec: {{- .Files.Get "alerts.yml" | nindent 2 }}
{{- end }}
