channels: {cells: 2, users: 2}
backhaul: 200 Mbit/s
deadline: 200 ms
priority: [[1, 2], [1, 1]]
max_clock: 2 GHz
