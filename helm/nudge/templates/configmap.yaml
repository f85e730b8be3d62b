apiVersion: v1
kind: ConfigMap
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- include "nudge.labels" . | nindent 4 }}
data:
  nudge.yaml: |
    {{- include "nudge.config" . | nindent 4 }}
  {{- with .Values.files }}
  {{- toYaml . | nindent 2 }}
  {{- end }}
