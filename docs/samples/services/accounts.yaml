# Made up: the services of an imaginary shop's accounts team.
name: login
kind: web
image: shop/login:2.9
resources:
  cpu: 1
  memory: 2048
http:
  port: 8061
  health:
    path: /health
    seconds: 5
alerts:
  channel: accounts-login
  after_minutes: 1
---
name: signup
kind: web
image: shop/signup:1.0
resources:
  cpu: 2
  memory: 1024
http:
  port: 8097
  health:
    path: /health
    seconds: 5
alerts:
  channel: accounts-signup
  after_minutes: 1
---
name: profile
kind: web
image: shop/profile:3.8
resources:
  cpu: 1
  memory: 256
http:
  port: 8033
  health:
    path: /health
    seconds: 5
alerts:
  channel: accounts-profile
  after_minutes: 1
---
name: addresses
kind: web
image: shop/addresses:3.8
resources:
  cpu: 1
  memory: 512
http:
  port: 8039
  health:
    path: /health
    seconds: 10
alerts:
  channel: accounts-addresses
  after_minutes: 15
---
name: consent
kind: web
image: shop/consent:3.2
resources:
  cpu: 4
  memory: 1024
http:
  port: 8085
  health:
    path: /health
    seconds: 10
alerts:
  channel: accounts-consent
  after_minutes: 15
---
name: welcome-mailer
kind: worker
image: shop/welcome-mailer:2.5
resources:
  cpu: 1
  memory: 2048
queue:
  topic: welcome-mailer-tasks
  retries: 5
alerts:
  channel: accounts-welcome-mailer
  after_minutes: 1
---
name: password-mailer
kind: worker
image: shop/password-mailer:3.0
resources:
  cpu: 2
  memory: 1024
queue:
  topic: password-mailer-tasks
  retries: 10
alerts:
  channel: accounts-password-mailer
  after_minutes: 1
---
name: purge-sessions
kind: job
image: shop/purge-sessions:4.13
resources:
  cpu: 4
  memory: 1024
schedule:
  hour: 3
  minute: 45
alerts:
  channel: accounts-purge-sessions
  after_minutes: 1
