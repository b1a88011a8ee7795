version: 1
name: apps
about: "Five simulations: a queue, an integral, an ant colony, an Ising model and random walks"
tests:
  - queue
  - integral
  - aco
  # About 2^26 values each.
  - {test: ising, updates: 2^18, label: ising}
  - {test: random-walk, walks: 2^14, label: random-walk}
