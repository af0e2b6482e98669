{{- $name := include "beandeck.name" . -}}
{{- $service := printf "%s.%s" $name .Release.Namespace -}}
apiVersion: apps/v1
kind: Deployment
metadata:
  {{- include "beandeck.metadata" . | nindent 2 }}
spec:
  replicas: {{ .Values.replicas }}
  # A new release migrates the database at startup, and the old one must have stopped by then.
  strategy:
    type: Recreate
  selector:
    matchLabels:
      {{- include "beandeck.selector" . | nindent 6 }}
  template:
    metadata:
      labels:
        {{- include "beandeck.selector" . | nindent 8 }}
      annotations:
        # The console reads its configuration only at startup.
        checksum/config: {{ toYaml .Values.config | sha256sum | quote }}
        {{- with .Values.podAnnotations }}
        {{- toYaml . | nindent 8 }}
        {{- end }}
    spec:
      automountServiceAccountToken: false
      # A service named beandeck would add variables that begin with BEANDECK_.
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: beandeck
          image: "{{ required "Set image.repository to an image built from deploy/Dockerfile." .Values.image.repository }}:{{ .Values.image.tag | default .Chart.AppVersion }}"
          imagePullPolicy: {{ .Values.image.pullPolicy }}
          ports:
            - name: http
              containerPort: 3000
          envFrom:
            - secretRef:
                name: {{ required "Set existingSecret to a Secret with DATABASE_URL and BEANDECK_SECRET." .Values.existingSecret | quote }}
          env:
            # Named one by one, so that a pod without them fails rather than making a database or a key of its own.
            {{- range list "DATABASE_URL" "BEANDECK_SECRET" }}
            - name: {{ . }}
              valueFrom:
                secretKeyRef:
                  name: {{ $.Values.existingSecret | quote }}
                  key: {{ . }}
            {{- end }}
            - name: BEANDECK_URL
              value: {{ required "Set url to the URL that browsers use." .Values.url | trimSuffix "/" | quote }}
            # The names under which agents in the cluster reach the service.
            - name: BEANDECK_ALLOWED_HOSTS
              value: "{{ $name }},{{ $service }},{{ $service }}.svc,{{ $service }}.svc.cluster.local"
            # Below the volume's root, which belongs to root.
            - name: BEANDECK_DATA_DIR
              value: /var/lib/beandeck/data
            {{- if .Values.config }}
            - name: BEANDECK_CONFIG
              value: /etc/beandeck/beandeck.yaml
            {{- end }}
            {{- with .Values.env }}
            {{- toYaml . | nindent 12 }}
            {{- end }}
          startupProbe:
            httpGet: { path: /healthz, port: http }
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 120
          readinessProbe:
            httpGet: { path: /healthz, port: http }
            timeoutSeconds: 5
          # /healthz fails while the database is away, which a restart would not fix.
          livenessProbe:
            tcpSocket: { port: http }
          resources:
            {{- toYaml .Values.resources | nindent 12 }}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - { name: data, mountPath: /var/lib/beandeck }
            - { name: tmp, mountPath: /tmp }
            {{- if .Values.config }}
            - { name: config, mountPath: /etc/beandeck, readOnly: true }
            {{- end }}
      volumes:
        - { name: data, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
        {{- if .Values.config }}
        - name: config
          configMap:
            name: {{ $name }}
        {{- end }}
      {{- range $field := list "imagePullSecrets" "nodeSelector" "tolerations" "affinity" }}
      {{- with get $.Values $field }}
      {{ $field }}:
        {{- toYaml . | nindent 8 }}
      {{- end }}
      {{- end }}
