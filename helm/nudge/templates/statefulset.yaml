{{- $name := include "nudge.name" . }}
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: {{ $name }}
  labels: {{- include "nudge.labels" . | nindent 4 }}
spec:
  serviceName: {{ $name }}-peers
  {{- if not .Values.autoscaling.enabled }}
  replicas: {{ .Values.replicas }}
  {{- end }}
  podManagementPolicy: Parallel
  selector:
    matchLabels: {{- include "nudge.selector" . | nindent 6 }}
  template:
    metadata:
      labels: {{- include "nudge.labels" . | nindent 8 }}
      annotations:
        # A changed file restarts the pods one by one, and the first to start puts its campaigns in force.
        checksum/config: {{ include (print $.Template.BasePath "/configmap.yaml") . | sha256sum }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      terminationGracePeriodSeconds: 40
      automountServiceAccountToken: false
      # Kubernetes would otherwise set variables such as KAFKA_PORT, which a configuration may use for something else.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        fsGroup: 10001
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      {{- with .Values.serviceAccountName }}
      serviceAccountName: {{ . }}
      {{- end }}
      imagePullSecrets: {{ toJson .Values.image.pullSecrets }}
      nodeSelector: {{ toJson .Values.nodeSelector }}
      tolerations: {{ toJson .Values.tolerations }}
      affinity: {{ toJson .Values.affinity }}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {{- include "nudge.selector" . | nindent 14 }}
      containers:
        - name: nudge
          image: "{{ .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          args: [run, --config, /etc/nudge/nudge.yaml, --state-dir, /var/lib/nudge/state]
          ports:
            - {name: http, containerPort: 8080}
          env:
            - {name: POD_NAME, valueFrom: {fieldRef: {fieldPath: metadata.name}}}
            - {name: NUDGE_HOST, value: 0.0.0.0}
            - {name: NUDGE_ADVERTISED, value: "$(POD_NAME).{{ $name }}-peers.{{ .Release.Namespace }}.svc"}
            - {name: NUDGE_LOG_FORMAT, value: {{ .Values.logFormat | quote }}}
            - {name: JAVA_OPTS, value: {{ .Values.javaOptions | quote }}}
            {{- range $variable, $key := dict "NUDGE_TOKEN" "token" "NUDGE_CLIENT_TOKEN" "client" "NUDGE_VIEWER_TOKEN" "viewer" }}
            - name: {{ $variable }}
              valueFrom:
                secretKeyRef: {name: {{ include "nudge.tokenSecret" $ }}, key: {{ $key }}, optional: {{ ne $key "token" }}}
            {{- end }}
            {{- with .Values.extraEnv }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          {{- with .Values.kafkaSecret.environment }}
          envFrom:
            - secretRef: {name: {{ . }}}
          {{- end }}
          # A start waits for a slow Kafka, and reads its catalogues, before it listens.
          startupProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 5
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /health/live, port: http}
            periodSeconds: 10
            timeoutSeconds: 5
          # Every instance is unready during a rebalance, and still answers. So only half a minute of that takes one out.
          readinessProbe:
            httpGet: {path: /health/ready, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
            failureThreshold: 6
          # New connections go elsewhere before it stops.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources: {{ toJson .Values.resources }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: state, mountPath: /var/lib/nudge}
            - {name: config, mountPath: /etc/nudge, readOnly: true}
            - {name: tmp, mountPath: /tmp}
            {{- if .Values.kafkaSecret.files }}
            - {name: kafka, mountPath: /etc/nudge-kafka, readOnly: true}
            {{- end }}
            {{- with .Values.extraVolumeMounts }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
      volumes:
        - {name: config, configMap: {name: {{ $name }}}}
        - {name: tmp, emptyDir: {}}
        {{- with .Values.kafkaSecret.files }}
        - {name: kafka, secret: {secretName: {{ . }}}}
        {{- end }}
        {{- with .Values.extraVolumes }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        {{- with .Values.storage.className }}
        storageClassName: {{ . }}
        {{- end }}
        resources:
          requests: {storage: {{ .Values.storage.size }}}
