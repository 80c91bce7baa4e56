% Bids of the decay distribution (Sandholm, 2002): each further good joins a bid with a chance of 75%.
include "../../dominance/random.mzn";
int: goods;
int: n;

function int: size(int: b) = min([k | k in 1..20 where k = 20 \/ not chance(1, b, k, 750)]);
array[1..n] of set of 1..goods: wants = [{draw(2, b, k, 1..goods) | k in 1..size(b)} | b in 1..n];
array[1..goods] of set of 1..n: bidding = [{b | b in 1..n where g in wants[b]} | g in 1..goods];
array[1..n] of int: price = [draw(3, b, 1..1000 * card(wants[b])) | b in 1..n];
