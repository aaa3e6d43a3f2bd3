# The deployments of `sectorwise serve`, for a work pool. See docs/operating.md.
name: sectorwise

# Workers have Sectorwise installed, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

definitions:
  pool: &pool
    name: "{{ $SECTORWISE_WORK_POOL }}"

deployments:
  - name: scheduled
    entrypoint: flows.deployments.plan_inbox
    parameters:
      inbox: "{{ $SECTORWISE_INBOX }}"
    schedules:
      - cron: "0 2 * * *"
        timezone: UTC
    concurrency_limit:
      limit: 1
      collision_strategy: CANCEL_NEW
    work_pool: *pool

  - name: on-demand
    entrypoint: flows.deployments.plan_one_day
    work_pool: *pool

  - name: on-demand
    entrypoint: flows.deployments.study_one_day
    work_pool: *pool
