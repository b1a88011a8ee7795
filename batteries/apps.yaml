version: 1
name: apps
values: 2^20
tests:
  - frequency
