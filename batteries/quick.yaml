version: 1
name: quick
values: 2^20
tests:
  - frequency
