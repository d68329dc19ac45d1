# Made up: the services of an imaginary shop's search team.
name: query
kind: web
image: shop/query:4.19
resources:
  cpu: 1
  memory: 1024
http:
  port: 8085
  health:
    path: /health
    seconds: 5
alerts:
  channel: search-query
  after_minutes: 1
---
name: suggest
kind: web
image: shop/suggest:4.18
resources:
  cpu: 2
  memory: 2048
http:
  port: 8049
  health:
    path: /health
    seconds: 5
alerts:
  channel: search-suggest
  after_minutes: 1
---
name: synonyms
kind: web
image: shop/synonyms:2.5
resources:
  cpu: 1
  memory: 1024
http:
  port: 8014
  health:
    path: /health
    seconds: 10
alerts:
  channel: search-synonyms
  after_minutes: 5
---
name: ranking
kind: web
image: shop/ranking:2.17
resources:
  cpu: 1
  memory: 512
http:
  port: 8020
  health:
    path: /health
    seconds: 30
alerts:
  channel: search-ranking
  after_minutes: 15
---
name: filters
kind: web
image: shop/filters:3.17
resources:
  cpu: 2
  memory: 2048
http:
  port: 8003
  health:
    path: /health
    seconds: 5
alerts:
  channel: search-filters
  after_minutes: 1
---
name: indexer
kind: worker
image: shop/indexer:1.15
resources:
  cpu: 4
memory: 1024
queue:
  topic: indexer-tasks
  retries: 10
alerts:
  channel: search-indexer
  after_minutes: 1
---
name: click-counter
kind: worker
image: shop/click-counter:1.11
resources:
  cpu: 1
  memory: 256
queue:
  topic: click-counter-tasks
  retries: 5
alerts:
  channel: search-click-counter
  after_minutes: 5
---
name: rebuild-index
kind: job
image: shop/rebuild-index:1.2
resources:
  cpu: 4
  memory: 2048
schedule:
  hour: 3
  minute: 15
alerts:
  channel: search-rebuild-index
  after_minutes: 5
