% Facility location with one source for each customer, as in the first set of Holmberg, Rönnqvist and Yuan (1999).
include "plane.mzn";
int: sites;
int: n;
% The total capacity, as a percentage of the total demand.
int: supply;

array[1..n] of int: demand = [draw(3, c, 10..50) | c in 1..n];
int: capacity = sum(demand) * supply div (100 * sites);
array[1..sites] of int: rent = [draw(4, f, 300..700) | f in 1..sites];
array[1..n, 1..sites] of int: way = array2d(1..n, 1..sites, [apart(1, c, 2, f, 200) | c in 1..n, f in 1..sites]);
