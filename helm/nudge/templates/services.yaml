apiVersion: v1
kind: Service
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- include "nudge.labels" . | nindent 4 }}
spec:
  type: {{ .Values.service.type }}
  selector: {{- include "nudge.selector" . | nindent 4 }}
  ports:
    - {name: http, port: {{ .Values.service.port }}, targetPort: http}
---
# Instances query each other by these names, also while one is not ready.
apiVersion: v1
kind: Service
metadata:
  name: {{ include "nudge.name" . }}-peers
  labels:
    {{- include "nudge.labels" . | nindent 4 }}
    app.kubernetes.io/component: peers
spec:
  clusterIP: None
  publishNotReadyAddresses: true
  selector: {{- include "nudge.selector" . | nindent 4 }}
  ports:
    - {name: http, port: 8080, targetPort: http}
