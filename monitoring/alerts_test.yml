# SPDX-License-Identifier: GPL-2.0
#
# For `promtool test rules`. Each rule has a machine that must fire it, and
# others that come close and must not.
rule_files:
  - alerts.yml
evaluation_interval: 5m

tests:
  - name: overdrawn
    interval: 5m
    input_series:
      - series: lifebank_lowest_balance_seconds{instance="debtor"}
        values: -7200x20
      - series: lifebank_lowest_balance_seconds{instance="one-sample"}
        values: -2x20
      - series: lifebank_lowest_balance_seconds{instance="repaid"}
        values: -900+100x20
    alert_rule_test:
      - {alertname: LifebankOverdrawn, eval_time: 55m}
      - alertname: LifebankOverdrawn
        eval_time: 1h
        exp_alerts:
          - exp_labels: {instance: debtor, severity: warning}
            exp_annotations:
              summary: A core of debtor is overdrawn by 2h 0m 0s.
              description: >-
                It has aged faster than its target life allows. The policies auto,
                s_drm and p_drm repay a debt where caps are enforced.

  - name: blind
    interval: 5m
    input_series:
      - series: lifebank_cores{instance="dead-sensor", state="blind"}
        values: 2x5
      - series: lifebank_cores{instance="dead-sensor", state="banking"}
        values: 1x5
      - series: lifebank_cores{instance="resumed", state="blind"}
        values: 0 0 1 0 0
    alert_rule_test:
      - alertname: LifebankBlind
        eval_time: 10m
        exp_alerts:
          - exp_labels: {instance: dead-sensor, severity: warning}
            exp_annotations:
              summary: dead-sensor has no believable temperature for 2 of its cores.
              description: Their wear is not being counted. Run lifebank doctor there.

  - name: states that come and go with the load
    interval: 5m
    input_series:
      - series: lifebank_cores{instance="deaf", state="cap_ignored"}
        values: 1 0 1 0 1 0 1 0
      - series: lifebank_cores{instance="once", state="cap_ignored"}
        values: 0 0 0 0 0 1 0 0
      - series: lifebank_cores{instance="oven", state="overspending"}
        values: 1 0 1 0 1 0 1 0
      - series: lifebank_cores{instance="once", state="overspending"}
        values: 1 0 0 0 0 0 0 0
    alert_rule_test:
      - alertname: LifebankCapIgnored
        eval_time: 35m
        exp_alerts:
          - exp_labels: {instance: deaf, severity: warning}
            exp_annotations:
              summary: deaf runs 1 of its cores above their cap.
              description: The driver or the firmware ignores the limit. Run lifebank doctor there.
      - alertname: LifebankOverspending
        eval_time: 35m
        exp_alerts:
          - exp_labels: {instance: oven, severity: warning}
            exp_annotations:
              summary: oven wears 1 of its cores too fast even at the lowest frequency.
              description: Check its cooling, its qualification point and its target life.

  # Lives of 1000 days. "hot" starts at day 100 with 50 days in hand and loses
  # half a day each day, so it ends 400 days short. "enforced" does the same on
  # purpose, "rich" can afford it, and "repaying" clears its debt in time.
  - name: target life
    interval: 5m
    input_series:
      - {series: 'lifebank_design_life_seconds{instance="hot"}', values: 86400000x2100}
      - {series: 'lifebank_target_life_seconds{instance="hot"}', values: 86400000x2100}
      - {series: 'lifebank_longest_counted_seconds{instance="hot"}', values: 8640000+300x2100}
      - {series: 'lifebank_lowest_balance_seconds{instance="hot"}', values: 4320000-150x2100}
      - {series: 'lifebank_cores_unenforced{instance="hot"}', values: 4x2100}
      - {series: 'lifebank_design_life_seconds{instance="enforced"}', values: 86400000x2100}
      - {series: 'lifebank_target_life_seconds{instance="enforced"}', values: 86400000x2100}
      - {series: 'lifebank_longest_counted_seconds{instance="enforced"}', values: 8640000+300x2100}
      - {series: 'lifebank_lowest_balance_seconds{instance="enforced"}', values: 4320000-150x2100}
      - {series: 'lifebank_cores_unenforced{instance="enforced"}', values: 0x2100}
      - {series: 'lifebank_design_life_seconds{instance="rich"}', values: 86400000x2100}
      - {series: 'lifebank_target_life_seconds{instance="rich"}', values: 86400000x2100}
      - {series: 'lifebank_longest_counted_seconds{instance="rich"}', values: 69120000+300x2100}
      - {series: 'lifebank_lowest_balance_seconds{instance="rich"}', values: 9000000-150x2100}
      - {series: 'lifebank_cores_unenforced{instance="rich"}', values: 4x2100}
      - {series: 'lifebank_design_life_seconds{instance="repaying"}', values: 86400000x2100}
      - {series: 'lifebank_target_life_seconds{instance="repaying"}', values: 86400000x2100}
      - {series: 'lifebank_longest_counted_seconds{instance="repaying"}', values: 8640000+300x2100}
      - {series: 'lifebank_lowest_balance_seconds{instance="repaying"}', values: -7776000+30x2100}
      - {series: 'lifebank_cores_unenforced{instance="repaying"}', values: 0x2100}
    alert_rule_test:
      - {alertname: LifebankWillMissTargetLife, eval_time: 7d}
      - alertname: LifebankWillMissTargetLife
        eval_time: 7d6h
        exp_alerts:
          - exp_labels: {instance: hot, severity: warning}
            exp_annotations:
              summary: At last week's pace, hot ends its target life overdrawn by 400d 0h 0m 0s.
              description: Enforce a banking policy, cool the machine, or plan to replace it sooner.

  - name: a rating's limit
    interval: 5m
    input_series:
      - {series: 'lifebank_rating_share_ratio{instance="baked", above_celsius="110"}', values: 0.125x300}
      - {series: 'lifebank_rating_allowed_share_ratio{instance="baked", above_celsius="110"}', values: 0.1x300}
      - {series: 'lifebank_longest_counted_seconds{instance="baked"}', values: 864000+300x300}
      - {series: 'lifebank_rating_share_ratio{instance="within", above_celsius="110"}', values: 0.099x300}
      - {series: 'lifebank_rating_allowed_share_ratio{instance="within", above_celsius="110"}', values: 0.1x300}
      - {series: 'lifebank_longest_counted_seconds{instance="within"}', values: 864000+300x300}
      - {series: 'lifebank_rating_share_ratio{instance="new", above_celsius="110"}', values: 0.5x300}
      - {series: 'lifebank_rating_allowed_share_ratio{instance="new", above_celsius="110"}', values: 0.1x300}
      - {series: 'lifebank_longest_counted_seconds{instance="new"}', values: 3600+300x300}
    alert_rule_test:
      - {alertname: LifebankRatingLimit, eval_time: 23h}
      - alertname: LifebankRatingLimit
        eval_time: 1d
        exp_alerts:
          - exp_labels: {instance: baked, above_celsius: "110", severity: warning}
            exp_annotations:
              summary: baked has spent 12.5% of its life above 110 C.
              description: That is more than its rating allows. Cool it, or set max_temp_mc.

  - name: ledger
    interval: 5m
    input_series:
      - {series: 'lifebank_snapshot_timestamp_seconds{instance="read-only"}', values: 9000+300x20}
      - {series: 'lifebank_last_save_timestamp_seconds{instance="read-only"}', values: 9000x20}
      - {series: 'lifebank_save_interval_seconds{instance="read-only"}', values: 300x20}
      - {series: 'lifebank_snapshot_timestamp_seconds{instance="flash"}', values: 9000+300x20}
      - {series: 'lifebank_last_save_timestamp_seconds{instance="flash"}', values: 9000x20}
      - {series: 'lifebank_save_interval_seconds{instance="flash"}', values: 86400x20}
    alert_rule_test:
      - {alertname: LifebankLedgerNotSaved, eval_time: 70m}
      - alertname: LifebankLedgerNotSaved
        eval_time: 75m
        exp_alerts:
          - exp_labels: {instance: read-only, severity: warning}
            exp_annotations:
              summary: read-only is not saving its ledger.
              description: A reboot would lose what it has counted since. Run lifebank doctor there.

  - name: stale
    interval: 5m
    input_series:
      - series: lifebank_snapshot_timestamp_seconds{instance="stopped"}
        values: 0x5
      - series: lifebank_snapshot_timestamp_seconds{instance="running"}
        values: 0+300x5
    alert_rule_test:
      - {alertname: LifebankMetricsStale, eval_time: 15m}
      - alertname: LifebankMetricsStale
        eval_time: 20m
        exp_alerts:
          - exp_labels: {instance: stopped, severity: warning}
            exp_annotations:
              summary: The lifebank metrics of stopped are 20m 0s old.
              description: The daemon has stopped, or the module is not loaded.
