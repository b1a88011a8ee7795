version: 1
name: nist
values: 2^20
tests:
  - frequency
