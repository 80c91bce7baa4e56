% Random points in a square, with rounded Euclidean distances.
include "../../dominance/random.mzn";

function int: apart(int: stream, int: i, int: other_stream, int: j, int: side) =
  round(sqrt(sum(axis in 1..2)(pow(draw(stream, i, axis, 0..side) - draw(other_stream, j, axis, 0..side), 2))));
