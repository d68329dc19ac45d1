# Log nothing. The output folder is written all the same.
defaults:
  - mlflow
  - _self_

enabled: false
