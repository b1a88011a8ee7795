version: 1
name: textbook
values: 2^20
tests:
  - frequency
