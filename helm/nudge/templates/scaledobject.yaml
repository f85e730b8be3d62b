{{- if .Values.autoscaling.enabled }}
apiVersion: keda.sh/v1alpha1
kind: ScaledObject
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- include "nudge.labels" . | nindent 4 }}
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: StatefulSet, name: {{ include "nudge.name" . }}}
  minReplicaCount: {{ .Values.replicas }}
  maxReplicaCount: {{ .Values.autoscaling.maxReplicas }}
  advanced:
    horizontalPodAutoscalerConfig:
      # Each change of size moves state, and the lag of that move must not cause the next.
      behavior:
        scaleUp: {stabilizationWindowSeconds: 180}
        scaleDown: {stabilizationWindowSeconds: 1800}
  triggers:
    - type: prometheus
      metadata:
        serverAddress: {{ .Values.autoscaling.prometheusAddress | quote }}
        # Every instance reports the lag of the whole deployment, and NaN while it cannot know it.
        query: sum(max by (topic) (nudge_lag_records{namespace="{{ .Release.Namespace }}", service="{{ include "nudge.name" . }}-peers"} >= 0))
        threshold: {{ .Values.autoscaling.lagPerInstance | int | quote }}
{{- end }}
