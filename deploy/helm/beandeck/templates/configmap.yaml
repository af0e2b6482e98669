{{- if .Values.config }}
apiVersion: v1
kind: ConfigMap
metadata:
  {{- include "beandeck.metadata" . | nindent 2 }}
data:
  beandeck.yaml: |
    {{- toYaml .Values.config | nindent 4 }}
{{- end }}
