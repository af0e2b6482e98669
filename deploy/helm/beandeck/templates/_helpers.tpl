{{- define "beandeck.name" -}}
{{- contains "beandeck" .Release.Name | ternary .Release.Name (printf "%s-beandeck" .Release.Name) | trunc 63 | trimSuffix "-" -}}
{{- end -}}

{{- define "beandeck.selector" -}}
app.kubernetes.io/name: beandeck
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "beandeck.metadata" -}}
name: {{ include "beandeck.name" . }}
labels:
  {{- include "beandeck.selector" . | nindent 2 }}
  app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
  app.kubernetes.io/managed-by: {{ .Release.Service }}
{{- end -}}
