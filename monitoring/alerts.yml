groups:
  - name: nudge
    rules:
      - alert: NudgeBudgetNearlySpent
        # Every instance reports the whole campaign's figure.
        expr: min by (campaign) (nudge_budget_left / nudge_budget) < 0.1
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.campaign }} has under 10% of its budget left"

      - alert: NudgeCampaignPaused
        expr: max by (campaign) (nudge_paused) == 1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.campaign }} has been paused for an hour"

      - alert: NudgeLosesMoney
        # Learning costs most at first, so a young campaign may show a loss for a while.
        expr: min by (campaign) (nudge_lift_verdict) == -1
        for: 1h
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.campaign }} does worse than its control group"

      - alert: NudgeLimitHoldsBack
        # Many requests from agents at their cap are a sign of coupon farming.
        expr: >
          sum by (campaign, limit) (rate(nudge_limited_decisions_total{limit=~"PER_AGENT|PACING"}[15m]))
            / on (campaign) group_left sum by (campaign) (rate(nudge_decisions_total[15m])) > 0.25
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.limit }} holds back over a quarter of the decisions of {{ $labels.campaign }}"

      - alert: NudgeSpendingSpike
        # Four times the rate of the six hours before, and more than one currency unit in ten minutes.
        expr: >
          sum by (campaign) (rate(nudge_compensation_total{status="PAYABLE"}[10m]))
            > 4 * sum by (campaign) (rate(nudge_compensation_total{status="PAYABLE"}[6h] offset 10m))
          and sum by (campaign) (increase(nudge_compensation_total{status="PAYABLE"}[10m])) > 1
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.campaign }} is spending over four times as fast as usual"

      - alert: NudgeRewardsStopped
        # Widen both ranges for a campaign whose rewards take longer than this to come.
        expr: >
          sum by (campaign) (increase(nudge_reward_delay_seconds_count[15m])) == 0
          and sum by (campaign) (increase(nudge_decisions_total[15m])) > 20
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.campaign }} makes decisions and gets no rewards"

      - alert: NudgeDeadLetters
        expr: sum by (code) (increase(nudge_dead_letters_total[10m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "Records are going to dead letters as {{ $labels.code }}"

      - alert: NudgeLagGrowing
        expr: max by (topic) (nudge_lag_records) > 1000 and max by (topic) (delta(nudge_lag_records[5m])) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: "The pipeline is falling behind on {{ $labels.topic }}"

      - alert: NudgeInstanceDown
        # Service discovery forgets a dead instance, so the last term covers the loss of them all.
        expr: up{job="nudge"} == 0 or nudge_ready == 0 or absent(up{job="nudge"})
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: "A Nudge instance is down or not ready"
