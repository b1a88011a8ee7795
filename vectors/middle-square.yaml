version: 1
generator: middle-square:digits=5
seed: 25073
origin: the recurrence in Python's exact integers
values: [
  86553, 14218, 21515, 28952, 82183, 40454, 65261, 89981, 65803, 348, 1211, 14665, 50622, 25868,
  91534, 84731
  ]
later:
  100: 92100
  1000: 92100
  10000: 92100
