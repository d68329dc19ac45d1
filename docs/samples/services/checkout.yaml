# Made up: the services of an imaginary shop's checkout team.
name: cart
kind: web
image: shop/cart:3.4
resources:
  cpu: 4
  memory: 2048
http:
  port: 8079
  health:
    path: /health
    seconds: 30
alerts:
  channel: checkout-cart
  after_minutes: 1
---
name: orders
kind: web
image: shop/orders:3.19
resources:
  cpu: 1
  memory: 2048
http:
  port: 8037
  health:
    path: /health
    seconds: 5
alerts:
  channel: checkout-orders
  after_minutes: 5
---
name: coupons
kind: web
image: shop/coupons:4.19
resources:
  cpu: 1
  memroy: 1024
http:
  port: 8073
  health:
    path: /health
    seconds: 5
alerts:
  channel: checkout-coupons
  after_minutes: 5
---
name: gift-cards
kind: web
image: shop/gift-cards:1.14
resources:
  cpu: 1
  memory: 1024
http:
  port: 8046
  health:
    path: /health
    seconds: 10
alerts:
  channel: checkout-gift-cards
  after_minutes: 15
---
name: wishlist
kind: web
image: shop/wishlist:1.14
resources:
  cpu: 1
  memory: 2048
http:
  port: 8026
  health:
    path: /health
    seconds: 5
alerts:
  channel: checkout-wishlist
  after_minutes: 1
---
name: order-mailer
kind: worker
image: shop/order-mailer:1.1
resources:
  cpu: 4
  memory: 512
queue:
  topic: order-mailer-tasks
  retries: 10
alerts:
  channel: checkout-order-mailer
  after_minutes: 15
---
name: receipt-printer
kind: worker
image: shop/receipt-printer:2.19
resources:
  cpu: 1
  memory: 2048
queue:
  topic: receipt-printer-tasks
  retries: 10
alerts:
  channel: checkout-receipt-printer
  after_minutes: 1
---
name: abandoned-carts
kind: job
image: shop/abandoned-carts:3.1
resources:
  cpu: 1
  memory: 1024
schedule:
  hour: 3
  minute: 15
alerts:
  channel: checkout-abandoned-carts
  after_minutes: 5
