version: 1
name: diehard
values: 2^20
tests:
  - frequency
