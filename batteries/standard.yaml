version: 1
name: standard
values: 2^20
tests:
  - frequency
