# Made up: the services of an imaginary shop's payments team.
name: cards
kind: web
image: shop/cards:2.7
resources:
  cpu: 2
  memory: 2048
http:
  port: 8062
  health:
    path: /health
    seconds: 5
alerts:
  channel: payments-cards
  after_minutes: 1
---
name: wallets
kind: web
image: shop/wallets:4.14
resources:
  cpu: 1
  memory: 2048
http:
  port: 8027
  health:
    path: /health
    seconds: 10
alerts:
  channel: payments-wallets
  after_minutes: 1
---
name: refunds
kind: web
image: shop/refunds:1.1
resources:
  cpu: 2
  memory: 1024
http:
  port: 8031
  health:
    path: /health
    seconds: 30
alerts:
  after_minutes: 1
---
name: invoices
kind: web
image: shop/invoices:2.13
resources:
  cpu: 2
  memory: 512
http:
  port: 8041
  health:
    path: /health
    seconds: 5
alerts:
  channel: payments-invoices
  after_minutes: 5
---
name: fraud-scorer
kind: worker
image: shop/fraud-scorer:1.18
resources:
  cpu: 2
  memory: 256
queue:
  topic: fraud-scorer-tasks
  retries: 5
alerts:
  channel: payments-fraud-scorer
  after_minutes: 5
---
name: refund-sender
kind: worker
image: shop/refund-sender:1.13
resources:
  cpu: 1
  memory: 512
queue:
  topic: refund-sender-tasks
  retries: 5
alerts:
  channel: payments-refund-sender
  after_minutes: 5
---
name: settle-accounts
kind: job
image: shop/settle-accounts:4.10
resources:
  cpu: 2
  memory: 512
schedule:
  hour: 5
  minute: 30
alerts:
  channel: payments-settle-accounts
  after_minutes: 5
---
name: tax-report
kind: job
image: shop/tax-report:4.15
resources:
  cpu: 1
  memory: 1024
schedule:
  hour: 5
  minute: 15
alerts:
  channel: payments-tax-report
  after_minutes: 1
