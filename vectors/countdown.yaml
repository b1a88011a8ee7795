version: 1
generator: countdown
seed: 10
origin: the recurrence in Python's exact integers
values: [
  9, 8, 7, 6, 5, 4, 3, 2, 1, 0, 10, 9, 8, 7, 6, 5
  ]
later:
  100: 9
  1000: 0
  10000: 9
