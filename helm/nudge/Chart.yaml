apiVersion: v2
name: nudge
description: Learns the best option for each request, and pays people to try it.
type: application
version: 0.1.0
appVersion: 0.1.0
kubeVersion: ">=1.25.0-0"
