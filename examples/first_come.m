% A scheme for the problem `offload` in Octave, from the exported suite to its score.
% Run it with `octave first_come.m`, where the command `mcc-offload` is on the path.
%
% The users choose one after another. Each takes the free resource, at any station, that looks cheapest to it
% at full power, or else computes locally. The scheme answers with only these choices, so the package's solver
% finds the powers and the shares of the cloudlets.

assert(system('mcc-offload bench --suite offload-small-v1 --export suite.mat') == 0);
suite = load('suite.mat');

% Arrays are (draw, cell, user), in SI units; powers are in J/symbol. The uplink is (draw, cell, user, station,
% receive antenna, transmit antenna), but Octave drops the last axes where their length is 1.
[draws, cells, users, stations] = size(suite.uplink);
offloads = false(draws, cells, users);
station = zeros(draws, cells, users);
uplink_resource = zeros(draws, cells, users);

for d = 1:draws
  resources = suite.resources(d);
  bandwidth = suite.uplink_bandwidth(d);
  taken = false(stations, resources);
  heard = suite.noise_psd(d) * ones(stations, resources);  % noise and interference so far

  for c = 1:cells
    for u = find(suite.present(d, c, :))'
      price = suite.latency_price(d, c, u);
      cycles = suite.cycles(d, c, u);
      power = suite.uplink_power(d, c, u);

      kappa = suite.switched_capacitance(d, c, u);
      speed = min((price / (2 * kappa)) ^ (1 / 3), suite.max_clock(d, c, u));  % its cheapest clock
      local_cost = kappa * cycles * speed ^ 2 + price * cycles / speed;

      received = power * abs(squeeze(suite.uplink(d, c, u, :))) .^ 2;  % at each station
      sending = suite.input_bits(d, c, u) ./ (bandwidth * log2(1 + received ./ heard));
      computing = cycles * (sum(taken, 2) + 1) ./ suite.cloudlet_capacity(d, :)';
      cost = power * bandwidth * sending + price * (sending + computing);
      cost(taken) = Inf;

      [least, place] = min(cost(:));
      if least < local_cost
        [s, r] = ind2sub(size(cost), place);
        taken(s, r) = true;
        heard(:, r) = heard(:, r) + received;
        offloads(d, c, u) = true;
        station(d, c, u) = s - 1;  % the indices of an answer count from 0
        uplink_resource(d, c, u) = r - 1;
      end
    end
  end
end

save('-v7', 'answers.mat', 'offloads', 'station', 'uplink_resource');
assert(system('mcc-offload bench --suite offload-small-v1 --answers answers.mat --table scores.csv') == 0);
