% Place a fixed number of sensors. Each customer gets the service of the best one in reach.
include "random.mzn";
int: n;
int: customers = n;

array[1..n] of set of 1..customers: reach = subsets(1, n, customers, 50);
function int: service(int: s, int: c) = draw(4, s, c, 1..10);

array[1..n] of var 0..1: place;

constraint sum(place) = n div 8;

solve :: int_search(sort_by(place, [-sum(c in reach[s])(service(s, c)) | s in 1..n]), input_order, indomain_max, complete)
  maximize sum(c in 1..customers)(max(s in 1..n where c in reach[s])(service(s, c) * place[s]));
