version: 1
generator: lcg:a=127,c=52711,m=87803
seed: 111
origin: the recurrence in Python's exact integers
values: [
  66808, 20436, 13993, 73762, 25564, 50628, 72848, 85092, 59626, 74155, 75475, 67509, 21660, 81638,
  59983, 31691
  ]
later:
  100: 74619
  1000: 10205
  10000: 3247
