# promtool test rules monitoring/alerts-test.yml
# Each case has a series that must fire and one that must not.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: budget nearly spent
    interval: 1m
    input_series:
      - {series: 'nudge_budget{campaign="low"}', values: 500x10}
      - {series: 'nudge_budget_left{campaign="low"}', values: 40x10}
      - {series: 'nudge_budget{campaign="fine"}', values: 500x10}
      - {series: 'nudge_budget_left{campaign="fine"}', values: 60x10}
      - {series: 'nudge_budget{campaign="unlimited"}', values: Inf Inf Inf Inf Inf Inf}
      - {series: 'nudge_budget_left{campaign="unlimited"}', values: Inf Inf Inf Inf Inf Inf}
    alert_rule_test:
      - eval_time: 5m
        alertname: NudgeBudgetNearlySpent
        exp_alerts:
          - exp_labels: {severity: warning, campaign: low}
            exp_annotations: {summary: low has under 10% of its budget left}

  - name: loses money
    interval: 1m
    input_series:
      - {series: 'nudge_lift_verdict{campaign="losing"}', values: -1x70}
      - {series: 'nudge_lift_verdict{campaign="unclear"}', values: 0x70}
    alert_rule_test:
      - eval_time: 65m
        alertname: NudgeLosesMoney
        exp_alerts:
          - exp_labels: {severity: warning, campaign: losing}
            exp_annotations: {summary: losing does worse than its control group}

  - name: spending spike
    interval: 1m
    input_series:
      - {series: 'nudge_compensation_total{campaign="spike",status="PAYABLE"}', values: 0+1x400 420+20x20}
      - {series: 'nudge_compensation_total{campaign="steady",status="PAYABLE"}', values: 0+20x421}
    alert_rule_test:
      - {eval_time: 400m, alertname: NudgeSpendingSpike, exp_alerts: []}
      - eval_time: 415m
        alertname: NudgeSpendingSpike
        exp_alerts:
          - exp_labels: {severity: warning, campaign: spike}
            exp_annotations: {summary: spike is spending over four times as fast as usual}

  - name: rewards stopped
    interval: 1m
    input_series:
      - {series: 'nudge_decisions_total{campaign="deaf"}', values: 0+100x40}
      - {series: 'nudge_reward_delay_seconds_count{campaign="deaf"}', values: 0+90x10 900x30}
      - {series: 'nudge_decisions_total{campaign="idle"}', values: 5x40}
      - {series: 'nudge_reward_delay_seconds_count{campaign="idle"}', values: 5x40}
    alert_rule_test:
      - {eval_time: 15m, alertname: NudgeRewardsStopped, exp_alerts: []}
      - eval_time: 35m
        alertname: NudgeRewardsStopped
        exp_alerts:
          - exp_labels: {severity: critical, campaign: deaf}
            exp_annotations: {summary: deaf makes decisions and gets no rewards}

  - name: dead letters
    interval: 1m
    input_series:
      - {series: 'nudge_dead_letters_total{code="UNREADABLE"}', values: 0x4 3x20}
      - {series: 'nudge_dead_letters_total{code="TOO_LARGE"}', values: 7x25}
    alert_rule_test:
      - eval_time: 6m
        alertname: NudgeDeadLetters
        exp_alerts:
          - exp_labels: {severity: warning, code: UNREADABLE}
            exp_annotations: {summary: Records are going to dead letters as UNREADABLE}
      - {eval_time: 20m, alertname: NudgeDeadLetters, exp_alerts: []}

  - name: growing lag
    interval: 1m
    input_series:
      - {series: 'nudge_lag_records{topic="contexts"}', values: 0+2000x15}
      - {series: 'nudge_lag_records{topic="rewards"}', values: 90000-2000x15}
    alert_rule_test:
      - eval_time: 10m
        alertname: NudgeLagGrowing
        exp_alerts:
          - exp_labels: {severity: critical, topic: contexts}
            exp_annotations: {summary: The pipeline is falling behind on contexts}

  - name: instance down
    interval: 1m
    input_series:
      - {series: 'up{job="nudge",instance="a"}', values: 1 1 0x8}
      - {series: 'up{job="nudge",instance="b"}', values: 1x10}
      - {series: 'nudge_ready{job="nudge",instance="b"}', values: 1 1 1 0 1x6}
    alert_rule_test:
      - eval_time: 6m
        alertname: NudgeInstanceDown
        exp_alerts:
          - exp_labels: {severity: critical, job: nudge, instance: a}
            exp_annotations: {summary: A Nudge instance is down or not ready}
      - eval_time: 30m
        alertname: NudgeInstanceDown
        exp_alerts:
          - exp_labels: {severity: critical, job: nudge}
            exp_annotations: {summary: A Nudge instance is down or not ready}

  - name: a long pause, and a cap that holds many back
    interval: 1m
    input_series:
      - {series: 'nudge_paused{campaign="stopped"}', values: '1x90'}
      - {series: 'nudge_paused{campaign="farmed"}', values: '1x30 0x60'}
      - {series: 'nudge_decisions_total{campaign="farmed"}', values: '0+100x90'}
      - {series: 'nudge_limited_decisions_total{campaign="farmed",limit="PER_AGENT"}', values: '0+40x90'}
      - {series: 'nudge_limited_decisions_total{campaign="farmed",limit="PACING"}', values: '0+10x90'}
    alert_rule_test:
      - eval_time: 70m
        alertname: NudgeCampaignPaused
        exp_alerts:
          - exp_labels: {campaign: stopped, severity: warning}
            exp_annotations: {summary: stopped has been paused for an hour}
      - eval_time: 70m
        alertname: NudgeLimitHoldsBack
        exp_alerts:
          - exp_labels: {campaign: farmed, limit: PER_AGENT, severity: warning}
            exp_annotations: {summary: PER_AGENT holds back over a quarter of the decisions of farmed}
