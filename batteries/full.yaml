version: 1
name: full
values: 2^20
tests:
  - frequency
