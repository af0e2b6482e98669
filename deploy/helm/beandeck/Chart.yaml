apiVersion: v2
name: beandeck
description: An admin console for Java services. No cluster has run this chart.
type: application
version: 0.1.0
appVersion: "0.1.0"
