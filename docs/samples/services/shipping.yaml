# Made up: the services of an imaginary shop's shipping team.
name: quotes
kind: web
image: shop/quotes:4.7
resources:
  cpu: 2
  memory: 2048
http:
  port: 8012
  health:
    path: /health
    seconds: 5
alerts:
  channel: shipping-quotes
  after_minutes: 1
---
name: tracking
kind: web
image: shop/tracking:3.16
resources:
  cpu: 2
  memory: 2048
http:
  port: 8091
  health:
    path: /health
    seconds: 10
alerts:
  channel: shipping-tracking
  after_minutes: 1
---
name: returns
kind: web
image: shop/returns:2.9
resources:
  cpu: 2
  memory: 2048
http:
  port: 8015
  health:
    path: /health
    seconds: 30
alerts:
  channel: shipping-returns
  after_minutes: 1
---
name: pickup-points
kind: web
image: shop/pickup-points:3.5
resources:
  cpu: 1
  memory: 512
http:
  port: 8041
  health:
    path: /health
    seconds: 10
alerts:
  channel: shipping-pickup-points
  after_minutes: 5
---
name: label-printer
kind: worker
image: shop/label-printer:3.17
resources:
  cpu: 1
  memory: 512
queue:
  topic: label-printer-tasks
  retries: 3
alerts:
  channel: shipping-label-printer
  after_minutes: 15
---
name: courier-sync
kind: worker
image: shop/courier-sync:3.3
resources:
  cpu: 4
  memory: 256
queue:
  topic: courier-sync-tasks
  retries: 5
alerts:
  channel: shipping-courier-sync
  after_minutes: 15
---
name: late-parcels
kind: job
image: shop/late-parcels:4.16
resources:
  cpu: 1
  memory: 512
schedule:
  hour: 3
  minute: 30
alerts:
  channel: shipping-late-parcels
  after_minutes: 5
---
name: stock-count
kind: job
image: shop/stock-count:2.5
resources:
  cpu: 4
  memory: 256
schedule:
  hour: 5
  minute: 0
alerts:
  channel: shipping-stock-count
  after_minutes: 15
