{{- define "nudge.name" -}}
{{- $name := ternary .Release.Name (printf "%s-nudge" .Release.Name) (contains "nudge" .Release.Name) -}}
{{- $name | trunc 52 | trimSuffix "-" -}}
{{- end -}}

{{- define "nudge.selector" -}}
app.kubernetes.io/name: nudge
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "nudge.labels" -}}
{{ include "nudge.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}

{{- define "nudge.tokenSecret" -}}
{{- .Values.tokens.existingSecret | default (include "nudge.name" .) -}}
{{- end -}}

{{/* The pods set these variables. Their defaults let nudge check read the file anywhere. */}}
{{- define "nudge.config" -}}
{{- if not (kindIs "string" .Values.config) }}
{{- fail "config must be the text of a configuration file; pass it with --set-file config=FILE" }}
{{- else if regexMatch "(?m)^http:" .Values.config }}
{{- fail "remove the http section from config, since the chart writes it" }}
{{- end -}}
{{ .Values.config | trimPrefix "\ufeff" | replace "\r\n" "\n" | trim }}
http:
  host: ${NUDGE_HOST:-127.0.0.1}
  port: 8080
  advertised: ${NUDGE_ADVERTISED:-}
  token: ${NUDGE_TOKEN:-}
  tokens:
    client: ${NUDGE_CLIENT_TOKEN:-}
    viewer: ${NUDGE_VIEWER_TOKEN:-}
{{- end -}}
