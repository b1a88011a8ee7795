version: 1
name: deep
values: 2^20
tests:
  - frequency
