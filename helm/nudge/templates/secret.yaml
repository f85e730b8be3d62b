{{- if not .Values.tokens.existingSecret }}
{{- $before := (lookup "v1" "Secret" .Release.Namespace (include "nudge.name" .)).data | default dict }}
apiVersion: v1
kind: Secret
metadata:
  name: {{ include "nudge.name" . }}
  labels: {{- include "nudge.labels" . | nindent 4 }}
data:
  {{- range list "token" "client" "viewer" }}
  {{ . }}: {{ get $before . | default (randAlphaNum 40 | b64enc) }}
  {{- end }}
{{- end }}
