# Made up: the services of an imaginary shop's catalog team.
name: products
kind: web
image: shop/products:2.9
resources:
  cpu: 2
  memory: 256
http:
  port: 8010
  health:
    path: /health
    seconds: 5
alerts:
  channel: catalog-products
  after_minutes: 5
---
name: reviews
kind: web
image: shop/reviews:3.16
resources:
  cpu: 4
  memory: 2048
http:
  port: 8089
  health:
    path: /health
    seconds: 10
alerts:
  channel: catalog-reviews
  after_minutes: 1
---
name: images
kind: web
image: shop/images:2.2
resources:
  cpu: 2
  memory: 512
http:
  port: 8081
  health:
    path: /health
    seconds: 30
alerts:
  channel: catalog-images
  after_minutes: 5
---
name: categories
kind: web
image: shop/categories:3.5
resources:
  cpu: 2
  memory: 2048
http:
  port: 8095
  health:
    path: /health
    seconds: 30
alerts:
  channel: catalog-categories
  after_minutes: 5
---
name: thumbnailer
kind: worker
image: shop/thumbnailer:2.10
resources:
  cpu: 1
  memory: 256
queue:
  topic: thumbnailer-tasks
  retries: 10
alerts:
  channel: catalog-thumbnailer
  after_minutes: 1
---
name: price-importer
kind: worker
image: shop/price-importer:3.18
resources:
  cpu: 4
  memory: 512
queue:
  topic: price-importer-tasks
  retries: 3
alerts:
  channel: catalog-price-importer
  after_minutes: 5
---
name: sitemap
kind: job
image: shop/sitemap:2.9
resources:
  cpu: 2
  memory: 256
schedule:
  hour: 0
  minute: 30
alerts:
  channel: catalog-sitemap
  after_minutes: 15
---
name: stale-listings
kind: job
image: shop/stale-listings:1.9
resources:
  cpu: 4
  memory: 1024
schedule:
  hour: 0
  minute: 30
alerts:
  channel: catalog-stale-listings
  after_minutes: 5
