# SPDX-License-Identifier: GPL-2.0
#
# Prometheus alert rules: they need only the summary, so none fires once for each core.
groups:
  - name: lifebank
    rules:
      # A minute of slack, since the policies may overdraw by one sample.
      - alert: LifebankOverdrawn
        expr: -lifebank_lowest_balance_seconds > 60
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: A core of {{ $labels.instance }} is overdrawn by {{ $value | humanizeDuration }}.
          description: >-
            It has aged faster than its target life allows. The policies auto,
            s_drm and p_drm repay a debt where caps are enforced.

      - alert: LifebankBlind
        expr: sum without (state) (lifebank_cores{state="blind"}) > 0
        for: 10m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} has no believable temperature for {{ $value }} of its cores."
          description: Their wear is not being counted. Run lifebank doctor there.

      # These two states show only under load, so they come and go.
      - alert: LifebankCapIgnored
        expr: sum without (state) (max_over_time(lifebank_cores{state="cap_ignored"}[10m])) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} runs {{ $value }} of its cores above their cap."
          description: The driver or the firmware ignores the limit. Run lifebank doctor there.

      - alert: LifebankOverspending
        expr: sum without (state) (max_over_time(lifebank_cores{state="overspending"}[10m])) > 0
        for: 30m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} wears {{ $value }} of its cores too fast even at the lowest frequency."
          description: Check its cooling, its qualification point and its target life.

      # The balance at the end of the target life, if every week goes as the last
      # did, is short by over 1% of the design life. A policy that is enforced
      # and solvent is left alone: it spends on purpose, and stops in time.
      - alert: LifebankWillMissTargetLife
        expr: |
          -(
            lifebank_lowest_balance_seconds
            + (lifebank_lowest_balance_seconds - lifebank_lowest_balance_seconds offset 1w)
            / (lifebank_longest_counted_seconds - lifebank_longest_counted_seconds offset 1w > 86400)
            * (lifebank_target_life_seconds - lifebank_longest_counted_seconds > 0)
          )
          > lifebank_design_life_seconds / 100
          unless (lifebank_cores_unenforced == 0 and lifebank_lowest_balance_seconds >= -60)
        for: 6h
        labels:
          severity: warning
        annotations:
          summary: >-
            At last week's pace, {{ $labels.instance }} ends its target life
            overdrawn by {{ $value | humanizeDuration }}.
          description: Enforce a banking policy, cool the machine, or plan to replace it sooner.

      # One hot afternoon is a large share of a life that has just begun.
      - alert: LifebankRatingLimit
        expr: >-
          lifebank_rating_share_ratio > lifebank_rating_allowed_share_ratio
          and ignoring (above_celsius) lifebank_longest_counted_seconds > 7 * 86400
        for: 1d
        labels:
          severity: warning
        annotations:
          summary: >-
            {{ $labels.instance }} has spent {{ $value | humanizePercentage }} of its life
            above {{ $labels.above_celsius }} C.
          description: That is more than its rating allows. Cool it, or set max_temp_mc.

      # After a long suspend the last save is old, until the next one is due.
      - alert: LifebankLedgerNotSaved
        expr: >-
          lifebank_snapshot_timestamp_seconds - lifebank_last_save_timestamp_seconds
          > 2 * lifebank_save_interval_seconds
        for: 1h
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} is not saving its ledger."
          description: A reboot would lose what it has counted since. Run lifebank doctor there.

      # node_exporter serves the last file for ever, so the other rules would see old figures.
      - alert: LifebankMetricsStale
        expr: time() - lifebank_snapshot_timestamp_seconds > 600
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: The lifebank metrics of {{ $labels.instance }} are {{ $value | humanizeDuration }} old.
          description: The daemon has stopped, or the module is not loaded.
