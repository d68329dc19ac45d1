# Every key is described in docs/config.md. `treemine --cfg job` shows a run's whole config.
defaults:
  - algorithm: direct
  - dataset_defaults
  - dataset: demo
  - tracking: mlflow
  - schema  # the keys, their types and their defaults: treemine/_config/schema.py
  - _self_
  - experiment: null
  - override hydra/hydra_logging: none
  - override hydra/job_logging: none

hydra:
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S.%f}
  sweep:
    dir: ${hydra.runtime.cwd}/multirun/${now:%Y-%m-%d}/${now:%H-%M-%S.%f}
