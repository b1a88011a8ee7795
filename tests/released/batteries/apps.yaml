version: 1
name: apps
about: "Three simulations with known answers: a queue, an integral and an ant colony"
tests:
  - queue
  - integral
  - aco
